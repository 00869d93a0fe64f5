#include "models/mycelium/crossings.hpp"

#include <algorithm>
#include <vector>

#include "core/messages/deal.hpp"
#include "models/mycelium/kd_order.hpp"

namespace morphogen::mycelium {
namespace {

Bounds box_round(const Segment& segment) {
    Bounds box{segment.from, segment.from};
    box.include(segment.to);
    return box;
}

/// Whether `other` lies wholly on one side of the line through `segment`.
bool is_to_one_side(const Segment& other, const Segment& segment) {
    const Vector3 along = segment.to - segment.from;
    const double first = cross(along, other.from - segment.from).z;
    const double second = cross(along, other.to - segment.from).z;
    return (first > 0 && second > 0) || (first < 0 && second < 0);
}

bool is_in_the_way(const Segment& segment, const Segment& move) {
    // The boxes also tell apart segments on one line, whose sides are a matter of rounding.
    return segment.from != move.from && segment.to != move.from &&
           box_round(segment).nearest_squared(box_round(move)) == 0 &&
           !is_to_one_side(segment, move) && !is_to_one_side(move, segment);
}

}  // namespace

template <class Visit>
void SegmentGrid::for_each_square(const Segment& segment, const Visit& visit) const {
    const auto square_at = [&](double at) { return std::llround(at / side_); };
    const auto [low, high] = box_round(segment);
    for (auto row = square_at(low.y); row <= square_at(high.y); ++row) {
        for (auto column = square_at(low.x); column <= square_at(high.x); ++column) {
            // Distant squares may share a key, which only adds segments to be tested.
            visit((static_cast<std::uint64_t>(row) << 32U) + static_cast<std::uint64_t>(column));
        }
    }
}

bool SegmentGrid::meets(const Segment& move, std::span<const Segment> segments) {
    for (; entered_ < segments.size(); ++entered_) {
        for_each_square(segments[entered_],
                        [&](std::uint64_t square) { in_square_.emplace(square, entered_); });
    }
    bool has_met = false;
    for_each_square(move, [&](std::uint64_t square) {
        const auto [first, last] = in_square_.equal_range(square);
        has_met = has_met || std::any_of(first, last, [&](const auto& entry) {
                      return is_in_the_way(segments[entry.second], move);
                  });
    });
    return has_met;
}

void Crossings::prevent(std::span<Action> actions, std::span<const Tip> tips, const Hyphae& hyphae,
                        double usual_move) {
    if (of_hyphae_.side() != usual_move) {
        of_hyphae_ = SegmentGrid(usual_move);
    }
    const Deal deal(ranks_);
    std::vector<Segment> moves;  // each with the id of its tip
    for (std::int64_t place = 0; place < std::ssize(tips); ++place) {
        if (const Action& action = actions[place]; action.distance > 0) {
            const Vector3& from = tips[place].position;
            moves.push_back({.from = from,
                             .to = from + action.distance * action.direction,
                             .id = deal.id_at(place)});
        }
    }
    moves = ranks_.gather_to_all(moves);
    std::ranges::sort(moves, {}, &Segment::id);
    std::vector<std::int32_t> is_blocked(moves.size());
    std::ranges::transform(moves, is_blocked.begin(), [&](const Segment& move) {
        return of_hyphae_.meets(move, hyphae.mine()) ? 1 : 0;
    });
    ranks_.max_each<std::int32_t>(is_blocked);

    std::vector<Segment> allowed;
    SegmentGrid of_allowed(usual_move);
    for (std::size_t index = 0; index < moves.size(); ++index) {
        const Segment& move = moves[index];
        if (is_blocked[index] == 0 && !of_allowed.meets(move, allowed)) {
            allowed.push_back(move);
        } else if (deal.is_here(move.id)) {
            actions[deal.place_of(move.id)].distance = 0;
        }
    }
}

}  // namespace morphogen::mycelium
