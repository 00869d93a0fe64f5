#pragma once

#include <cstdint>
#include <vector>

#include "measure/gyration.hpp"
#include "measure/horton.hpp"
#include "models/mycelium/crossings.hpp"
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

    /// How a branch came about.
    struct Fork {
        Vector3 heading;              ///< its parent's, before that turned
        std::int32_t generation = 0;  ///< 1 for a branch of a first hypha
    };

    void list_headings(BigVector<Vector3>& headings) const;
    std::int32_t generation_of(std::int32_t tip) const;
    std::int32_t new_link(std::int32_t parent);
    void branch(std::int32_t parent, const Rules& rules);
    void move(const Action& action, std::int32_t step);
    template <class Self, class Visit>
    static void for_each_column(Self& colony, const Visit& visit);

    Communicator ranks_;
    Vector3 origin_;  ///< of the gyration's moments
    BigVector<Tip> tips_;
    BigVector<BranchPoint> branch_points_;
    bool keeps_forks_;
    BigVector<Fork> forks_;  ///< one for each branch point, if they are kept
    BigVector<Link> links_;
    Hyphae hyphae_;
    Gyration gyration_;
    Crossings crossings_;

    /// Of one step only, but kept for their memory.
    Sensor sensor_;
    BigVector<Action> actions_;
    BigVector<std::int32_t> action_of_tip_;
};

}  // namespace morphogen::mycelium
