// How a colony is stored: as tables of its tips, branch points and links, each in the order of
// birth.

#include "models/mycelium/colony.hpp"
#include "models/mycelium/columns.hpp"

namespace morphogen::mycelium {

template <class Visit>
void Colony::for_each_tip_column(const Visit& visit) {
    visit("tips/position", &Tip::position);
    visit("tips/direction", &Tip::direction);
    visit("tips/length", &Tip::length);
    visit("tips/segment", &Tip::segment);
    visit("tips/link", &Tip::link);
    visit("tips/age", &Tip::age);
}

template <class Visit>
void Colony::for_each_fork_column(const Visit& visit) const {
    visit("branch_points", &Fork::position);
    if (stores_headings_) {
        visit("forks/heading", &Fork::heading);
        visit("forks/generation", &Fork::generation);
    }
}

std::vector<std::int64_t> Colony::fork_ids() const {
    std::vector<std::int64_t> ids;
    for (std::int64_t place = first_forked_place(); place < std::ssize(tips_); ++place) {
        ids.push_back(deal_.id_at(place) - first_tips_);
    }
    return ids;
}

void Colony::save(StateWriter& state) const {
    std::vector<std::int64_t> ids = deal_.ids_here(tip_count_);
    for_each_tip_column([&](const char* name, auto member) {
        save_column(state, name, tips_, member, {tip_count_, ids});
    });
    ids = fork_ids();
    for_each_fork_column([&](const char* name, auto member) {
        save_column(state, name, std::span(forks_).subspan(first_forked_place()), member,
                    {tip_count_ - first_tips_, ids});
    });
    const std::int64_t link_count = first_link_of(tip_count_);
    const std::vector<Link> links = own_links();
    ids = deal_.ids_here(link_count);
    save_column(state, "links/parent", links, &Link::parent, {link_count, ids});
    save_column(state, "links/length", links, &Link::length, {link_count, ids});
    state.write("moments", Array::view<double>(gyration_.moments), Replicated{});
    hyphae_.save(state);
}

void Colony::load_links(StateReader& state) {
    const std::int64_t link_count = first_link_of(tip_count_);
    std::vector<std::int64_t> ids(tips_.size());
    std::ranges::transform(tips_, ids.begin(), &Tip::link);
    load_column(state, "links/length", tips_, &Tip::link_length, {link_count, ids});

    ids = fork_ids();
    for (std::int64_t& id : ids) {
        id = first_link_of(first_tips_ + id);
    }
    load_column(state, "links/parent", forks_, &Fork::link, {link_count, ids});
    std::ranges::transform(forks_, ids.begin(), &Fork::link);
    load_column(state, "links/length", forks_, &Fork::link_length, {link_count, ids});
}

void Colony::load(StateReader& state) {
    tip_count_ = state.row_count("tips/link");
    std::vector<std::int64_t> ids = deal_.ids_here(tip_count_);
    for_each_tip_column([&](const char* name, auto member) {
        load_column(state, name, tips_, member, {tip_count_, ids});
    });
    ids = fork_ids();
    for_each_fork_column([&](const char* name, auto member) {
        load_column(state, name, forks_, member, {tip_count_ - first_tips_, ids});
    });
    load_links(state);
    forks_.insert(forks_.begin(), first_forked_place(), Fork());
    state.read<double>("moments", gyration_.moments, Replicated{});
    hyphae_.load(state);
}

}  // namespace morphogen::mycelium
