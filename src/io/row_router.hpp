#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "core/communicator.hpp"
#include "core/placement.hpp"

namespace morphogen {

/// Moves rows between the ranks that use them and the ranks whose even share of the file holds
/// them, so that each rank reads or writes one run of bytes. All calls are collective.
class RowRouter {
public:
    RowRouter(const Rows& rows, std::size_t row_bytes, const Communicator& ranks);

    /// Whether each rank's rows are its share already, in order, and so need no router.
    static bool are_in_place(const Rows& rows, const Communicator& ranks);

    IndexRange share() const { return share_; }

    /// This rank's share, in id order. Throws unless each row of it arrived exactly once.
    std::vector<std::byte> to_share(std::span<const std::byte> mine) const;
    void from_share(std::span<const std::byte> share, std::span<std::byte> mine) const;

private:
    using Positions = std::vector<std::vector<std::int32_t>>;

    void move_rows(std::span<const std::byte> source, const Positions& taken_from,
                   std::span<std::byte> target, const Positions& put_at) const;

    Communicator ranks_;
    std::size_t row_bytes_;
    IndexRange share_;
    std::size_t slabs_ = 1;  ///< long lists travel in so many parts, to save memory
    Positions in_mine_;      ///< per rank: which of my rows lie in its share
    Positions in_share_;     ///< per rank: which rows of my share it uses
};

}  // namespace morphogen
