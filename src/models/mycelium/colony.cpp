#include "models/mycelium/colony.hpp"

#include "models/mycelium/columns.hpp"

namespace morphogen::mycelium {
namespace {

constexpr std::int32_t no_action = -1;
/// Tips are stored by birth but sensed by place, so each look-up from one order into the other
/// would wait for memory if it were not announced this many items before.
constexpr std::size_t ahead = 16;

}  // namespace

Colony::Colony(const std::vector<Start>& starts, const Rules& rules, const Communicator& ranks)
    : ranks_(ranks),
      origin_(starts.front().position),
      keeps_forks_(rules.settings().needs_forks()),
      hyphae_(ranks),
      crossings_(ranks),
      sensor_(ranks) {
    for (const auto& [position, direction] : starts) {
        const auto id = static_cast<std::int32_t>(tips_.size());
        const std::int32_t link = new_link(Link::no_parent);
        tips_.push_back({.position = position,
                         .direction = direction.value_or(rules.random_direction(id)),
                         .segment = hyphae_.add({position, position, id, link}, id),
                         .link = link});
    }
}

void Colony::list_sources(BigVector<Vector3>& places) const {
    places.clear();
    for (const Tip& tip : tips_) {
        places.push_back(tip.position);
    }
    for (const BranchPoint& point : branch_points_) {
        places.push_back(point.position);
    }
}

void Colony::list_headings(BigVector<Vector3>& headings) const {
    for (const Tip& tip : tips_) {
        headings.push_back(tip.direction);
    }
    for (const Fork& fork : forks_) {
        headings.push_back(fork.heading);
    }
}

/// Each fork gave rise to one tip, and those follow the first tips.
std::int32_t Colony::generation_of(std::int32_t tip) const {
    const std::int64_t first_tips = std::ssize(tips_) - std::ssize(forks_);
    return tip < first_tips ? 0 : forks_[tip - first_tips].generation;
}

const BigVector<Action>& Colony::plan(const Rules& rules) {
    const Stage& stage = rules.stage();
    list_sources(sensor_.sources);
    sensor_.headings.clear();
    if (stage.tropisms.align()) {
        list_headings(sensor_.headings);
    }
    BigVector<Probe>& probes = sensor_.probes;
    probes.clear();
    for (std::int32_t id = 0; id < std::ssize(tips_); ++id) {
        if (rules.may_act(tips_[id])) {
            probes.push_back({tips_[id].position, id});
        }
    }
    actions_.resize(probes.size());
    sensor_.sense(
        rules.senses(std::ssize(tips_)), [&](std::size_t place, const Surroundings& around) {
            const Tip& later = tips_[probes[std::min(place + ahead, probes.size() - 1)].tip];
            __builtin_prefetch(&later.direction);
            __builtin_prefetch(&later.age);
            const std::int32_t id = probes[place].tip;
            actions_[place] = rules.decide(id, tips_[id], links_[tips_[id].link], around);
        });
    sensor_.probe_shares().complete(std::span(actions_));
    if (stage.branch_speed != 1) {
        for (Action& action : actions_) {
            action.distance *= std::pow(stage.branch_speed, generation_of(action.tip));
        }
    }
    if (!stage.may_cross) {
        crossings_.prevent(actions_, tips_, hyphae_,
                           rules.settings().greatest_speed_until(rules.step()));
    }
    return actions_;
}

void Colony::carry_out(const Rules& rules) {
    // Tips act in the order of their birth, so new ids do not depend on how the work was arranged.
    const std::size_t tips_before = tips_.size();
    action_of_tip_.clear();
    action_of_tip_.resize(tips_before + ahead, no_action);
    for (std::int32_t index = 0; index < std::ssize(actions_); ++index) {
        action_of_tip_[actions_[index].tip] = index;
    }
    for (std::size_t id = 0; id < tips_before; ++id) {
        if (const std::int32_t later = action_of_tip_[id + ahead]; later != no_action) {
            __builtin_prefetch(&actions_[later].direction);
            __builtin_prefetch(&actions_[later].branches);
        }
        ++tips_[id].age;
        if (action_of_tip_[id] == no_action) {
            continue;
        }
        const Action& action = actions_[action_of_tip_[id]];
        if (action.branches) {
            branch(action.tip, rules);
        }
        if (action.distance > 0) {
            move(action, rules.step());
        }
    }
}

std::int32_t Colony::new_link(std::int32_t parent) {
    links_.push_back({.parent = parent});
    return static_cast<std::int32_t>(links_.size() - 1);
}

/// The branch starts where its parent stands before it moves.
void Colony::branch(std::int32_t parent, const Rules& rules) {
    Tip& tip = tips_[parent];
    const Tip child{.position = tip.position,
                    .direction = rules.branch_direction(parent, tip.direction),
                    .segment = tip.segment,
                    .link = new_link(tip.link)};
    tip.link = new_link(tip.link);
    tip.age = 0;
    branch_points_.push_back({tip.position});
    if (keeps_forks_) {
        forks_.push_back({tip.direction, generation_of(parent) + 1});
    }
    tips_.push_back(child);
}

void Colony::move(const Action& action, std::int32_t step) {
    Tip& tip = tips_[action.tip];
    const Vector3 to = tip.position + action.distance * action.direction;
    gyration_.add(tip.position - origin_, action.direction, action.distance);
    links_[tip.link].length += action.distance;
    tip.segment = hyphae_.add({tip.position, to, tip.segment, tip.link, step}, action.tip);
    tip.position = to;
    tip.direction = action.direction;
    tip.length += action.distance;
}

template <class Self, class Visit>
void Colony::for_each_column(Self& colony, const Visit& visit) {
    visit("tips/position", colony.tips_, &Tip::position);
    visit("tips/direction", colony.tips_, &Tip::direction);
    visit("tips/length", colony.tips_, &Tip::length);
    visit("tips/segment", colony.tips_, &Tip::segment);
    visit("tips/link", colony.tips_, &Tip::link);
    visit("tips/age", colony.tips_, &Tip::age);
    visit("branch_points", colony.branch_points_, &BranchPoint::position);
    if (colony.keeps_forks_) {
        visit("forks/heading", colony.forks_, &Fork::heading);
        visit("forks/generation", colony.forks_, &Fork::generation);
    }
    visit("links/parent", colony.links_, &Link::parent);
    visit("links/length", colony.links_, &Link::length);
}

void Colony::save(StateWriter& state) const {
    for_each_column(*this, [&](const char* name, const auto& records, auto member) {
        const IndexRange mine = ranks_.share_of(std::ssize(records));
        const std::vector<std::int64_t> ids = ids_in(mine);
        save_column(state, name, std::span(records).subspan(mine.begin, mine.size()), member,
                    {std::ssize(records), ids});
    });
    state.write("moments", Array::view<double>(gyration_.moments), Replicated{});
    hyphae_.save(state);
}

void Colony::load(StateReader& state) {
    for_each_column(*this, [&](const char* name, auto& records, auto member) {
        const std::vector<std::int64_t> ids = ids_in({0, state.row_count(name)});
        load_column(state, name, records, member, {std::ssize(ids), ids});
    });
    state.read<double>("moments", gyration_.moments, Replicated{});
    hyphae_.load(state);
}

}  // namespace morphogen::mycelium
