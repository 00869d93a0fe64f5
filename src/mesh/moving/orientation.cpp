#include "mesh/moving/orientation.hpp"

#include <fmt/format.h>

#include <cmath>
#include <set>

#include "core/error.hpp"
#include "core/messages/deliver.hpp"
#include "mesh/moving/cells.hpp"

namespace morphogen {
namespace {

/// Relative. Mesh files often have single precision.
constexpr double negligible = 1e-6;
constexpr const char* twisted = "the surface has no outside: like a Moebius strip, it is twisted";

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

void require_manifold(const DividedForm& form, const Connections& connections,
                      const std::string& origin) {
    const CellList& shape = connections.shape();
    for (int node = 0; node < std::ssize(shape.points); ++node) {
        if (!form.owns_node(node)) {
            continue;
        }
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

/// Cells that are connected among those that one rank holds are a sheet.
struct Sheets {
    std::vector<int> of_cell;
    std::vector<bool> is_turned;  ///< whether each cell was turned to agree with its sheet
    int count = 0;
};

/// Turns the cells of each sheet to face as its first does.
Sheets align_sheets(CellList& shape, const Connections& connections, const std::string& origin) {
    Sheets sheets{std::vector<int>(count_cells(shape), -1), std::vector<bool>(count_cells(shape))};
    for (int first = 0; first < count_cells(shape); ++first) {
        if (sheets.of_cell[first] >= 0) {
            continue;
        }
        sheets.of_cell[first] = sheets.count++;
        std::vector<int> reached{first};
        for (std::size_t next = 0; next < reached.size(); ++next) {
            for (const auto [cell, agrees] : adjacent_cells(connections, reached[next])) {
                if (sheets.of_cell[cell] < 0) {
                    sheets.of_cell[cell] = sheets.of_cell[first];
                    sheets.is_turned[cell] = !agrees;
                    reached.push_back(cell);
                } else if (!agrees) {
                    refuse(origin, twisted, shape.points[corners_of(shape, cell)[0]]);
                }
                if (!agrees) {
                    turn_over(shape, cell);
                }
            }
        }
    }
    return sheets;
}

/// Two ranks' sheets that have a cell in common.
struct Overlap {
    int sheet = 0;
    int other = 0;
    int is_opposite = 0;
    Point place{};
};

/// `sheets` must be numbered over all ranks. Every rank gets all overlaps, which are few.
std::vector<Overlap> find_overlaps(const DividedForm& form, const Sheets& sheets) {
    struct Report {
        std::int64_t cell_id;
        int sheet;
        int is_turned;
    };
    std::vector<std::vector<Report>> reports(form.ranks.size());
    for (int cell = 0; cell < form.cell_count(); ++cell) {
        // Not to the cell's owner, since turning a segment changes that.
        if (const int judge = std::ranges::min(form.holders_of(cell)); judge != form.ranks.rank()) {
            reports[judge].push_back(
                {form.cell_ids[cell], sheets.of_cell[cell], sheets.is_turned[cell] ? 1 : 0});
        }
    }
    std::set<std::array<int, 3>> known;
    std::vector<Overlap> overlaps;
    for (const Report& report : deliver(std::move(reports), form.ranks)) {
        const int cell = place_among(form.cell_ids, report.cell_id);
        const Overlap overlap{sheets.of_cell[cell], report.sheet,
                              sheets.is_turned[cell] ? 1 - report.is_turned : report.is_turned,
                              form.held.shape.points[form.cell(cell)[0]]};
        if (known.insert({overlap.sheet, overlap.other, overlap.is_opposite}).second) {
            overlaps.push_back(overlap);
        }
    }
    return form.ranks.gather_to_all(overlaps);
}

/// The connected piece of the whole form that a sheet belongs to.
struct Belonging {
    int piece = -1;
    bool is_opposite = false;  ///< to the piece's first sheet
};

/// A piece has the number of its first sheet.
std::vector<Belonging> join_sheets(int sheet_count, const std::vector<Overlap>& overlaps,
                                   const std::string& origin) {
    std::vector<std::vector<Overlap>> at_sheet(sheet_count);
    for (const Overlap& overlap : overlaps) {
        at_sheet[overlap.sheet].push_back(overlap);
        at_sheet[overlap.other].push_back(overlap);
    }
    std::vector<Belonging> belongings(sheet_count);
    for (int first = 0; first < sheet_count; ++first) {
        if (belongings[first].piece >= 0) {
            continue;
        }
        belongings[first].piece = first;
        std::vector<int> reached{first};
        for (std::size_t next = 0; next < reached.size(); ++next) {
            const int sheet = reached[next];
            for (const Overlap& overlap : at_sheet[sheet]) {
                const int other = overlap.sheet == sheet ? overlap.other : overlap.sheet;
                const bool is_opposite =
                    belongings[sheet].is_opposite != (overlap.is_opposite == 1);
                if (belongings[other].piece < 0) {
                    belongings[other] = {first, is_opposite};
                    reached.push_back(other);
                } else if (belongings[other].is_opposite != is_opposite) {
                    refuse(origin, twisted, overlap.place);
                }
            }
        }
    }
    return belongings;
}

Point middle_of(const CellList& shape, int cell) {
    Point sum{};
    for (const int node : corners_of(shape, cell)) {
        sum = sum + shape.points[node];
    }
    return sum / (shape.dimension + 1);
}

/// Sums over the cells of a piece. It holds only numbers, so that ranks can add it up as a list.
struct Bearing {
    double cells = 0;
    double size = 0;
    Point moment{};
    Point facing{};
    double outwards = 0;  ///< for a closed piece, a multiple of what it encloses
    double scale = 0;

    bool faces_outwards() const {
        if (cells > 1 && std::abs(outwards) > negligible * scale) {
            return outwards > 0;
        }
        for (const double component : {facing.z, facing.y}) {
            if (std::abs(component) > negligible * size) {
                return component > 0;
            }
        }
        return facing.x > 0;
    }
};

/// Offsets are taken from the centres in `earlier`, if there are any.
std::vector<Bearing> sum_bearings(const DividedForm& form, std::span<const int> piece_of_cell,
                                  int piece_count, std::span<const Bearing> earlier) {
    const CellList& shape = form.held.shape;
    std::vector<Bearing> bearings(piece_count);
    for (int cell = 0; cell < form.cell_count(); ++cell) {
        if (!form.owns_cell(cell)) {
            continue;
        }
        const int piece = piece_of_cell[cell];
        const Point centre =
            earlier.empty() ? Point{} : earlier[piece].moment / earlier[piece].size;
        const Point offset = middle_of(shape, cell) - centre;
        const Point normal = cell_normal(shape.points, form.cell(cell));
        Bearing& sums = bearings[piece];
        sums.cells += 1;
        sums.size += norm(normal);
        sums.moment = sums.moment + norm(normal) * offset;
        sums.facing = sums.facing + normal;
        sums.outwards += dot(normal, offset);
        sums.scale += norm(normal) * norm(offset);
    }
    form.ranks.sum_each(std::span(reinterpret_cast<double*>(bearings.data()),
                                  bearings.size() * (sizeof(Bearing) / sizeof(double))));
    return bearings;
}

}  // namespace

void turn_outwards(DividedForm& form, const std::string& origin) {
    CellList& shape = form.held.shape;
    const Connections connections(shape);
    form.ranks.together([&] { require_manifold(form, connections, origin); });
    Sheets sheets;
    form.ranks.together([&] { sheets = align_sheets(shape, connections, origin); });
    const auto first_sheet = static_cast<int>(form.ranks.sum_before(sheets.count));
    for (int& sheet : sheets.of_cell) {
        sheet += first_sheet;
    }
    const int count = form.ranks.sum(sheets.count);
    const std::vector<Belonging> belongings =
        join_sheets(count, find_overlaps(form, sheets), origin);

    std::vector<int> piece_of_cell(form.cell_count());
    for (int cell = 0; cell < form.cell_count(); ++cell) {
        const auto [piece, is_opposite] = belongings[sheets.of_cell[cell]];
        piece_of_cell[cell] = piece;
        if (is_opposite) {
            turn_over(shape, cell);
        }
    }
    const std::vector<Bearing> about_origin = sum_bearings(form, piece_of_cell, count, {});
    const std::vector<Bearing> bearings = sum_bearings(form, piece_of_cell, count, about_origin);
    for (int cell = 0; cell < form.cell_count(); ++cell) {
        if (!bearings[piece_of_cell[cell]].faces_outwards()) {
            turn_over(shape, cell);
        }
    }
}

}  // namespace morphogen
