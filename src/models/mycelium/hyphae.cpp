#include "models/mycelium/hyphae.hpp"

#include <algorithm>

#include "core/messages/deal.hpp"
#include "models/mycelium/columns.hpp"

namespace morphogen::mycelium {
namespace {

template <class Visit>
void for_each_column(const Visit& visit) {
    visit("segments/from", &Segment::from);
    visit("segments/to", &Segment::to);
    visit("segments/follows", &Segment::follows);
    visit("segments/link", &Segment::link);
    visit("segments/birth_step", &Segment::birth_step);
}

MeshPiece lines_of(const BigVector<Segment>& segments, std::int64_t total) {
    const Array cell_ids = column_of(segments, &Segment::id);
    const auto owned = cell_ids.as<std::int64_t>();
    std::vector<std::int64_t> point_ids(owned.begin(), owned.end());
    std::vector<double> points;
    std::vector<std::int32_t> cells;
    points.reserve(6 * owned.size());  // room for ghosts costs nothing until it is used
    cells.reserve(2 * owned.size());
    const auto add_point = [&](const Vector3& at) {
        points.insert(points.end(), {at.x, at.y, at.z});
    };
    for (const Segment& segment : segments) {
        add_point(segment.to);
    }
    std::int32_t end = 0;
    for (const Segment& segment : segments) {
        auto start = std::ranges::lower_bound(owned, segment.follows) - owned.begin();
        if (owned[start] != segment.follows) {
            start = std::ssize(point_ids);
            point_ids.push_back(segment.follows);
            add_point(segment.from);
        }
        cells.insert(cells.end(), {static_cast<std::int32_t>(start), end++});
    }
    return {.total_points = total,
            .total_cells = total,
            .points_per_cell = 2,
            .owned_points = std::ssize(owned),
            .point_ids = Array::own(std::move(point_ids)),
            .points = Array::own(std::move(points)),
            .cell_ids = cell_ids,
            .cells = Array::own(std::move(cells))};
}

}  // namespace

Snapshot Hyphae::picture(const Settings& settings,
                         std::span<const std::int32_t> link_orders) const {
    std::vector<std::int32_t> stages;
    std::vector<std::int32_t> orders =
        Deal(ranks_).look_up(link_orders, column_of(mine_, &Segment::link).as<std::int32_t>());
    stages.reserve(mine_.size());
    for (const Segment& segment : mine_) {
        stages.push_back(1 + settings.stage_of(segment.birth_step));
    }
    return {lines_of(mine_, count_),
            {{"birth_step", column_of(mine_, &Segment::birth_step), Field::On::cells},
             {"stage", Array::own(std::move(stages)), Field::On::cells},
             {"order", Array::own(std::move(orders)), Field::On::cells}}};
}

void Hyphae::save(StateWriter& state) const {
    const Array ids = column_of(mine_, &Segment::id);
    for_each_column([&](const char* name, auto member) {
        save_column(state, name, mine_, member, {count_, ids.as<std::int64_t>()});
    });
}

void Hyphae::load(StateReader& state) {
    count_ = state.row_count("segments/link");
    const std::vector<std::int64_t> ids = ids_in(ranks_.share_of(count_));
    for_each_column([&](const char* name, auto member) {
        load_column(state, name, mine_, member, {count_, ids});
    });
    for (std::size_t index = 0; index < ids.size(); ++index) {
        mine_[index].id = ids[index];
    }
}

}  // namespace morphogen::mycelium
