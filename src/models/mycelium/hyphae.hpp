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

    /// All ranks add every segment, and get its id.
    std::int64_t add(Segment segment, std::int32_t tip) {
        segment.id = count_++;
        if (tip % ranks_.size() == ranks_.rank()) {
            mine_.push_back(segment);
        }
        return segment.id;
    }

    std::int64_t count() const { return count_; }
    const BigVector<Segment>& mine() const { return mine_; }

    /// Segment i is line i, and ends at point i.
    Snapshot picture(const Settings& settings, const std::vector<std::int32_t>& link_orders) const;

    void save(StateWriter& state) const;
    void load(StateReader& state);

private:
    Communicator ranks_;
    std::int64_t count_ = 0;
    BigVector<Segment> mine_;  ///< by id
};

}  // namespace morphogen::mycelium
