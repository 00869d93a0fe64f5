#pragma once

#include <array>
#include <vector>

#include "models/hydroid/colony.hpp"

namespace morphogen::hydroid {

/// Searches outwards from a site along the stolons, nearest sites first.
class StolonWalk {
public:
    explicit StolonWalk(const Colony& colony) : colony_(colony) {}

    /// Calls `is_goal(site, distance)` on the sites within `reach` links of one of this rank's,
    /// itself included, until it returns true. Returns whether it did.
    template <class IsGoal>
    bool finds(Place start, int reach, IsGoal is_goal) {
        queue_.assign(1, {start, window_centre, 0});
        seen_[window_centre] = true;
        bool found = false;
        for (std::size_t next = 0; next < queue_.size() && !found; ++next) {
            const Stop stop = queue_[next];
            const Site& site = colony_[stop.place];
            found = is_goal(site, stop.distance);
            if (stop.distance < reach) {
                follow_links(stop, site.links);
            }
        }
        for (const Stop& stop : queue_) {
            seen_[stop.in_window] = false;
        }
        return found;
    }

private:
    /// The sites that a walk can reach, as a square round its start.
    static constexpr int window_side = 2 * TileMap::side + 1;
    static constexpr int window_centre = window_side * window_side / 2;

    struct Stop {
        Place place;
        int in_window;
        int distance;
    };

    void follow_links(const Stop& stop, Directions links) {
        for (int direction = 0; direction < direction_count; ++direction) {
            const auto [dx, dy] = unit_steps[direction];
            const int in_window = stop.in_window + dy * window_side + dx;
            if (includes(links, direction) && !seen_[in_window]) {
                seen_[in_window] = true;
                queue_.push_back({colony_.map().next_place(stop.place, direction), in_window,
                                  stop.distance + 1});
            }
        }
    }

    const Colony& colony_;
    std::vector<Stop> queue_;
    std::array<bool, window_side * window_side> seen_{};
};

}  // namespace morphogen::hydroid
