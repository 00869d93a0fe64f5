#include "models/mycelium/held_cells.hpp"

#include "core/messages/deal.hpp"
#include "core/messages/deliver.hpp"

namespace morphogen::mycelium {
namespace {

/// `items` has one for each source.
template <class Item>
std::vector<Item> to_holders(std::span<const Item> items, std::span<const Source> sources,
                             const Cells& all, const Communicator& ranks) {
    std::vector<std::vector<Item>> outgoing(ranks.size());
    for (std::size_t index = 0; index < items.size(); ++index) {
        const IndexRange holders = all.holders_of(sources[index].cell);
        for (std::int64_t rank = holders.begin; rank < holders.end; ++rank) {
            outgoing[rank].push_back(items[index]);
        }
    }
    return deliver(std::move(outgoing), ranks);
}

/// Those of one block come from one rank, and in order, so only the blocks need sorting.
std::vector<IndexRange> runs_in_order(std::span<const Source> sources) {
    std::vector<IndexRange> runs;
    const auto block_at = [&](std::int64_t index) { return sources[index].number / Deal::block; };
    for (std::int64_t index = 0; index < std::ssize(sources); ++index) {
        if (index == 0 || block_at(index) != block_at(index - 1)) {
            runs.push_back({index, index});
        }
        ++runs.back().end;
    }
    std::ranges::sort(runs, {}, [&](const IndexRange& run) { return block_at(run.begin); });
    return runs;
}

}  // namespace

void HeldCells::collect(const Cells& all, std::span<const Source> given,
                        std::span<const Vector3> given_headings, bool with_headings,
                        const Communicator& ranks) {
    make_room(all, ranks.rank(), with_headings);
    if (ranks.size() == 1) {
        sort_into_cells(given, given_headings);
        return;
    }
    const std::vector<Source> arrived = to_holders(given, given, all, ranks);
    sort_into_cells(arrived, with_headings ? to_holders(given_headings, given, all, ranks)
                                           : std::vector<Vector3>());
}

void HeldCells::make_room(const Cells& all, int rank, bool with_headings) {
    cells.clear();
    Cell next;
    for (int number = 0; number < all.count(); ++number) {
        if (all.is_held_by(rank, number)) {
            const IndexRange own = all.own_probes(number);
            next = {number,
                    {next.sources.end, next.sources.end + all.sources_in(number)},
                    {next.probes.end, next.probes.end + all.probes_in(number)},
                    {next.probes.end + own.begin, next.probes.end + own.end}};
            cells.push_back(next);
        }
    }
    sources.resize(next.sources.end);
    headings.resize(with_headings ? sources.size() : 0);
    probes.resize(next.probes.end);
}

void HeldCells::sort_into_cells(std::span<const Source> arrived,
                                std::span<const Vector3> their_headings) {
    std::vector<Cell> unfilled = cells;
    for (const IndexRange run : runs_in_order(arrived)) {
        for (std::int64_t index = run.begin; index < run.end; ++index) {
            const Source& source = arrived[index];
            Cell& cell = unfilled[source.cell - cells.front().number];
            if (!headings.empty()) {
                headings[cell.sources.begin] = their_headings[index];
            }
            sources[cell.sources.begin++] = source.position;
            if (source.is_probe != 0) {
                probes[cell.probes.begin++] = {source.position, source.number};
            }
        }
    }
}

void HeldCells::order_with_headings(IndexRange run) {
    std::vector<HeadedSource> headed;
    for (std::int64_t index = run.begin; index < run.end; ++index) {
        headed.push_back({sources[index], headings[index]});
    }
    const IndexRange all{0, run.size()};
    put_in_kd_order(std::span(headed), all, sources_per_leaf, all,
                    [](const HeadedSource& source) -> const Vector3& { return source.position; });
    std::ranges::transform(headed, &sources[run.begin], &HeadedSource::position);
    std::ranges::transform(headed, &headings[run.begin], &HeadedSource::heading);
}

void HeldCells::grow_trees() {
    nodes.clear();
    for (Cell& cell : cells) {
        if (headings.empty()) {
            put_in_kd_order(std::span(sources), cell.sources, sources_per_leaf, cell.sources);
        } else {
            order_with_headings(cell.sources);
        }
        cell.root = nodes.size();
        add_nodes(sources, cell.sources, nodes);
        // Tips that lie close together can share one walk through the tree.
        put_in_kd_order(std::span(probes), cell.probes, TipGroup::size, cell.own_probes,
                        position_of_probe);
    }
}

}  // namespace morphogen::mycelium
