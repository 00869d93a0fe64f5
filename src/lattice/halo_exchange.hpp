#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/communicator.hpp"
#include "lattice/decomposition.hpp"

namespace morphogen {

/// Fills the border of copies round each rank's piece of a lattice.
///
/// The halo may have any width: it may reach across several thin pieces, or round a periodic
/// lattice more than once. What lies beyond an open edge is never written.
class HaloExchange {
public:
    /// Where sites lie in memory. They may be single bits, and rows are whole 64-bit words.
    struct Layout {
        std::byte* start = nullptr;
        std::int64_t first_x = 0;  ///< the site at `start`
        std::int64_t first_y = 0;
        std::int64_t site_bits = 1;
        std::int64_t row_bytes = 0;
    };

    HaloExchange(const Decomposition& pieces, int halo, const Layout& layout, Communicator ranks);

    /// Brings the halo up to date, and calls `update(rectangle)` on rectangles that cover this
    /// piece once. The interior, which needs no other rank, is done while the messages travel.
    template <class Update>
    void sweep(Update update) {
        start();
        if (!interior_.empty()) {
            update(interior_);
        }
        finish();
        for (const Rectangle& side : sides_) {
            update(side);
        }
    }

private:
    /// All that goes to one rank, or comes from it.
    struct Parcel {
        int peer = 0;
        std::vector<Rectangle> parts;
        std::vector<std::byte> bytes;
    };
    /// A part of the halo that shows this rank's own sites, across a periodic edge.
    struct Mirror {
        Rectangle source;
        Rectangle target;
    };

    void find_interior(const Decomposition& pieces, int halo);
    void find_parcels(const Decomposition& pieces, int halo);
    void add(std::vector<Parcel>& parcels, int peer, const Rectangle& part) const;
    template <class Visit>
    void for_each_part(Parcel& parcel, Visit visit) const;
    void start();
    void finish();

    Layout layout_;
    Communicator ranks_;
    Rectangle interior_;
    std::vector<Rectangle> sides_;  ///< the rest of the piece
    std::vector<Parcel> outgoing_;
    std::vector<Parcel> incoming_;
    std::vector<Mirror> mirrors_;
    std::vector<MPI_Request> requests_;
};

}  // namespace morphogen
