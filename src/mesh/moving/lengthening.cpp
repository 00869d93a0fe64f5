#include "mesh/moving/lengthening.hpp"

#include "core/error.hpp"
#include "mesh/moving/cells.hpp"

namespace morphogen {
namespace {

/// The nodes in order from an end, up to the other end or to a branching.
std::vector<int> walk_from(const Connections& connections, int end) {
    std::vector<int> path{end, connections.neighbours(end).front()};
    while (connections.cells_at(path.back()).size() == 2) {
        const std::vector<int> both = connections.neighbours(path.back());
        path.push_back(both.front() == path[path.size() - 2] ? both.back() : both.front());
    }
    return path;
}

void find_velocities(const std::vector<int>& path, std::span<const Point> points,
                     std::span<const double> rates, std::vector<Point>& velocities) {
    // The velocity at a share of the way from the node before `step` to that at `step`.
    const auto velocity_at = [&](std::size_t step, double share) {
        const int from = path[step - 1];
        const int to = path[step];
        const double mean_rate = rates[from] + share / 2 * (rates[to] - rates[from]);
        return velocities[from] + share * mean_rate * (points[to] - points[from]);
    };
    std::vector<double> distances(path.size());
    for (std::size_t step = 1; step < path.size(); ++step) {
        velocities[path[step]] = velocity_at(step, 1);
        distances[step] = distances[step - 1] + norm(points[path[step]] - points[path[step - 1]]);
    }
    const double half = distances.back() / 2;
    const std::size_t step =
        std::lower_bound(distances.begin() + 1, distances.end(), half) - distances.begin();
    const Point of_middle =
        velocity_at(step, (half - distances[step - 1]) / (distances[step] - distances[step - 1]));
    for (const int node : path) {
        velocities[node] = velocities[node] - of_middle;
    }
}

}  // namespace

std::vector<Point> lengthening_velocities(const CellList& line, std::span<const double> rates) {
    const Connections connections(line);
    std::vector<Point> velocities(line.points.size());
    std::vector<bool> is_done(line.points.size());
    const auto is_end = [&](int node) { return connections.cells_at(node).size() == 1; };
    for (int end = 0; line.dimension == 1 && end < std::ssize(line.points); ++end) {
        if (is_done[end] || !is_end(end)) {
            continue;
        }
        const std::vector<int> path = walk_from(connections, end);
        find_velocities(path, line.points, rates, velocities);
        for (const int node : path) {
            is_done[node] = is_end(path.back());
        }
    }
    if (std::find(is_done.begin(), is_done.end(), false) != is_done.end()) {
        throw InputError("only a line that has two ends and no branches can lengthen locally");
    }
    return velocities;
}

}  // namespace morphogen
