#pragma once

#include <cstdint>

#include "core/random.hpp"
#include "models/mycelium/senses.hpp"
#include "models/mycelium/settings.hpp"

namespace morphogen::mycelium {

struct Tip {
    Vector3 position;
    Vector3 direction;
    double length = 0;         ///< all that it has grown
    double link_length = 0;    ///< of that, since it last branched
    std::int64_t segment = 0;  ///< the one that ends at it
    std::int32_t link = 0;     ///< its hypha since it last branched
    std::int32_t age = 0;      ///< steps since it was born or last branched
};

/// What a tip does in one step.
struct Action {
    Vector3 direction;
    double distance = 0;  ///< 0 if it stands still
    bool branches = false;
};

/// How a single tip behaves in step number `step`. Step 0 places the first tips.
class Rules {
public:
    Rules(const Settings& settings, std::uint64_t seed, std::int32_t step)
        : settings_(settings),
          stage_(settings.stages[settings.stage_of(step)]),
          has_tropisms_(stage_.tropisms.any()),
          seed_(seed),
          step_(step) {}

    std::int32_t step() const { return step_; }
    const Settings& settings() const { return settings_; }
    const Stage& stage() const { return stage_; }

    /// What tips need to sense, in a colony of so many.
    Senses senses(std::int64_t tips) const;
    /// False if age or length rule out both growing and branching, whatever it would sense.
    bool may_act(const Tip& tip) const;
    Action decide(std::int32_t id, const Tip& tip, const Surroundings& around) const;

    Vector3 random_direction(std::int32_t id) const;
    Vector3 branch_direction(std::int32_t id, const Vector3& parent_direction) const;

private:
    Random random(Purpose purpose, std::int32_t id) const;
    bool is_due_to_branch(std::int32_t id, const Tip& tip) const;
    Vector3 steer(std::int32_t id, const Tip& tip, const Surroundings& around) const;

    const Settings& settings_;
    const Stage& stage_;
    bool has_tropisms_;
    std::uint64_t seed_;
    std::int32_t step_;
};

}  // namespace morphogen::mycelium
