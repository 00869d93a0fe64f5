#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "core/array.hpp"
#include "core/placement.hpp"
#include "lattice/decomposition.hpp"
#include "lattice/halo_exchange.hpp"
#include "lattice/huge_pages.hpp"

namespace morphogen {

/// This rank's piece of a lattice of numbers, in a halo of copies of the sites round it.
/// All sites start at zero, and those beyond an open edge stay so.
template <class Site>
class Lattice {
public:
    /// Rows start on a cache line, and vector code may run one line past the end of the halo.
    static constexpr std::int64_t line_bytes = 64;

    Lattice(const LatticeShape& shape, int halo, const Communicator& ranks)
        : pieces_(shape, ranks),
          halo_(halo),
          stride_(stride_for(owned().x.size(), halo)),
          storage_(zeros(stride_ * (owned().y.size() + 2 * halo) + 2 * sites_per_line)),
          first_owned_(first_line_of(storage_) + halo * stride_ + halo),
          exchange_(pieces_, halo,
                    {reinterpret_cast<std::byte*>(first_owned_), site_bytes, stride_ * site_bytes},
                    ranks) {}
    Lattice(Lattice&&) noexcept = default;
    Lattice& operator=(Lattice&&) noexcept = default;

    /// The memory of a whole lattice, for require_memory.
    static double bytes_for(const LatticeShape& shape, int halo) {
        return static_cast<double>(stride_for(shape.width, halo) * site_bytes) *
               static_cast<double>(shape.height + 2 * halo);
    }

    const Decomposition& pieces() const { return pieces_; }
    const Rectangle& owned() const { return pieces_.owned(); }
    /// From a site to the one above it in memory.
    std::int64_t stride() const { return stride_; }

    /// A site of this piece or its halo, in the coordinates of the whole lattice.
    Site& operator()(std::int64_t x, std::int64_t y) { return first_owned_[offset_of(x, y)]; }
    const Site& operator()(std::int64_t x, std::int64_t y) const {
        return first_owned_[offset_of(x, y)];
    }

    /// Brings the halo up to date, and calls `update(rectangle)` on rectangles that cover this
    /// piece once. The interior, which needs no other rank, is done while the messages travel.
    template <class Update>
    void sweep(Update update) {
        const auto [x, y] = owned();
        const IndexRange inner_x = without_ends(x, pieces_.columns() > 1 ? halo_ : 0);
        const IndexRange inner_y = without_ends(y, pieces_.rows() > 1 ? halo_ : 0);
        const auto update_unless_empty = [&](const Rectangle& part) {
            if (!part.empty()) {
                update(part);
            }
        };
        exchange_.start();
        update_unless_empty({inner_x, inner_y});
        exchange_.finish();
        update_unless_empty({x, {y.begin, inner_y.begin}});
        update_unless_empty({x, {inner_y.end, y.end}});
        update_unless_empty({{x.begin, inner_x.begin}, inner_y});
        update_unless_empty({{inner_x.end, x.end}, inner_y});
    }

    /// The piece as frames and checkpoints take it: `block()` says how to read the other two.
    Block block() const {
        return {pieces_.shape().height, pieces_.shape().width, owned().y, owned().x, stride_};
    }
    std::span<Site> sites() { return {first_owned_, first_owned_ + owned().y.size() * stride_}; }
    Array array() { return Array::view(std::span<const Site>(sites())); }

private:
    static constexpr std::int64_t site_bytes = sizeof(Site);
    static constexpr std::int64_t sites_per_line = line_bytes / site_bytes;

    static std::int64_t stride_for(std::int64_t width, int halo) {
        return (width + 2 * halo + sites_per_line - 1) / sites_per_line * sites_per_line;
    }
    static std::vector<Site> zeros(std::int64_t count) {
        std::vector<Site> sites;
        sites.reserve(count);
        ask_for_huge_pages(sites.data(), count * site_bytes);
        sites.resize(count);
        return sites;
    }
    static Site* first_line_of(std::vector<Site>& storage) {
        void* start = storage.data();
        std::size_t room = storage.size() * sizeof(Site);
        return static_cast<Site*>(std::align(line_bytes, sizeof(Site), start, room));
    }
    static IndexRange without_ends(IndexRange range, int margin) {
        const std::int64_t begin = std::min(range.begin + margin, range.end);
        return {begin, std::max(begin, range.end - margin)};
    }
    std::int64_t offset_of(std::int64_t x, std::int64_t y) const {
        return (y - owned().y.begin) * stride_ + (x - owned().x.begin);
    }

    Decomposition pieces_;
    int halo_;
    std::int64_t stride_;
    std::vector<Site> storage_;
    Site* first_owned_;
    HaloExchange exchange_;
};

}  // namespace morphogen
