#include "fem/partition.hpp"

#include <tuple>

namespace morphogen {
namespace {

struct CellCentre {
    Point point;
    int cell;
};

void bisect(std::vector<CellCentre>& centres, int parts, int first_part, int end_part) {
    if (end_part - first_part < 2) {
        return;
    }
    const auto start_of = [&](int part) {
        return centres.begin() + even_share(std::ssize(centres), parts, part).begin;
    };
    std::vector<Point> points;
    std::transform(start_of(first_part), start_of(end_part), std::back_inserter(points),
                   [](const CellCentre& centre) { return centre.point; });
    const int axis = longest_axis(points);
    std::sort(start_of(first_part), start_of(end_part), [&](const auto& first, const auto& second) {
        return std::tie(first.point[axis], first.cell) < std::tie(second.point[axis], second.cell);
    });
    const int middle_part = (first_part + end_part) / 2;
    bisect(centres, parts, first_part, middle_part);
    bisect(centres, parts, middle_part, end_part);
}

}  // namespace

int longest_axis(std::span<const Point> points) {
    Point spread{};
    for (int axis = 0; axis < 3 && !points.empty(); ++axis) {
        const auto [low, high] = std::minmax_element(
            points.begin(), points.end(),
            [&](const Point& first, const Point& second) { return first[axis] < second[axis]; });
        spread[axis] = (*high)[axis] - (*low)[axis];
    }
    return static_cast<int>(std::max_element(spread.begin(), spread.end()) - spread.begin());
}

std::vector<int> partition_cells(const CellList& mesh, int parts) {
    const int corners = mesh.dimension + 1;
    std::vector<CellCentre> centres(mesh.corners.size() / corners);
    for (int cell = 0; cell < std::ssize(centres); ++cell) {
        centres[cell].cell = cell;
        for (int corner = 0; corner < corners; ++corner) {
            for (int axis = 0; axis < 3; ++axis) {
                centres[cell].point[axis] +=
                    mesh.points[mesh.corners[cell * corners + corner]][axis];
            }
        }
    }
    bisect(centres, parts, 0, parts);
    std::vector<int> order(centres.size());
    std::transform(centres.begin(), centres.end(), order.begin(),
                   [](const CellCentre& centre) { return centre.cell; });
    return order;
}

}  // namespace morphogen
