#include "measure/pattern/patches.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <set>

#include "measure/islands.hpp"

namespace morphogen::patterns {
namespace {

/// One rank's part of a patch. Its sums are in fixed point, and relative to the whole canvas.
struct Fragment {
    std::int64_t name = 0;  ///< the number of one of its nodes
    std::int64_t size = 0;
    std::int64_t outline = 0;  ///< times the spacing
    std::array<std::int64_t, 9> slopes{};
    double summit = -HUGE_VAL;
    std::int64_t edge = 0;  ///< of the canvas, times the spacing

    void absorb(const Fragment& other) {
        size += other.size;
        outline += other.outline;
        edge += other.edge;
        summit = std::max(summit, other.summit);
        std::ranges::transform(slopes, other.slopes, slopes.begin(), std::plus());
    }
};

/// The names of two fragments that touch.
using Joint = std::array<std::int64_t, 2>;

class FragmentSearch {
public:
    FragmentSearch(const Canvas& canvas, const Shades& shades, double level)
        : canvas_(canvas), shades_(shades), level_(level), names_(shades.size(), -1) {
        for (int node = 0; node < canvas.own_nodes(); ++node) {
            if (is_bright(node) && names_[node] < 0) {
                flood_from(node);
            }
        }
        canvas.update_ghosts(names_);
    }

    /// Their names ascend.
    const std::vector<Fragment>& fragments() const { return fragments_; }
    std::vector<Joint> joints() const {
        std::set<Joint> joints;
        for (const auto& [name, ghost] : bright_ghosts_) {
            joints.insert({name, static_cast<std::int64_t>(names_[ghost])});
        }
        return {joints.begin(), joints.end()};
    }

private:
    bool is_bright(int node) const { return shades_[node] > level_; }
    std::int64_t scaled_length(double length) const {
        return to_fixed_point(length * canvas_.geometry().spacing / canvas_.geometry().size);
    }

    void flood_from(int start) {
        Fragment& fragment = fragments_.emplace_back(Fragment{canvas_.first_number() + start});
        names_[start] = static_cast<double>(fragment.name);
        for (std::vector<int> waiting{start}; !waiting.empty();) {
            const int node = waiting.back();
            waiting.pop_back();
            fragment.absorb(fragment_of(node));
            canvas_.list_neighbours(node, neighbours_);
            for (const auto& [other, border, is_touching] : neighbours_) {
                if (!is_bright(other)) {
                    fragment.outline += scaled_length(border);
                } else if (is_touching && other >= canvas_.own_nodes()) {
                    bright_ghosts_.emplace_back(fragment.name, other);
                } else if (is_touching && names_[other] < 0) {
                    names_[other] = names_[start];
                    waiting.push_back(other);
                }
            }
        }
    }

    Fragment fragment_of(int node) const {
        Fragment single{.size = to_fixed_point(canvas_.share(node)),
                        .summit = shades_[node],
                        .edge = scaled_length(canvas_.edge_at(node))};
        const Vector3 slope = canvas_.geometry().spacing * canvas_.gradient(shades_, node);
        for (int entry = 0; entry < 9; ++entry) {
            single.slopes[entry] =
                to_fixed_point(canvas_.share(node) * slope[entry / 3] * slope[entry % 3]);
        }
        return single;
    }

    const Canvas& canvas_;
    const Shades& shades_;
    double level_;
    Shades names_;  ///< of each node's fragment, or -1
    std::vector<Fragment> fragments_;
    std::vector<std::pair<std::int64_t, int>> bright_ghosts_;  ///< and the fragments beside them
    std::vector<Canvas::Neighbour> neighbours_;
};

BrightPatch patch_from(const Fragment& whole, const Canvas::Geometry& geometry) {
    using std::numbers::pi;
    const double share = from_fixed_point(whole.size);
    const double size = share * geometry.size;
    const double outline =
        from_fixed_point(whole.outline + whole.edge / 2) * geometry.size / geometry.spacing;
    const double least_outline =
        geometry.dimension == 3 ? std::cbrt(36 * pi * size * size) : std::sqrt(4 * pi * size);
    const double trace = from_fixed_point(whole.slopes[0] + whole.slopes[4] + whole.slopes[8]);
    double squares = 0;
    for (const std::int64_t entry : whole.slopes) {
        squares += from_fixed_point(entry) * from_fixed_point(entry);
    }
    return {share, outline > 0 ? least_outline / outline : 0,
            trace > 0 ? squares / (trace * trace) : 0, whole.summit, whole.edge > 0};
}

}  // namespace

std::vector<BrightPatch> find_patches(const Canvas& canvas, const Shades& shades, double level) {
    const FragmentSearch search(canvas, shades, level);
    std::vector<Fragment> fragments = canvas.ranks().gather_to_all(search.fragments());
    const auto index_of = [&](std::int64_t name) {
        return static_cast<int>(std::ranges::lower_bound(fragments, name, {}, &Fragment::name) -
                                fragments.begin());
    };
    Islands islands(fragments.size());
    for (const Joint& joint : canvas.ranks().gather_to_all(search.joints())) {
        const int one = islands.summit_of(index_of(joint[0]));
        const int other = islands.summit_of(index_of(joint[1]));
        if (one != other) {
            // Keeping the first leaves the patches in the same order on any number of ranks.
            islands.merge(std::max(one, other), std::min(one, other));
            fragments[std::min(one, other)].absorb(fragments[std::max(one, other)]);
        }
    }
    std::vector<BrightPatch> patches;
    for (int index = 0; index < std::ssize(fragments); ++index) {
        if (islands.summit_of(index) == index) {
            patches.push_back(patch_from(fragments[index], canvas.geometry()));
        }
    }
    return patches;
}

}  // namespace morphogen::patterns
