#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "core/snapshot.hpp"
#include "core/state.hpp"
#include "models/mycelium/big_vector.hpp"
#include "models/mycelium/settings.hpp"

namespace morphogen::mycelium {

/// One move of one tip. A starting tip is a segment of no length, which follows itself.
struct Segment {
    Vector3 from;
    Vector3 to;
    std::int64_t follows = 0;  ///< the id of the segment that ends at `from`
    std::int32_t link = 0;
    std::int32_t birth_step = 0;
    std::int64_t id = 0;
};

/// All that the tips have left behind. Each segment is kept by one rank.
class Hyphae {
public:
    explicit Hyphae(Communicator ranks) : ranks_(std::move(ranks)) {}

    /// Each rank adds those of its own tips, in the order of their ids.
    void add(const Segment& segment) { mine_.push_back(segment); }
    /// Of all ranks.
    void count_more(std::int64_t added) { count_ += added; }

    std::int64_t count() const { return count_; }
    const BigVector<Segment>& mine() const { return mine_; }

    /// Segment i is line i, and ends at point i.
    /// `link_orders` has those of the links that are dealt to this rank. Collective.
    Snapshot picture(const Settings& settings, std::span<const std::int32_t> link_orders) const;

    void save(StateWriter& state) const;
    void load(StateReader& state);

private:
    Communicator ranks_;
    std::int64_t count_ = 0;
    BigVector<Segment> mine_;  ///< by id
};

}  // namespace morphogen::mycelium
