#include "mesh/shapes.hpp"

#include <cmath>
#include <numbers>

#include "mesh/divided/form_share.hpp"

namespace morphogen {
namespace {

/// As a share of the shape's size.
constexpr double closeness = 1e-10;

using Chain = std::vector<int>;

double distance(const Point& first, const Point& second) {
    return std::hypot(first[0] - second[0], first[1] - second[1], first[2] - second[2]);
}

int add_point(CellList& mesh, const Point& point) {
    mesh.points.push_back(point);
    return static_cast<int>(mesh.points.size()) - 1;
}

/// Fills the gap between two chains of nodes with triangles, taking the shorter diagonal each time.
/// They turn anticlockwise if `left` is on the left, looking along the chains.
void stitch(CellList& mesh, const Chain& left, const Chain& right) {
    const auto gap = [&](int first, int second) {
        return distance(mesh.points[first], mesh.points[second]);
    };
    for (std::size_t l = 0, r = 0; l + 1 < left.size() || r + 1 < right.size();) {
        const bool step_left =
            r + 1 == right.size() ||
            (l + 1 < left.size() &&
             gap(left[l + 1], right[r]) < gap(left[l], right[r + 1]) * (1 - closeness));
        mesh.corners.insert(mesh.corners.end(),
                            {left[l], right[r], step_left ? left[l + 1] : right[r + 1]});
        ++(step_left ? l : r);
    }
}

/// Adds the mirror image in x = 0, so that the mesh cannot favour one side of a pattern.
void add_mirror_image(CellList& mesh) {
    std::vector<int> image(mesh.points.size());
    for (std::size_t node = 0; node < image.size(); ++node) {
        const auto [x, y, z] = mesh.points[node];
        image[node] = x == 0 ? static_cast<int>(node) : add_point(mesh, {-x, y, z});
    }
    const std::vector<int> original = mesh.corners;
    for (std::size_t first = 0; first < original.size(); first += 3) {
        for (const std::size_t corner : {first, first + 2, first + 1}) {
            mesh.corners.push_back(image[original[corner]]);
        }
    }
}

/// The part x <= 0 of a shape that stands on y = `bottom`, as upright columns of nodes.
/// `height_at` takes the share of the way from the left edge to the axis.
CellList left_half(double half_width, int gaps, double bottom,
                   const std::function<double(double)>& height_at) {
    CellList mesh{.dimension = 2, .points = {}, .corners = {}};
    Chain previous;
    for (int column = 0; column <= gaps; ++column) {
        const double x = half_width * (column - gaps) / gaps;
        const double height = height_at(1.0 * column / gaps);
        const int pieces =
            static_cast<int>(std::ceil(height * gaps / half_width * (1 - closeness)));
        Chain chain{add_point(mesh, {x, bottom, 0})};
        for (int piece = 1; piece <= pieces; ++piece) {
            chain.push_back(add_point(mesh, {x, bottom + height * piece / pieces, 0}));
        }
        if (column > 0) {
            stitch(mesh, previous, chain);
        }
        previous = std::move(chain);
    }
    return mesh;
}

CellList disc_mesh(double radius, int rings) {
    CellList mesh{.dimension = 2, .points = {{0, 0, 0}}, .corners = {}};
    for (int ring = 1; ring <= rings; ++ring) {
        for (int node = 0; node < 6 * ring; ++node) {
            const double angle = std::numbers::pi * node / (3 * ring);
            const double reach = radius * ring / rings;
            add_point(mesh, {reach * std::cos(angle), reach * std::sin(angle), 0});
        }
    }
    const auto arc = [](int ring, int sixth) {
        Chain chain;
        for (int node = sixth * ring; node <= (sixth + 1) * ring; ++node) {
            chain.push_back(ring == 0 ? 0 : 1 + 3 * ring * (ring - 1) + node % (6 * ring));
        }
        return chain;
    };
    for (int ring = 1; ring <= rings; ++ring) {
        for (int sixth = 0; sixth < 6; ++sixth) {
            stitch(mesh, arc(ring - 1, sixth), arc(ring, sixth));
        }
    }
    return mesh;
}

/// Sets the size of a flat shape with `gaps` cells from its edge to its axis, and returns how many
/// the coarse mesh has.
int plan_refinement(MeshRecipe& geometry, double gaps,
                    const std::function<double(double)>& nodes_for) {
    geometry.dimension = 2;
    for (; gaps > 8 && nodes_for(gaps) > largest_coarse_mesh; gaps /= 2) {
        ++geometry.refinements;
    }
    geometry.node_estimate = nodes_for(std::ldexp(std::ceil(gaps), geometry.refinements));
    return static_cast<int>(std::ceil(gaps));
}

/// The points where a x + b y = c, with a, b and c scaled to the shape's size.
NamedPart line(std::string name, double a, double b, double c) {
    return {std::move(name), [=](const Point& point, std::int64_t) {
                return std::abs(a * point[0] + b * point[1] - c) < closeness;
            }};
}

/// A half circle of nodes round the y axis, or a single node if it has no pieces.
struct Arch {
    double radius = 0;
    double y = 0;
    int pieces = 0;
    std::int64_t first_node = 0;
    std::int64_t first_cell = 0;  ///< of those between it and the next arch
};

/// They are evenly spaced along the ellipse of the dome's rim.
std::vector<Arch> dome_arches(double radius, double depth, double edge) {
    constexpr int samples = 4096;
    const auto on_rim = [&](double sample) {
        const double angle = std::numbers::pi * sample / samples;
        return Point{radius * std::sin(angle), depth * std::cos(angle), 0};
    };
    std::vector<double> lengths{0};
    for (int sample = 0; sample < samples; ++sample) {
        lengths.push_back(lengths.back() + distance(on_rim(sample), on_rim(sample + 1)));
    }
    const int gaps = 2 * static_cast<int>(std::ceil(lengths.back() / (std::sqrt(3) * edge)));

    std::vector<Arch> arches{{.y = depth}};
    const auto add_arch = [&](double reach, double y, int pieces) {
        const Arch before = arches.back();
        arches.push_back({reach, y, pieces, before.first_node + before.pieces + 1,
                          before.first_cell + before.pieces + pieces});
    };
    for (int arch = 1; arch < gaps; ++arch) {
        const double length = lengths.back() * arch / gaps;
        const auto after = std::upper_bound(lengths.begin(), lengths.end(), length);
        const auto [reach, y, z] =
            on_rim(after - lengths.begin() - (*after - length) / (*after - after[-1]));
        // Odd and even counts by turns stagger the nodes along the top.
        const int parity = arch % 2;
        const int pairs =
            static_cast<int>(std::round((std::numbers::pi * reach / edge - parity) / 2));
        add_arch(reach, y, std::max(2, 2 * pairs + parity));
    }
    add_arch(0, -depth, 0);
    return arches;
}

CellList stitched_arches(std::span<const Arch> arches) {
    CellList mesh{.dimension = 2, .points = {}, .corners = {}};
    Chain previous;
    for (const Arch& arch : arches) {
        Chain chain;
        for (int node = 0; node < arch.pieces; ++node) {
            const double angle = std::numbers::pi * node / arch.pieces;
            chain.push_back(add_point(
                mesh, {-arch.radius * std::cos(angle), arch.y, arch.radius * std::sin(angle)}));
        }
        chain.push_back(add_point(mesh, {arch.radius, arch.y, 0}));
        if (!previous.empty()) {
            stitch(mesh, previous, chain);
        }
        previous = std::move(chain);
    }
    return mesh;
}

}  // namespace

NamedPart any_of(std::string name, std::vector<NamedPart> parts) {
    return {std::move(name), [parts = std::move(parts)](const Point& point, std::int64_t id) {
                return std::any_of(parts.begin(), parts.end(),
                                   [&](const NamedPart& part) { return part.holds(point, id); });
            }};
}

CellList dome_mesh(double radius, double depth, double edge) {
    return stitched_arches(dome_arches(radius, depth, edge));
}

FormShare dome_share(double radius, double depth, double edge, const Communicator& ranks) {
    const std::vector<Arch> arches = dome_arches(radius, depth, edge);
    FormShare share{arches.back().first_node + 1, arches.back().first_cell};
    const IndexRange nodes = ranks.share_of(share.total_nodes);
    const IndexRange cells = ranks.share_of(share.total_cells);
    const auto first = std::ranges::partition_point(arches,
                                                    [&](const Arch& arch) {
                                                        return arch.first_node <= nodes.begin &&
                                                               arch.first_cell <= cells.begin;
                                                    }) -
                       1;
    const auto last = std::partition_point(first, arches.end() - 1, [&](const Arch& arch) {
        return arch.first_node < nodes.end || arch.first_cell < cells.end;
    });
    const CellList band = stitched_arches({first, last + 1});
    for (std::int64_t node = nodes.begin; node < nodes.end; ++node) {
        share.points.push_back(band.points[node - first->first_node]);
    }
    for (std::int64_t corner = 3 * cells.begin; corner < 3 * cells.end; ++corner) {
        share.corners.push_back(first->first_node + band.corners[corner - 3 * first->first_cell]);
    }
    return share;
}

MeshRecipe rectangle_geometry(double width, double height, std::int64_t cells) {
    MeshRecipe geometry;
    const int gaps = plan_refinement(geometry, static_cast<double>(cells) / 2, [=](double count) {
        return (2 * count + 1) * (2 * count * height / width + 2);
    });
    geometry.row_length = RowLength::longest;
    geometry.coarse_mesh = [=] {
        CellList mesh = left_half(width / 2, gaps, -height / 2, [=](double) { return height; });
        add_mirror_image(mesh);
        return mesh;
    };
    const NamedPart left = line("left", 2 / width, 0, -1);
    const NamedPart right = line("right", 2 / width, 0, 1);
    const NamedPart bottom = line("bottom", 0, 2 / height, -1);
    const NamedPart top = line("top", 0, 2 / height, 1);
    geometry.places = {any_of("boundary", {left, right, bottom, top}),
                       left,
                       right,
                       bottom,
                       top,
                       any_of("ends", {left, right}),
                       line("centre", 2 / width, 0, 0)};
    return geometry;
}

MeshRecipe triangle_geometry(double width, double height, bool half, std::int64_t cells) {
    MeshRecipe geometry;
    const int gaps = plan_refinement(geometry, static_cast<double>(cells) / 2, [=](double count) {
        return (half ? 1 : 2) * count * (count * height / width + 1.5);
    });
    geometry.coarse_mesh = [=] {
        CellList mesh =
            left_half(width / 2, gaps, -height, [=](double share) { return height * share; });
        if (!half) {
            add_mirror_image(mesh);
        }
        return mesh;
    };
    const NamedPart left = line("left", 2 / width, -1 / height, 0);
    const NamedPart centre = line("centre", 2 / width, 0, 0);
    const NamedPart right =
        half ? NamedPart{"right", centre.holds} : line("right", 2 / width, 1 / height, 0);
    const NamedPart base = line("base", 0, 1 / height, -1);
    geometry.places = {any_of("boundary", {left, right, base}),
                       half ? any_of("sides", {left}) : any_of("sides", {left, right}),
                       left,
                       right,
                       base,
                       centre};
    return geometry;
}

MeshRecipe disc_geometry(double radius, std::int64_t cells) {
    MeshRecipe geometry;
    const int rings = plan_refinement(geometry, static_cast<double>(cells) / 2,
                                      [](double count) { return 1 + 3 * count * (count + 1); });
    geometry.coarse_mesh = [=] { return disc_mesh(radius, rings); };
    const auto reach = [=](const Point& point) { return distance(point, {}) / radius; };
    const auto on_rim = [=](const Point& point, std::int64_t /*id*/ = 0) {
        return reach(point) > 1 - closeness;
    };
    geometry.midpoint = [=](const Point& first, const Point& second) {
        const Point middle = halfway(first, second);
        const double factor = on_rim(first) && on_rim(second) ? 1 / reach(middle) : 1;
        return Point{factor * middle[0], factor * middle[1], 0};
    };
    geometry.places = {
        {"boundary", on_rim}, {"rim", on_rim}, {"centre", [=](const Point& point, std::int64_t) {
                                                    return reach(point) < closeness;
                                                }}};
    return geometry;
}

}  // namespace morphogen
