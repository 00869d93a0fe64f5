#pragma once

#include <cstdint>
#include <span>
#include <unordered_map>

#include "models/mycelium/hyphae.hpp"
#include "models/mycelium/rules.hpp"

namespace morphogen::mycelium {

/// Finds which segments on a plate lie near a move, through a grid of squares.
class SegmentGrid {
public:
    explicit SegmentGrid(double side) : side_(side) {}
    double side() const { return side_; }

    /// Whether `move` would cross or touch one of `segments`, other than where it starts. That list
    /// may only have grown since the last call.
    bool meets(const Segment& move, std::span<const Segment> segments);

private:
    template <class Visit>
    void for_each_square(const Segment& segment, const Visit& visit) const;

    double side_;
    std::size_t entered_ = 0;
    std::unordered_multimap<std::uint64_t, std::size_t> in_square_;
};

/// Keeps hyphae on a plate from crossing, after Indermitte, Liebling and Clémençon (1994).
class Crossings {
public:
    explicit Crossings(Communicator ranks) : ranks_(std::move(ranks)) {}

    /// Cancels each move of this rank's tips that would meet a hypha, or the move of an older tip.
    /// Every rank looks at all moves. Collective.
    /// `usual_move`, of the fastest stage so far, only affects how long that takes.
    void prevent(std::span<Action> actions, std::span<const Tip> tips, const Hyphae& hyphae,
                 double usual_move);

private:
    Communicator ranks_;
    SegmentGrid of_hyphae_{0};  ///< those that this rank keeps
};

}  // namespace morphogen::mycelium
