#include "mesh/moving/orientation.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/error.hpp"
#include "mesh/moving/cells.hpp"

namespace morphogen {
namespace {

/// Relative. Mesh files often have single precision.
constexpr double negligible = 1e-6;

[[noreturn]] void refuse(const std::string& origin, const char* cause, const Point& place) {
    throw InputError(fmt::format("{}: {} at ({:.6g}, {:.6g}, {:.6g})", origin, cause, place.x,
                                 place.y, place.z));
}

/// Whether the triangles at a node can all be reached from one another across its edges.
bool is_one_fan(const Connections& connections, int node) {
    std::vector<int> reached{connections.cells_at(node).front()};
    for (std::size_t next = 0; next < reached.size(); ++next) {
        for (const int corner : corners_of(connections.shape(), reached[next])) {
            for (const int cell : connections.cells_on_edge(node, corner)) {
                if (corner != node && std::count(reached.begin(), reached.end(), cell) == 0) {
                    reached.push_back(cell);
                }
            }
        }
    }
    return reached.size() == connections.cells_at(node).size();
}

/// Null if there is nothing wrong at the node.
const char* curve_fault(const Connections& connections, int node) {
    const std::size_t segments = connections.cells_at(node).size();
    if (connections.shape().points[node].z != 0) {
        return "a moving curve must lie in the x-y plane, and this one leaves it";
    }
    if (segments > 2) {
        return "a moving curve must not branch, and this one does";
    }
    return connections.neighbours(node).size() < segments ? "two segments join the same nodes"
                                                          : nullptr;
}

const char* surface_fault(const Connections& connections, int node) {
    for (const int neighbour : connections.neighbours(node)) {
        if (connections.cells_on_edge(node, neighbour).size() > 2) {
            return "a moving surface must not branch, and more than two triangles share an edge";
        }
    }
    return is_one_fan(connections, node) ? nullptr
                                         : "parts of a moving surface touch in a single node";
}

void require_manifold(const Connections& connections, const std::string& origin) {
    const CellList& shape = connections.shape();
    for (int node = 0; node < std::ssize(shape.points); ++node) {
        if (connections.cells_at(node).empty()) {
            refuse(origin, "a node belongs to no cell", shape.points[node]);
        }
        const auto find_fault = shape.dimension == 1 ? curve_fault : surface_fault;
        if (const char* fault = find_fault(connections, node)) {
            refuse(origin, fault, shape.points[node]);
        }
    }
    for (int cell = 0; cell < count_cells(shape); ++cell) {
        if (!(cell_size(shape.points, corners_of(shape, cell)) > 0)) {
            refuse(origin, "a cell has no size", shape.points[corners_of(shape, cell)[0]]);
        }
    }
}

void turn_over(CellList& shape, int cell) {
    const auto corners = corners_of(shape, cell);
    std::swap(corners[shape.dimension - 1], corners[shape.dimension]);
}

struct Adjacent {
    int cell;
    bool agrees;  ///< whether it faces the same way
};

std::vector<Adjacent> adjacent_cells(const Connections& connections, int cell) {
    const CellList& shape = connections.shape();
    const auto corners = corners_of(shape, cell);
    std::vector<Adjacent> found;
    for (int corner = 0; corner <= shape.dimension; ++corner) {
        const int from = corners[corner];
        const int to = shape.dimension == 1 ? from : corners[(corner + 1) % 3];
        for (const int other : connections.cells_on_edge(from, to)) {
            const auto theirs = corners_of(shape, other);
            const auto place = std::find(theirs.begin(), theirs.end(), from) - theirs.begin();
            // One segment starts where the other ends; triangles pass along an edge both ways.
            const bool agrees =
                shape.dimension == 1 ? place != corner : theirs[(place + 1) % 3] != to;
            if (other != cell) {
                found.push_back({other, agrees});
            }
        }
    }
    return found;
}

/// Turns the cells that are connected to `first` to face as it does, and returns them.
std::vector<int> align_piece(CellList& shape, const Connections& connections, int first,
                             std::vector<bool>& is_aligned, const std::string& origin) {
    std::vector<int> piece{first};
    is_aligned[first] = true;
    for (std::size_t next = 0; next < piece.size(); ++next) {
        for (const auto [cell, agrees] : adjacent_cells(connections, piece[next])) {
            if (is_aligned[cell] && !agrees) {
                refuse(origin, "the surface has no outside: like a Moebius strip, it is twisted",
                       shape.points[corners_of(shape, cell)[0]]);
            }
            if (!agrees) {
                turn_over(shape, cell);
            }
            if (!is_aligned[cell]) {
                is_aligned[cell] = true;
                piece.push_back(cell);
            }
        }
    }
    return piece;
}

Point middle_of(const CellList& shape, int cell) {
    Point sum{};
    for (const int node : corners_of(shape, cell)) {
        sum = sum + shape.points[node];
    }
    return sum / (shape.dimension + 1);
}

bool faces_outwards(const CellList& shape, const std::vector<int>& piece) {
    double size = 0;
    Point moment{};
    Point facing{};
    for (const int cell : piece) {
        const Point normal = cell_normal(shape.points, corners_of(shape, cell));
        size += norm(normal);
        moment = moment + norm(normal) * middle_of(shape, cell);
        facing = facing + normal;
    }
    double outwards = 0;  // for a closed piece, a multiple of what it encloses
    double scale = 0;
    for (const int cell : piece) {
        const Point normal = cell_normal(shape.points, corners_of(shape, cell));
        const Point offset = middle_of(shape, cell) - moment / size;
        outwards += dot(normal, offset);
        scale += norm(normal) * norm(offset);
    }
    if (piece.size() > 1 && std::abs(outwards) > negligible * scale) {
        return outwards > 0;
    }
    for (const double component : {facing.z, facing.y}) {
        if (std::abs(component) > negligible * size) {
            return component > 0;
        }
    }
    return facing.x > 0;
}

}  // namespace

void turn_outwards(CellList& shape, const std::string& origin) {
    if (shape.dimension > 2) {
        throw InputError(fmt::format(
            "{}: only a curve or a surface can move along its normal, and this mesh is a solid",
            origin));
    }
    const Connections connections(shape);
    require_manifold(connections, origin);
    std::vector<bool> is_aligned(count_cells(shape));
    for (int first = 0; first < count_cells(shape); ++first) {
        if (is_aligned[first]) {
            continue;
        }
        const std::vector<int> piece = align_piece(shape, connections, first, is_aligned, origin);
        if (!faces_outwards(shape, piece)) {
            for (const int cell : piece) {
                turn_over(shape, cell);
            }
        }
    }
}

}  // namespace morphogen
