#pragma once

#include <cstdint>
#include <vector>

#include "measure/gyration.hpp"
#include "measure/horton.hpp"
#include "models/mycelium/hyphae.hpp"
#include "models/mycelium/rules.hpp"

namespace morphogen::mycelium {

/// The mycelium. Every tip senses every other, so all ranks keep all tips and branch points, but
/// each works out only its share of the tips' actions, and keeps only its share of the hyphae.
class Colony {
public:
    Colony(const std::vector<Start>& starts, const Rules& rules, const Communicator& ranks);

    /// What the tips will do, from the colony as it stands; the same list on all ranks.
    const BigVector<Action>& plan(const Rules& rules);
    /// Does what was last planned.
    void carry_out(const Rules& rules);

    const BigVector<Tip>& tips() const { return tips_; }
    /// What tips sense: all tips, stopped or not, and then the branch points.
    void list_sources(BigVector<Vector3>& places) const;
    const BigVector<Link>& links() const { return links_; }
    const Hyphae& hyphae() const { return hyphae_; }
    const Gyration& gyration() const { return gyration_; }

    void save(StateWriter& state) const;
    void load(StateReader& state);

private:
    struct BranchPoint {
        Vector3 position;
    };

    std::int32_t new_link(std::int32_t parent);
    void branch(std::int32_t parent, const Rules& rules);
    void move(const Action& action, std::int32_t step);
    template <class Self, class Visit>
    static void for_each_column(Self& colony, const Visit& visit);

    Communicator ranks_;
    Vector3 origin_;  ///< of the gyration's moments
    BigVector<Tip> tips_;
    BigVector<BranchPoint> branch_points_;
    BigVector<Link> links_;
    Hyphae hyphae_;
    Gyration gyration_;

    /// Of one step only, but kept for their memory.
    Sensor sensor_;
    BigVector<Action> actions_;
    BigVector<std::int32_t> action_of_tip_;
};

}  // namespace morphogen::mycelium
