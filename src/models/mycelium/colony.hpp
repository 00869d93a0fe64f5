#pragma once

#include <cstdint>
#include <vector>

#include "measure/gyration.hpp"
#include "measure/horton.hpp"
#include "models/mycelium/crossings.hpp"
#include "models/mycelium/hyphae.hpp"
#include "models/mycelium/rules.hpp"
#include "models/mycelium/sensing.hpp"

namespace morphogen::mycelium {

/// Counts of what tips do in one step.
struct Deeds {
    std::int64_t moves = 0;
    std::int64_t branches = 0;
};

/// The mycelium. Each tip is kept by the rank to which its id is dealt, with the point that it
/// sprang from and the hyphae that it leaves. Tips act in the order of their birth, so new ids do
/// not depend on the ranks. All calls are collective, but for the plain getters.
class Colony {
public:
    Colony(const std::vector<Start>& starts, const Rules& rules, const Communicator& ranks);

    /// Works out what the tips will do, from the colony as it stands.
    Deeds plan(const Rules& rules);
    /// Does what was last planned.
    void carry_out(const Rules& rules);

    std::int64_t tip_count() const { return tip_count_; }
    /// This rank's part of what tips sense: its tips, stopped or not, and then its branch points.
    void list_sources(const Rules& rules, BigVector<Source>& sources) const;
    const Hyphae& hyphae() const { return hyphae_; }
    const Gyration& gyration() const { return gyration_; }
    HortonOrders orders() const { return {own_links(), deal_}; }

    void save(StateWriter& state) const;
    void load(StateReader& state);

private:
    /// Where a tip came from. The two links that start there are numbered after the tip.
    struct Fork {
        Vector3 position;
        Vector3 heading;         ///< its parent's, before that turned
        double link_length = 0;  ///< of the link that ends here
        std::int32_t link = 0;
        std::int32_t generation = 0;  ///< 1 for a branch of a first hypha
    };

    struct Newborn {
        std::int64_t id = 0;
        Tip tip;
        Fork fork;
    };

    /// The first tips have no fork.
    std::int64_t first_forked_place() const { return deal_.count_here(first_tips_); }
    std::int32_t first_link_of(std::int64_t tip) const;
    std::vector<std::int64_t> fork_ids() const;
    std::vector<Link> own_links() const;
    void list_headings(BigVector<Vector3>& headings) const;
    void sense_and_decide(const Rules& rules);
    Deeds count_deeds();
    Newborn branch(std::int64_t place, std::int64_t child, const Rules& rules);
    void move(std::int64_t place, std::int64_t segment, std::int32_t step, Gyration& moments);
    void load_links(StateReader& state);
    template <class Visit>
    static void for_each_tip_column(const Visit& visit);
    template <class Visit>
    void for_each_fork_column(const Visit& visit) const;

    Deal deal_;
    Vector3 origin_;  ///< of the gyration's moments
    std::int64_t first_tips_;
    std::int64_t tip_count_;
    BigVector<Tip> tips_;
    BigVector<Fork> forks_;  ///< one for each of those
    bool stores_headings_;
    Hyphae hyphae_;
    Gyration gyration_;
    Crossings crossings_;

    // Of one step only, but kept for their memory.
    Sensor sensor_;
    BigVector<Action> actions_;        ///< one for each tip
    std::vector<Deeds> deeds_before_;  ///< each block of tips, on all ranks; last of all, the total
};

}  // namespace morphogen::mycelium
