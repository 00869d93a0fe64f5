#include "mesh/moving/form.hpp"

#include <cmath>

#include "core/error.hpp"

namespace morphogen {
namespace {

std::vector<int> gather_corners(const Mesh& mesh) {
    const int per_cell = mesh.corners_per_cell();
    std::vector<std::int64_t> mine;  // each cell's id, and then those of its corners
    for (int cell = 0; cell < mesh.owned_cells; ++cell) {
        mine.push_back(mesh.cell_ids[cell]);
        for (const int node : mesh.cell(cell)) {
            mine.push_back(mesh.node_ids[node]);
        }
    }
    const std::vector<std::int64_t> all = mesh.ranks.gather_to_all(mine);
    std::vector<int> corners(mesh.total_cells * per_cell);
    for (auto cell = all.begin(); cell != all.end(); cell += 1 + per_cell) {
        std::copy_n(cell + 1, per_cell, corners.begin() + *cell * per_cell);
    }
    return corners;
}

}  // namespace

void Form::save(StateWriter& state) const {
    save_points(state, "points", shape.points);
    state.write("corners", Array::view(shape.corners), Replicated{});
    state.write("nodes", Array::view(values), Replicated{});
}

void Form::load(StateReader& state) {
    shape.points = load_points(state, "points");
    shape.corners = state.read_replicated<std::int32_t>("corners");
    values.resize(shape.points.size() * width);
    state.read("nodes", std::span(values), Replicated{});
}

Form gather_form(const Mesh& mesh, const OwnNodes& own, int width) {
    if (mesh.period != Point{}) {
        throw InputError("a periodic mesh cannot change its shape");
    }
    Form whole{
        .shape = {mesh.dimension, std::vector<Point>(mesh.total_nodes), gather_corners(mesh)},
        .width = width,
        .values = std::vector<double>(mesh.total_nodes * width)};
    if (!collect_nodes(mesh, own, whole)) {
        throw RunError("the mesh has a position or a value that is not finite");
    }
    return whole;
}

bool collect_nodes(const Mesh& mesh, const OwnNodes& own, Form& whole) {
    constexpr int heading = 4;  // a node's id and its point, which its row follows
    const std::ptrdiff_t width = whole.width;
    std::vector<double> mine(mesh.owned_nodes * (heading + width));
    auto next = mine.begin();
    for (int node = 0; node < mesh.owned_nodes; ++node) {
        const auto [x, y, z] = own.points[node];
        const std::array<double, heading> start{static_cast<double>(mesh.node_ids[node]), x, y, z};
        next = std::copy(start.begin(), start.end(), next);
        next = std::copy_n(own.values.begin() + node * width, width, next);
    }
    const auto is_finite = [](double number) { return std::isfinite(number); };
    if (!mesh.ranks.all(std::all_of(mine.begin(), mine.end(), is_finite))) {
        return false;
    }
    const std::vector<double> all = mesh.ranks.gather_to_all(mine);
    for (auto report = all.begin(); report != all.end(); report += heading + width) {
        const auto id = static_cast<std::size_t>(report[0]);
        whole.shape.points[id] = {report[1], report[2], report[3]};
        std::copy_n(report + heading, width, whole.row(id).begin());
    }
    return true;
}

std::vector<double> local_values(const Form& whole, const Mesh& mesh) {
    std::vector<double> values;
    values.reserve(mesh.node_ids.size() * whole.width);
    for (const std::int64_t id : mesh.node_ids) {
        const auto row = whole.row(id);
        values.insert(values.end(), row.begin(), row.end());
    }
    return values;
}

void save_points(StateWriter& state, const std::string& name, const std::vector<Point>& points) {
    const std::span coordinates(reinterpret_cast<const double*>(points.data()), 3 * points.size());
    state.write(name, Array::view(coordinates), Replicated{});
}

std::vector<Point> load_points(StateReader& state, const std::string& name) {
    std::vector<Point> points(state.row_count(name) / 3);
    state.read(name, std::span(reinterpret_cast<double*>(points.data()), 3 * points.size()),
               Replicated{});
    return points;
}

}  // namespace morphogen
