#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <vector>

#include "core/model.hpp"
#include "models/hydroid/generation.hpp"

namespace morphogen::hydroid {

/// The events of one generation, over all ranks.
struct Events {
    std::int64_t growing_tips = 0;
    std::int64_t new_sites = 0;
    std::int64_t ended_tips = 0;
    std::int64_t new_black = 0;
    std::int64_t new_branches = 0;
};

/// The paper's print-out and its Table 3. The same on all ranks; all calls that take the colony
/// are collective.
class Statistics {
public:
    std::int64_t sites() const { return sites_; }
    std::int64_t black_zooids() const { return black_zooids_; }

    void record(const Events& events, const Colony& colony, const Generation& generation);
    std::vector<Observable> observables(const Colony& colony, const Generation& generation) const;

    void save(StateWriter& state);
    void load(StateReader& state);

private:
    static constexpr double not_yet = std::numeric_limits<double>::quiet_NaN();

    template <class Visit>
    void for_each_member(Visit visit);
    std::int64_t tips() const { return branch_points_ - dead_tips_; }
    double growth_ratio() const;

    std::int64_t sites_ = 1;
    std::int64_t black_zooids_ = 1;
    std::int64_t branch_points_ = direction_count;
    std::int64_t dead_tips_ = 0;

    // Of the last generation.
    std::int64_t growing_tips_ = 0;
    std::int64_t resting_tips_ = 0;
    std::int64_t dying_tips_ = 0;
    /// The last generation's first.
    std::array<std::int64_t, 13> new_sites_{};

    // Table 3 quotes these from the middle of a run.
    double tips_at_150_sites_ = not_yet;
    double sites_at_30_ = not_yet;
    double growth_ratio_at_30_ = not_yet;
    std::array<double, 3> spacing_at_30_{not_yet, not_yet, not_yet};
};

}  // namespace morphogen::hydroid
