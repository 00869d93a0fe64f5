#include "mesh/lines/line_drawing.hpp"

namespace morphogen {

Snapshot LineDrawing::take_snapshot(const Communicator& ranks) {
    const std::int64_t points = std::ssize(points_) / 3;
    const std::int64_t lines = std::ssize(ends_) / 2;
    const std::int64_t shown = ranks.is_root() ? 1 : 0;
    const auto share_of = [&](auto& values) {
        values.resize(shown * values.size());
        return Array::own(std::move(values));
    };
    Snapshot snapshot{MeshPiece{.total_points = points,
                                .total_cells = lines,
                                .owned_points = shown * points,
                                .point_ids = Array::own(ids_in({0, shown * points})),
                                .points = share_of(points_),
                                .cell_ids = Array::own(ids_in({0, shown * lines})),
                                .cells = share_of(ends_)},
                      {}};
    for (auto& [name, values] : fields_) {
        snapshot.fields.push_back({name, share_of(values)});
    }
    return snapshot;
}

}  // namespace morphogen
