#include "models/young/rule.hpp"

#include <algorithm>
#include <array>
#include <limits>

// Highway compiles this file once for each instruction set. Vectors whose length is unknown when
// compiling cannot be kept in arrays; processors that have them use their fixed-length ones.
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "models/young/rule.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace morphogen::young::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

constexpr int patch_rows = Rule::patch_rows;
constexpr int pitch = Rule::patch_pitch;

/// A lane holds two or four neighbouring cells, a byte each. No sum of bytes passes 255, so adding
/// lanes adds each byte alone; they are split only to be weighted.
template <class Lane>
class PatchKernel {
public:
    PatchKernel(const Rule::Plan& plan, std::uint8_t* counts, std::int64_t stride)
        : plan_(plan), counts_(counts), stride_(stride) {}

    /// Returns whether any cell changed.
    HWY_INLINE bool update(const std::uint8_t* now, std::uint8_t* next, int width, int rows) const {
        const int whole_vectors = (width + vector_bytes - 1) / vector_bytes * vector_bytes;
        for (int x = 0; x < whole_vectors + 2 * plan_.reach_x; x += vector_bytes) {
            count_columns(now + x - plan_.reach_x, counts_ + x);
        }
        Vector changes = hn::Zero(Tag());
        for (int x = 0; x < width; x += vector_bytes) {
            Fields fields;
            add_up_fields(counts_ + x, fields);
            const Vector wanted = first_bytes(width - x);
            HWY_UNROLL(4)
            for (int row = 0; row < patch_rows; ++row) {
                if (row < rows) {
                    const std::int64_t at = row * stride_ + x;
                    const Vector before = load(now + at);
                    Vector after = next_states(fields[row], before);
                    changes = hn::OrAnd(changes, hn::Xor(before, after), wanted);
                    if (width - x < vector_bytes) {
                        after = hn::OrAnd(hn::AndNot(wanted, load(next + at)), wanted, after);
                    }
                    store(after, next + at);
                }
            }
        }
        return !hn::AllTrue(Tag(), hn::Eq(changes, hn::Zero(Tag())));
    }

private:
    using Tag = hn::ScalableTag<Lane>;
    using Vector = hn::Vec<Tag>;
    static constexpr int cells_per_lane = sizeof(Lane);
    static constexpr int vector_bytes = hn::MaxLanes(Tag()) * sizeof(Lane);
    static_assert(vector_bytes <= Skin::line_bytes && patch_rows - 1 <= Skin::spare_rows);
    // Not std::array: as a template argument, a vector would lose its attributes.
    using Rows = Vector[patch_rows];
    using Fields = Vector[patch_rows][cells_per_lane];

    static HWY_INLINE Vector load(const std::uint8_t* from) {
        return hn::LoadU(Tag(), reinterpret_cast<const Lane*>(from));
    }
    static HWY_INLINE void store(Vector value, std::uint8_t* to) {
        hn::StoreU(value, Tag(), reinterpret_cast<Lane*>(to));
    }
    static HWY_INLINE Vector byte_of(Vector lanes, int byte) {
        return hn::And(hn::ShiftRightSame(lanes, 8 * byte), hn::Set(Tag(), 0xff));
    }
    /// All bits set in the first `count` bytes.
    static HWY_INLINE Vector first_bytes(int count) {
        static constexpr auto ones_then_zeros = [] {
            std::array<std::uint8_t, 2 * Skin::line_bytes> bytes{};
            std::fill_n(bytes.begin(), Skin::line_bytes, 0xff);
            return bytes;
        }();
        return load(&ones_then_zeros[Skin::line_bytes - std::min(count, vector_bytes)]);
    }

    HWY_INLINE void count_columns(const std::uint8_t* cells, std::uint8_t* counts) const {
        const std::int64_t stride = stride_;
        Rows sums;
        HWY_UNROLL(4)
        for (int row = 0; row < patch_rows; ++row) {
            sums[row] = load(cells + row * stride);
        }
        int reached = 0;
        for (const int half_height : plan_.half_heights) {
            while (reached < half_height) {
                ++reached;
                HWY_UNROLL(4)
                for (int row = 0; row < patch_rows; ++row) {
                    const Vector ends = hn::Add(load(cells + (row - reached) * stride),
                                                load(cells + (row + reached) * stride));
                    sums[row] = hn::Add(sums[row], ends);
                }
            }
            HWY_UNROLL(4)
            for (int row = 0; row < patch_rows; ++row, counts += pitch) {
                store(sums[row], counts);
            }
        }
    }

    HWY_INLINE void add_up_fields(const std::uint8_t* counts, Fields& fields) const {
        HWY_UNROLL(16)
        for (int index = 0; index < patch_rows * cells_per_lane; ++index) {
            fields[index / cells_per_lane][index % cells_per_lane] = hn::Zero(Tag());
        }
        int column = 0;
        for (const Rule::Plan::Batch& batch : plan_.batches) {
            Rows sums{hn::Zero(Tag()), hn::Zero(Tag()), hn::Zero(Tag()), hn::Zero(Tag())};
            for (; column < batch.end; ++column) {
                const std::uint8_t* first_row = counts + plan_.offsets[column];
                HWY_UNROLL(4)
                for (int row = 0; row < patch_rows; ++row) {
                    sums[row] = hn::Add(sums[row], load(first_row + row * pitch));
                }
            }
            // Partial sums may wrap round; the whole field fits, so it comes out right.
            const Vector weight = hn::Set(Tag(), static_cast<Lane>(batch.weight));
            HWY_UNROLL(16)
            for (int index = 0; index < patch_rows * cells_per_lane; ++index) {
                const int row = index / cells_per_lane;
                const int byte = index % cells_per_lane;
                fields[row][byte] =
                    hn::Add(fields[row][byte], hn::Mul(byte_of(sums[row], byte), weight));
            }
        }
    }

    /// Black where field + state > 0, so that a field of zero keeps the state.
    static HWY_INLINE Vector next_states(const Vector* fields, Vector states) {
        const hn::RebindToSigned<Tag> with_sign;
        Vector next = hn::Zero(Tag());
        HWY_UNROLL(4)
        for (int byte = 0; byte < cells_per_lane; ++byte) {
            const auto sum = hn::BitCast(with_sign, hn::Add(fields[byte], byte_of(states, byte)));
            const auto black = hn::RebindMask(Tag(), hn::Gt(sum, hn::Zero(with_sign)));
            next = hn::Or(next, hn::IfThenElseZero(black, hn::Set(Tag(), 1U << (8 * byte))));
        }
        return next;
    }

    const Rule::Plan& plan_;
    std::uint8_t* counts_;
    std::int64_t stride_;
};

template <class Lane>
bool update_patches(const Rule::Plan& plan, std::uint8_t* counts, const Skin& now, Skin& next,
                    const Rectangle& part) {
    const PatchKernel<Lane> kernel(plan, counts, now.stride());
    const std::int64_t widest = (pitch - 2 * plan.reach_x) / Skin::line_bytes * Skin::line_bytes;
    bool changed = false;
    for (std::int64_t y = part.y.begin; y < part.y.end; y += patch_rows) {
        const auto rows = static_cast<int>(std::min<std::int64_t>(patch_rows, part.y.end - y));
        for (std::int64_t x = part.x.begin; x < part.x.end; x += widest) {
            const auto width = static_cast<int>(std::min(widest, part.x.end - x));
            changed |= kernel.update(&now(x, y), &next(x, y), width, rows);
        }
    }
    return changed;
}

bool update_rectangle(const Rule::Plan& plan, std::uint8_t* counts, const Skin& now, Skin& next,
                      const Rectangle& part) {
    return plan.fits_16_bits ? update_patches<std::uint16_t>(plan, counts, now, next, part)
                             : update_patches<std::uint32_t>(plan, counts, now, next, part);
}

}  // namespace morphogen::young::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace morphogen::young {
namespace {

constexpr int bytes_per_height = Rule::patch_rows * Rule::patch_pitch;

Rule::Plan plan_for(const Stencil& stencil) {
    Rule::Plan plan;
    plan.reach_x = stencil.reach_x;
    plan.fits_16_bits = stencil.largest_field < std::numeric_limits<std::int16_t>::max();
    plan.half_heights.reserve(stencil.reach_y + 1);
    plan.offsets.reserve(stencil.regions.size() * (2 * stencil.reach_x + 1));

    std::array<bool, longest_reach + 1> is_used{};
    for (const Stencil::Region& region : stencil.regions) {
        for (const Stencil::Column& column : region.columns) {
            is_used[column.half_height] = true;
        }
    }
    std::array<int, longest_reach + 1> start_of{};
    for (int half_height = 0; half_height <= stencil.reach_y; ++half_height) {
        if (is_used[half_height]) {
            start_of[half_height] = static_cast<int>(plan.half_heights.size()) * bytes_per_height;
            plan.half_heights.push_back(half_height);
        }
    }
    for (const Stencil::Region& region : stencil.regions) {
        int room = 0;
        for (const auto [dx, half_height] : region.columns) {
            const int cells = 2 * half_height + 1;
            if (cells > room) {
                plan.batches.push_back({region.weight});
                room = std::numeric_limits<std::uint8_t>::max();
            }
            room -= cells;
            plan.offsets.push_back(start_of[half_height] + stencil.reach_x + dx);
            plan.batches.back().end = static_cast<int>(plan.offsets.size());
        }
    }
    return plan;
}

}  // namespace

HWY_EXPORT(update_rectangle);

Rule::Rule(const Stencil& stencil)
    : plan_(plan_for(stencil)),
      halo_(std::max(stencil.reach_x, stencil.reach_y)),
      column_counts_(hwy::AllocateAligned<std::uint8_t>(
          std::max<std::size_t>(1, plan_.half_heights.size()) * bytes_per_height)) {}

bool Rule::apply(const Skin& now, Skin& next, const Rectangle& part) {
    return HWY_DYNAMIC_DISPATCH(update_rectangle)(plan_, column_counts_.get(), now, next, part);
}

}  // namespace morphogen::young
#endif
