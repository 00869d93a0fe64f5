#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/communicator.hpp"
#include "lattice/decomposition.hpp"

namespace morphogen {

/// Fills the border of copies round each rank's piece of a lattice, without blocking.
///
/// The halo may have any width: it may reach across several thin pieces, or round a periodic
/// lattice more than once. What lies beyond an open edge is never written.
class HaloExchange {
public:
    /// Where a piece's sites lie in memory.
    struct Layout {
        std::byte* first_owned = nullptr;
        std::int64_t site_bytes = 1;
        std::int64_t row_bytes = 0;
    };

    HaloExchange(const Decomposition& pieces, int halo, const Layout& layout, Communicator ranks);

    /// Posts the messages, and fills the parts of the halo that mirror this rank's own sites.
    void start();
    void finish();

private:
    /// All that goes to one rank, or comes from it.
    struct Parcel {
        int peer = 0;
        std::vector<Rectangle> parts;
        std::vector<std::byte> bytes;
    };

    void add(std::vector<Parcel>& parcels, int peer, const Rectangle& part) const;
    template <class Visit>
    void for_each_row(Parcel& parcel, Visit visit) const;
    void pack(Parcel& parcel) const;
    void unpack(Parcel& parcel) const;

    Rectangle owned_;
    Layout layout_;
    Communicator ranks_;
    std::vector<Parcel> outgoing_;
    std::vector<Parcel> incoming_;
    std::vector<MPI_Request> requests_;
};

}  // namespace morphogen
