#include "models/mycelium/colony.hpp"

#include "core/messages/deliver.hpp"
#include "core/messages/exact_sums.hpp"

namespace morphogen::mycelium {

Colony::Colony(const std::vector<Start>& starts, const Rules& rules, const Communicator& ranks)
    : deal_(ranks),
      origin_(starts.front().position),
      first_tips_(std::ssize(starts)),
      tip_count_(first_tips_),
      stores_headings_(rules.settings().needs_forks()),
      hyphae_(ranks),
      crossings_(ranks),
      sensor_(ranks) {
    for (const std::int64_t id : deal_.ids_here(first_tips_)) {
        const auto& [position, direction] = starts[id];
        const auto link = static_cast<std::int32_t>(id);
        tips_.push_back({.position = position,
                         .direction = direction.value_or(rules.random_direction(link)),
                         .segment = id,
                         .link = link});
        hyphae_.add({.from = position, .to = position, .follows = id, .link = link, .id = id});
    }
    forks_.resize(tips_.size());
    hyphae_.count_more(first_tips_);
}

std::int32_t Colony::first_link_of(std::int64_t tip) const {
    return static_cast<std::int32_t>(first_tips_ + 2 * (tip - first_tips_));
}

void Colony::list_sources(const Rules& rules, BigVector<Source>& sources) const {
    sources.clear();
    const auto id_at = [&](std::int64_t place) {
        return static_cast<std::int32_t>(deal_.id_at(place));
    };
    for (std::int64_t place = 0; place < std::ssize(tips_); ++place) {
        sources.push_back({tips_[place].position, id_at(place), rules.may_act(tips_[place])});
    }
    for (std::int64_t place = first_forked_place(); place < std::ssize(forks_); ++place) {
        sources.push_back({forks_[place].position, Source::first_branch_point + id_at(place)});
    }
}

void Colony::list_headings(BigVector<Vector3>& headings) const {
    std::ranges::transform(tips_, std::back_inserter(headings), &Tip::direction);
    std::ranges::transform(std::span(forks_).subspan(first_forked_place()),
                           std::back_inserter(headings), &Fork::heading);
}

void Colony::sense_and_decide(const Rules& rules) {
    list_sources(rules, sensor_.sources);
    sensor_.headings.clear();
    if (rules.stage().tropisms.align()) {
        list_headings(sensor_.headings);
    }
    actions_.assign(tips_.size(), {});
    sensor_.sense(rules.senses(tip_count_), [&](std::span<const Sensed> batch) {
        // Tips are stored by birth but sensed by place, so each would keep us waiting for memory.
        for (const Sensed& sensed : batch) {
            const std::int64_t place = deal_.place_of(sensed.tip);
            __builtin_prefetch(&tips_[place].direction);
            __builtin_prefetch(&tips_[place].age);
            __builtin_prefetch(&actions_[place], 1);
        }
        for (const auto& [tip, around] : batch) {
            const std::int64_t place = deal_.place_of(tip);
            actions_[place] = rules.decide(static_cast<std::int32_t>(tip), tips_[place], around);
        }
    });
}

Deeds Colony::count_deeds() {
    const std::int64_t blocks = (tip_count_ + Deal::block - 1) / Deal::block;
    std::vector<int> counts(2 * blocks);
    for (std::int64_t place = 0; place < std::ssize(actions_); ++place) {
        const std::int64_t block = deal_.id_at(place) / Deal::block;
        counts[2 * block] += actions_[place].distance > 0 ? 1 : 0;
        counts[2 * block + 1] += actions_[place].branches ? 1 : 0;
    }
    deal_.ranks().sum_each<int>(counts);
    deeds_before_.assign(1, {});
    for (std::int64_t block = 0; block < blocks; ++block) {
        const Deeds before = deeds_before_.back();
        deeds_before_.push_back(
            {before.moves + counts[2 * block], before.branches + counts[2 * block + 1]});
    }
    return deeds_before_.back();
}

Deeds Colony::plan(const Rules& rules) {
    sense_and_decide(rules);
    const Stage& stage = rules.stage();
    for (std::size_t place = 0; stage.branch_speed != 1 && place < tips_.size(); ++place) {
        if (actions_[place].distance > 0) {
            actions_[place].distance *= std::pow(stage.branch_speed, forks_[place].generation);
        }
    }
    if (!stage.may_cross) {
        crossings_.prevent(actions_, tips_, hyphae_,
                           rules.settings().greatest_speed_until(rules.step()));
    }
    return count_deeds();
}

void Colony::carry_out(const Rules& rules) {
    std::vector<std::vector<Newborn>> newborn(deal_.ranks().size());
    std::vector<std::vector<double>> moments(gyration_.moments.size());
    for (std::int64_t first = 0; first < std::ssize(tips_); first += Deal::block) {
        const std::int64_t block = deal_.id_at(first) / Deal::block;
        std::int64_t segment = hyphae_.count() + deeds_before_[block].moves;
        std::int64_t child = tip_count_ + deeds_before_[block].branches;
        Gyration of_block = block == 0 ? gyration_ : Gyration();
        const std::int64_t end = std::min(first + Deal::block, std::ssize(tips_));
        for (std::int64_t place = first; place < end; ++place) {
            ++tips_[place].age;
            if (actions_[place].branches) {
                newborn[deal_.home_of(child)].push_back(branch(place, child, rules));
                ++child;
            }
            if (actions_[place].distance > 0) {
                move(place, segment++, rules.step(), of_block);
            }
        }
        for (std::size_t moment = 0; moment < moments.size(); ++moment) {
            moments[moment].push_back(of_block.moments[moment]);
        }
    }
    std::ranges::copy(sums_in_any_order(moments, deal_.ranks()), gyration_.moments.begin());
    hyphae_.count_more(deeds_before_.back().moves);
    tip_count_ += deeds_before_.back().branches;
    tips_.resize(deal_.count_here(tip_count_));
    forks_.resize(tips_.size());
    for (const Newborn& one : deliver(std::move(newborn), deal_.ranks())) {
        tips_[deal_.place_of(one.id)] = one.tip;
        forks_[deal_.place_of(one.id)] = one.fork;
    }
}

/// The branch starts where its parent stands before it moves.
Colony::Newborn Colony::branch(std::int64_t place, std::int64_t child, const Rules& rules) {
    Tip& tip = tips_[place];
    const auto parent = static_cast<std::int32_t>(deal_.id_at(place));
    const Newborn newborn{
        child,
        {.position = tip.position,
         .direction = rules.branch_direction(parent, tip.direction),
         .segment = tip.segment,
         .link = first_link_of(child)},
        {tip.position, tip.direction, tip.link_length, tip.link, forks_[place].generation + 1}};
    tip.link = newborn.tip.link + 1;
    tip.link_length = 0;
    tip.age = 0;
    return newborn;
}

void Colony::move(std::int64_t place, std::int64_t segment, std::int32_t step, Gyration& moments) {
    Tip& tip = tips_[place];
    const Action& action = actions_[place];
    const Vector3 to = tip.position + action.distance * action.direction;
    moments.add(tip.position - origin_, action.direction, action.distance);
    hyphae_.add({tip.position, to, tip.segment, tip.link, step, segment});
    tip.segment = segment;
    tip.position = to;
    tip.direction = action.direction;
    tip.length += action.distance;
    tip.link_length += action.distance;
}

/// A link's start is known at the fork where it begins, and its length at the tip or fork that ends
/// it.
std::vector<Link> Colony::own_links() const {
    std::vector<Link> links(deal_.count_here(first_link_of(tip_count_)));
    const auto fill = [&]<class T>(T Link::*member, const auto& list) {
        struct Note {
            std::int32_t link;
            T value;
        };
        std::vector<std::vector<Note>> notes(deal_.ranks().size());
        list([&](std::int32_t link, T value) {
            notes[deal_.home_of(link)].push_back({link, value});
        });
        for (const Note& note : deliver(std::move(notes), deal_.ranks())) {
            links[deal_.place_of(note.link)].*member = note.value;
        }
    };
    fill(&Link::parent, [&](const auto& note) {
        for (std::int64_t place = first_forked_place(); place < std::ssize(forks_); ++place) {
            note(first_link_of(deal_.id_at(place)), forks_[place].link);
            note(first_link_of(deal_.id_at(place)) + 1, forks_[place].link);
        }
    });
    fill(&Link::length, [&](const auto& note) {
        for (const Tip& tip : tips_) {
            note(tip.link, tip.link_length);
        }
        for (const Fork& fork : std::span(forks_).subspan(first_forked_place())) {
            note(fork.link, fork.link_length);
        }
    });
    return links;
}

}  // namespace morphogen::mycelium
