#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/array.hpp"
#include "core/placement.hpp"
#include "lattice/bit_rows.hpp"
#include "lattice/decomposition.hpp"
#include "lattice/halo_exchange.hpp"
#include "lattice/huge_pages.hpp"

namespace morphogen {

/// This rank's piece of a lattice of numbers, in a halo of copies of the sites round it.
/// All sites start at zero, and those beyond an open edge stay so.
template <class Site>
class Lattice {
public:
    Lattice(const LatticeShape& shape, int halo, const Communicator& ranks)
        : pieces_(shape, ranks),
          stride_(stride_for(owned().x.size(), halo)),
          // With a spare row, so that sites() may end on a whole one.
          storage_(zeros_in_huge_pages<Site>(stride_ * (owned().y.size() + 2 * halo + 1))),
          first_owned_(storage_.data() + halo * stride_ + halo),
          exchange_(pieces_, halo,
                    {reinterpret_cast<std::byte*>(storage_.data()), owned().x.begin - halo,
                     owned().y.begin - halo, 8 * site_bytes, stride_ * site_bytes},
                    ranks) {}
    Lattice(Lattice&&) noexcept = default;
    Lattice& operator=(Lattice&&) noexcept = default;

    /// The memory of a whole lattice, for require_memory.
    static double bytes_for(const LatticeShape& shape, int halo) {
        return static_cast<double>(stride_for(shape.width, halo) * site_bytes) *
               static_cast<double>(shape.height + 2 * halo);
    }

    const Rectangle& owned() const { return pieces_.owned(); }

    /// A site of this piece or its halo, in the coordinates of the whole lattice.
    Site& operator()(std::int64_t x, std::int64_t y) { return first_owned_[offset_of(x, y)]; }
    const Site& operator()(std::int64_t x, std::int64_t y) const {
        return first_owned_[offset_of(x, y)];
    }

    /// Brings the halo up to date, and calls `update(rectangle)` on rectangles that cover this
    /// piece once.
    template <class Update>
    void sweep(Update update) {
        exchange_.sweep(update);
    }

    /// The piece as frames and checkpoints take it: `block()` says how to read the other two.
    Block block() const {
        return {pieces_.shape().height, pieces_.shape().width, owned().y, owned().x, stride_};
    }
    std::span<Site> sites() { return {first_owned_, first_owned_ + owned().y.size() * stride_}; }
    Array array() { return Array::view(std::span<const Site>(sites())); }

private:
    static constexpr std::int64_t site_bytes = sizeof(Site);
    static_assert(word_bytes % site_bytes == 0, "the halo exchange needs rows of whole words");

    static std::int64_t stride_for(std::int64_t width, int halo) {
        return words_for((width + 2 * halo) * 8 * site_bytes) * word_bytes / site_bytes;
    }
    std::int64_t offset_of(std::int64_t x, std::int64_t y) const {
        return (y - owned().y.begin) * stride_ + (x - owned().x.begin);
    }

    Decomposition pieces_;
    std::int64_t stride_;
    std::vector<Site> storage_;
    Site* first_owned_;
    HaloExchange exchange_;
};

}  // namespace morphogen
