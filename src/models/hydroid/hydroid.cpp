// Braverman and Schrandt's (1965) colony of the hydroid Podocoryne carnea, on a square lattice.
//
// Stolons grow straight, the faster the more hydranths lie near their tips, and end where they meet
// another. Zooids bud where a stretch of stolon is bare, and are sexual near places that were once
// crowded. Branches start anywhere, in proportion to the colony's growth.

#include "models/hydroid/hydroid.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "core/error.hpp"
#include "core/memory.hpp"
#include "models/hydroid/generation.hpp"
#include "models/hydroid/picture.hpp"
#include "models/hydroid/statistics.hpp"

namespace morphogen::hydroid {
namespace {

/// The most that a site takes: that of a lone stolon, with the tiles that it crosses, or that of a
/// dense colony while a frame is written.
constexpr double bytes_per_site = 400;

class Hydroid : public Model {
public:
    Hydroid(const Settings& settings, std::int64_t max_sites, std::uint64_t seed,
            const Communicator& ranks)
        : settings_(settings), max_sites_(max_sites), seed_(seed), ranks_(ranks), colony_(ranks) {}

    void advance() override {
        const Generation next{settings_, seed_, step_ + 1};
        GrowthPlan plan = plan_growth(colony_, next, statistics_.black_zooids());
        require_room_for(plan.moves);
        for (const Place place : plan.crowded) {
            colony_.change(place, [](Site& site) { site.crowded = true; });
        }
        Events events = grow(std::move(plan.moves), next);
        events.new_branches = start_branches(colony_, next, branches_earned_by(events));
        statistics_.record(events, colony_, next);
        colony_.rebalance(statistics_.sites());
        ++step_;
    }
    bool finished() const override { return step_ >= settings_.steps; }
    double time() const override { return step_; }
    /// A generation's work grows roughly as the colony's rim does.
    double progress() const override {
        const double share = time() / static_cast<double>(settings_.steps);
        return share * share;
    }

    std::vector<Observable> observables() override {
        return statistics_.observables(colony_, {settings_, seed_, step_});
    }
    Snapshot snapshot() override { return picture_of(colony_, {settings_, seed_, step_}); }

    void save(StateWriter& state) override {
        state.write_value("step", step_);
        colony_.save(state);
        statistics_.save(state);
    }
    void load(StateReader& state) override {
        step_ = state.read_value<std::int32_t>("step");
        colony_.load(state);
        statistics_.load(state);
    }

private:
    void require_room_for(const std::vector<Move>& moves) const {
        std::int64_t units = 0;
        for (const Move& move : moves) {
            units += move.units;
        }
        units = ranks_.sum(units);
        if (statistics_.sites() + units > max_sites_) {
            throw RunError(
                fmt::format("the colony has {} sites and would grow {} units in generation {}, "
                            "which could take it past max_sites ({}{})",
                            statistics_.sites(), units, step_ + 1, max_sites_,
                            settings_.max_sites ? "" : ", set from this machine's memory"));
        }
    }

    Events grow(std::vector<Move> moves, const Generation& generation) {
        Events here{.growing_tips = std::ssize(moves)};
        while (ranks_.any(!moves.empty())) {
            Advance advance = advance_tips(colony_, generation, moves);
            here.new_black += insert_zooids(colony_, generation, moves, advance.entered);
            here.new_sites += advance.new_sites;
            here.ended_tips += advance.ended_tips;
            moves = std::move(advance.going_on);
        }
        std::array sums{here.growing_tips, here.new_sites, here.ended_tips, here.new_black};
        ranks_.sum_each<std::int64_t>(sums);
        return {sums[0], sums[1], sums[2], sums[3]};
    }

    /// Sites that do not yet earn a whole branch count towards the next generation's.
    std::int64_t branches_earned_by(const Events& events) const {
        const auto [sites_per_branch, replace_fused] = settings_.branching;
        const std::int64_t left_over = (statistics_.sites() - 1) % sites_per_branch;
        return (left_over + events.new_sites) / sites_per_branch +
               (replace_fused ? events.ended_tips : 0);
    }

    Settings settings_;
    std::int64_t max_sites_;
    std::uint64_t seed_;
    Communicator ranks_;
    Colony colony_;
    Statistics statistics_;
    std::int32_t step_ = 0;
};

}  // namespace

ModelFactory configure(const Section& input) {
    return [settings = read_settings(input), origin = input.origin("max_sites")](
               std::uint64_t seed, const Communicator& ranks) {
        std::int64_t max_sites = 0;
        if (settings.max_sites) {
            max_sites = *settings.max_sites;
            require_memory(bytes_per_site * static_cast<double>(max_sites), ranks, origin,
                           {.is_certain = false});
        } else {
            const auto fitting = static_cast<std::int64_t>(usable_memory(ranks) / bytes_per_site);
            max_sites = ranks.min(std::min(fitting, most_sites));
        }
        return std::make_unique<Hydroid>(settings, max_sites, seed, ranks);
    };
}

}  // namespace morphogen::hydroid
