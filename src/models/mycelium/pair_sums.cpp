// Highway compiles this file once for each instruction set. The field's multiplications are fused
// with their additions at the same places in all of them, so all that can fuse give the same bits.

#include "models/mycelium/pair_sums.hpp"

#include "core/simd_targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "models/mycelium/pair_sums.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace morphogen::mycelium::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::ScalableTag<double> doubles;
using Lanes = hn::Vec<decltype(doubles)>;
constexpr int lanes = hn::MaxLanes(doubles);
static_assert(TipGroup::size % lanes == 0);

/// A Vector3 in each lane.
struct Vectors {
    Lanes x;
    Lanes y;
    Lanes z;

    HWY_INLINE void set_difference(const Vectors& place, const Vector3& source) {
        x = place.x - hn::Set(doubles, source.x);
        y = place.y - hn::Set(doubles, source.y);
        z = place.z - hn::Set(doubles, source.z);
    }
    HWY_INLINE Lanes squared() const { return hn::MulAdd(z, z, hn::MulAdd(y, y, x * x)); }

    /// Not fused: a squared distance must round as the tree's tests of whole boxes do.
    HWY_INLINE Lanes dot(const Vectors& other) const {
        return x * other.x + y * other.y + z * other.z;
    }

    HWY_INLINE void set(const Vector3& all) {
        x = hn::Set(doubles, all.x);
        y = hn::Set(doubles, all.y);
        z = hn::Set(doubles, all.z);
    }
    HWY_INLINE void add(Lanes factor, const Vectors& other) {
        x = hn::MulAdd(factor, other.x, x);
        y = hn::MulAdd(factor, other.y, y);
        z = hn::MulAdd(factor, other.z, z);
    }
    HWY_INLINE void store(VectorSums& sums, int first) const {
        hn::Store(x, doubles, &sums.x[first]);
        hn::Store(y, doubles, &sums.y[first]);
        hn::Store(z, doubles, &sums.z[first]);
    }
};

/// Of a TipGroup, its places.
template <class Group>
HWY_INLINE Vectors vectors_of(const Group& group, int first) {
    return {hn::Load(doubles, &group.x[first]), hn::Load(doubles, &group.y[first]),
            hn::Load(doubles, &group.z[first])};
}

HWY_INLINE auto is_apart(Lanes squared_distance) {
    return squared_distance > hn::Set(doubles, same_place * same_place);
}

/// What one source gives to one vector of tips.
struct Term {
    Vectors away;
    Lanes each;   ///< the field of a unit weight
    Lanes field;  ///< of the source's weight
};

// Terms are filled in place, because GCC copies such structs in slow, narrow pieces.
HWY_INLINE void find_term(const Vector3& source, const Vectors& place, Term& term) {
    term.away.set_difference(place, source);
    const Lanes squared = term.away.squared();
    term.each = hn::IfThenElseZero(is_apart(squared), hn::Set(doubles, 1) / squared);
    term.field = term.each;
}

HWY_INLINE void find_term(const Cluster& cluster, const Vectors& place, Term& term) {
    term.away.set_difference(place, cluster.centre);
    term.each = hn::Set(doubles, 1) / (term.away.squared() - hn::Set(doubles, cluster.spread));
    term.field = hn::Set(doubles, cluster.weight) * term.each;
}

/// The running sums of one vector of tips.
class FieldSums {
public:
    HWY_INLINE FieldSums(const TipGroup& tips, int first)
        : field_(hn::Load(doubles, &tips.field[first])),
          push_{hn::Load(doubles, &tips.push_x[first]), hn::Load(doubles, &tips.push_y[first]),
                hn::Load(doubles, &tips.push_z[first])} {}

    HWY_INLINE void add(const Term& term) {
        const Lanes slope = term.field * term.each;
        field_ += term.field;
        push_.add(slope, term.away);
    }

    HWY_INLINE void store(TipGroup& tips, int first) const {
        hn::Store(field_, doubles, &tips.field[first]);
        hn::Store(push_.x, doubles, &tips.push_x[first]);
        hn::Store(push_.y, doubles, &tips.push_y[first]);
        hn::Store(push_.z, doubles, &tips.push_z[first]);
    }

private:
    Lanes field_;
    Vectors push_;
};

/// A term is added a few sources after it was begun, when its division is done. That keeps the
/// divider, which sets the pace, always busy. The order of the additions is still that of the
/// sources.
template <class Source>
HWY_INLINE void add_field_of(std::span<const Source> sources, TipGroup& tips) {
    constexpr std::size_t delay = lanes >= 8 ? 4 : 1;  // as the registers allow
    for (int first = 0; first < TipGroup::size; first += lanes) {
        const Vectors place = vectors_of(tips, first);
        FieldSums sums(tips, first);
        Term pending[delay] = {};
        std::size_t next = 0;
        for (; next + delay <= sources.size(); next += delay) {
            HWY_UNROLL(4)
            for (std::size_t slot = 0; slot < delay; ++slot) {
                sums.add(pending[slot]);
                find_term(sources[next + slot], place, pending[slot]);
            }
        }
        HWY_UNROLL(4)
        for (const Term& term : pending) {
            sums.add(term);
        }
        for (; next < sources.size(); ++next) {
            find_term(sources[next], place, pending[0]);
            sums.add(pending[0]);
        }
        sums.store(tips, first);
    }
}

void add_sources_here(std::span<const Vector3> sources, TipGroup& tips) {
    add_field_of(sources, tips);
}

void add_clusters_here(std::span<const Cluster> clusters, TipGroup& tips) {
    add_field_of(clusters, tips);
}

void add_neighbours_here(std::span<const Vector3> sources, double radius, TipGroup& tips) {
    const Lanes reach = hn::Set(doubles, radius * radius);
    for (int first = 0; first < TipGroup::size; first += lanes) {
        const Vectors place = vectors_of(tips, first);
        Lanes count = hn::Load(doubles, &tips.neighbours[first]);
        for (const Vector3& source : sources) {
            Vectors away;
            away.set_difference(place, source);
            count += hn::IfThenElseZero(away.dot(away) < reach, hn::Set(doubles, 1));
        }
        hn::Store(count, doubles, &tips.neighbours[first]);
    }
}

HWY_INLINE Cluster as_cluster(const Vector3& source) {
    return {source, 1};
}
HWY_INLINE const Cluster& as_cluster(const Cluster& cluster) {
    return cluster;
}

template <class Source>
HWY_INLINE void add_long_range_of(std::span<const Source> sources, const TipGroup& tips,
                                  VectorSums& sums) {
    for (int first = 0; first < TipGroup::size; first += lanes) {
        const Vectors place = vectors_of(tips, first);
        Vectors sum = vectors_of(sums, first);
        for (const Source& source : sources) {
            const Cluster& cluster = as_cluster(source);
            Vectors away;
            away.set_difference(place, cluster.centre);
            const Lanes squared = away.squared();
            const Lanes weight =
                hn::Set(doubles, cluster.weight) / hn::Sqrt(squared * hn::Sqrt(squared));
            sum.add(hn::IfThenElseZero(is_apart(squared), weight), away);
        }
        sum.store(sums, first);
    }
}

void add_long_sources_here(std::span<const Vector3> sources, const TipGroup& tips,
                           VectorSums& sums) {
    add_long_range_of(sources, tips, sums);
}

void add_long_clusters_here(std::span<const Cluster> clusters, const TipGroup& tips,
                            VectorSums& sums) {
    add_long_range_of(clusters, tips, sums);
}

void add_alignment_here(std::span<const HeadedSource> sources, double radius, const TipGroup& tips,
                        Alignment& sums) {
    const Lanes reach = hn::Set(doubles, radius * radius);
    for (int first = 0; first < TipGroup::size; first += lanes) {
        const Vectors place = vectors_of(tips, first);
        Vectors headings = vectors_of(sums.headings, first);
        Vectors from_axes = vectors_of(sums.from_axes, first);
        for (const HeadedSource& source : sources) {
            Vectors heading;
            heading.set(source.heading);
            Vectors away;
            away.set_difference(place, source.position);
            const Lanes squared = away.dot(away);
            const Lanes each = hn::IfThenElseZero(hn::And(is_apart(squared), squared < reach),
                                                  hn::Set(doubles, 1) / squared);
            headings.add(each, heading);
            away.add(hn::Neg(away.dot(heading)), heading);
            // On the axis only rounding is left, which would be normalised into a full pull.
            from_axes.add(hn::IfThenElseZero(is_apart(away.squared()), each), away);
        }
        headings.store(sums.headings, first);
        from_axes.store(sums.from_axes, first);
    }
}

}  // namespace morphogen::mycelium::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace morphogen::mycelium {

HWY_EXPORT(add_sources_here);
HWY_EXPORT(add_clusters_here);
HWY_EXPORT(add_neighbours_here);
HWY_EXPORT(add_long_sources_here);
HWY_EXPORT(add_long_clusters_here);
HWY_EXPORT(add_alignment_here);

void add_field(std::span<const Vector3> sources, TipGroup& tips) {
    HWY_DYNAMIC_DISPATCH(add_sources_here)(sources, tips);
}

void add_field(std::span<const Cluster> clusters, TipGroup& tips) {
    HWY_DYNAMIC_DISPATCH(add_clusters_here)(clusters, tips);
}

void add_neighbours(std::span<const Vector3> sources, double radius, TipGroup& tips) {
    HWY_DYNAMIC_DISPATCH(add_neighbours_here)(sources, radius, tips);
}

void add_long_range(std::span<const Vector3> sources, const TipGroup& tips, VectorSums& sums) {
    HWY_DYNAMIC_DISPATCH(add_long_sources_here)(sources, tips, sums);
}

void add_long_range(std::span<const Cluster> clusters, const TipGroup& tips, VectorSums& sums) {
    HWY_DYNAMIC_DISPATCH(add_long_clusters_here)(clusters, tips, sums);
}

void add_alignment(std::span<const HeadedSource> sources, double radius, const TipGroup& tips,
                   Alignment& sums) {
    HWY_DYNAMIC_DISPATCH(add_alignment_here)(sources, radius, tips, sums);
}

}  // namespace morphogen::mycelium
#endif
