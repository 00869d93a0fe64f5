#include "mesh/readers/mesh_file.hpp"

#include <fmt/format.h>

#include <bit>
#include <memory>
#include <set>

#include "core/error.hpp"
#include "core/random.hpp"
#include "core/text.hpp"
#include "data/file_bytes.hpp"
#include "mesh/readers/mesh_formats.hpp"
#include "mesh/readers/periodic_sides.hpp"
#include "mesh/readers/rims.hpp"
#include "mesh/simplex.hpp"

namespace morphogen {
namespace {

using NodeSets = std::map<std::string, std::vector<int>>;

/// Turns what a file says into a checked mesh, numbering the nodes that its cells use.
class MeshMaker {
public:
    explicit MeshMaker(const RawMesh& file) : file_(file) {
        mesh_.dimension = 0;
        for (const RawMesh::Element& element : file.elements) {
            mesh_.dimension = std::max(mesh_.dimension, element.dimension);
        }
        if (mesh_.dimension == 0) {
            throw InputError("it has no segments, triangles or tetrahedra; is it cut short?");
        }
        // Format 2.2 repeats an element for each physical group that it is in.
        std::set<std::array<std::int64_t, 4>> seen;
        for (const RawMesh::Element& element : file.elements) {
            auto corners = element.nodes;
            std::sort(corners.begin(), corners.end());
            if (element.dimension == mesh_.dimension && seen.insert(corners).second) {
                add_cell(element);
            }
        }
    }

    const CellList& mesh() const { return mesh_; }

    /// Without the nodes that no cell uses.
    NodePairs periodic_pairs() const {
        NodePairs pairs;
        for (const auto [first, second] : file_.periodic_pairs) {
            if (node_of_tag_.contains(first) && node_of_tag_.contains(second)) {
                pairs.push_back({node_of_tag_.at(first), node_of_tag_.at(second)});
            }
        }
        return pairs;
    }

    NodeSets named_nodes() const {
        NodeSets sets;
        for (const auto& [group, elements] : file_.group_elements) {
            auto& nodes = sets[name_of(group)];
            for (const std::size_t position : elements) {
                const RawMesh::Element& element = file_.elements[position];
                for (const std::int64_t tag :
                     std::span(element.nodes).first(element.dimension + 1)) {
                    if (const auto node = node_of_tag_.find(tag); node != node_of_tag_.end()) {
                        nodes.push_back(node->second);
                    }
                }
            }
        }
        return sets;
    }

    /// The groups that have a whole element among these nodes, and not just a corner.
    std::set<std::string> names_within(const std::set<int>& nodes) const {
        const auto is_within = [&](std::int64_t tag) {
            return node_of_tag_.contains(tag) && nodes.contains(node_of_tag_.at(tag));
        };
        std::set<std::string> names;
        for (const auto& [group, elements] : file_.group_elements) {
            for (const std::size_t position : elements) {
                const RawMesh::Element& element = file_.elements[position];
                if (std::ranges::all_of(std::span(element.nodes).first(element.dimension + 1),
                                        is_within)) {
                    names.insert(name_of(group));
                }
            }
        }
        return names;
    }

private:
    /// A group without a name is known by its number. Curve 1 and surface 1 are different groups,
    /// and the bare number then goes to the one that is likeliest to be meant as a boundary.
    std::string name_of(const RawMesh::Group& group) const {
        if (const auto name = file_.group_names.find(group); name != file_.group_names.end()) {
            return name->second;
        }
        const auto [dimension, number] = group;
        for (int side = mesh_.dimension - 1; side >= 0 && side != dimension; --side) {
            const RawMesh::Group rival{side, number};
            if (file_.group_elements.contains(rival) && !file_.group_names.contains(rival)) {
                constexpr std::array kinds{"point", "curve", "surface", "volume"};
                return fmt::format("{} {}", kinds.at(dimension), number);
            }
        }
        return std::to_string(number);
    }

    int node_for(std::int64_t tag, const RawMesh::Element& element) {
        const auto [entry, is_new] = node_of_tag_.try_emplace(tag, mesh_.points.size());
        if (is_new) {
            const auto point = file_.nodes.find(tag);
            if (point == file_.nodes.end()) {
                throw InputError(fmt::format("element {} uses node {}, which is not in the file",
                                             element.tag, tag));
            }
            if (!std::isfinite(dot(point->second, point->second))) {
                throw InputError(fmt::format("node {} is not at a finite position", tag));
            }
            mesh_.points.push_back(point->second);
        }
        return entry->second;
    }

    void add_cell(const RawMesh::Element& element) {
        std::array<Point, 4> points{};
        for (int corner = 0; corner <= mesh_.dimension; ++corner) {
            mesh_.corners.push_back(node_for(element.nodes[corner], element));
            points[corner] = mesh_.points[mesh_.corners.back()];
        }
        const bool is_sound = with_dimension(mesh_.dimension, [&](auto dimension) {
            std::array<Point, dimension()> edges{};
            double longest = 0;
            for (int edge = 0; edge < dimension(); ++edge) {
                edges[edge] = points[edge + 1] - points[0];
                longest = std::max(longest, norm(edges[edge]));
            }
            return Simplex<dimension()>(edges).size > 1e-12 * std::pow(longest, dimension());
        });
        if (!is_sound) {
            constexpr std::array measures{"length", "area", "volume"};
            throw InputError(fmt::format("element {} is degenerate: it has no {}", element.tag,
                                         measures.at(mesh_.dimension - 1)));
        }
    }

    const RawMesh& file_;
    CellList mesh_;
    std::unordered_map<std::int64_t, int> node_of_tag_;
};

/// All that is taken from a file, on the root.
struct FileContent {
    CellList mesh;
    NodeSets sets;
    Point period{};
    std::int64_t seam_cells = 0;
    std::optional<std::array<Point, 2>> frame{};
    std::vector<std::string> warnings{};
};

void warn_of_unjoined_pieces(FileContent& content) {
    const std::vector<int> nodes = unjoined_nodes(content.mesh);
    if (!nodes.empty()) {
        const Point& example = content.mesh.points[nodes.front()];
        content.warnings.push_back(fmt::format(
            "pieces of the mesh touch or overlap but are not joined, at {} such as ({:g}, {:g}, "
            "{:g}), so nothing diffuses across there; to join them in Gmsh, use Coherence or "
            "BooleanFragments before meshing",
            counted(std::ssize(nodes), "node"), example.x, example.y, example.z));
    }
}

void join_periodic_sides(FileContent& content, const NodePairs& pairs) {
    JoinedMesh joined = join_sides(content.mesh, pairs);
    const Box whole = box_around(content.mesh.points);
    content.frame = {whole.low, whole.high};
    content.mesh = std::move(joined.mesh);
    content.period = joined.period;
    content.seam_cells = joined.seam_cells;
    for (auto& [name, nodes] : content.sets) {
        for (int& node : nodes) {
            node = joined.new_numbers[node];
        }
    }
}

/// The nodes of the two sides that are a period apart along this axis.
std::set<int> nodes_joined_along(int axis, const MeshMaker& maker, const Point& period) {
    std::set<int> nodes;
    for (const auto [first, second] : maker.periodic_pairs()) {
        const Point shift = maker.mesh().points[first] - maker.mesh().points[second];
        if (period[axis] > 0 && std::abs(shift[axis]) > period[axis] / 2) {
            nodes.insert({first, second});
        }
    }
    return nodes;
}

/// An input that fixes two such sides at different values cannot mean them to be one.
void warn_of_named_joined_sides(FileContent& content, const MeshMaker& maker) {
    std::set<std::string> names;
    for (int axis = 0; axis < content.mesh.dimension; ++axis) {
        names.merge(maker.names_within(nodes_joined_along(axis, maker, content.period)));
    }
    if (!names.empty()) {
        content.warnings.push_back(fmt::format(
            "its periodic sides are joined, so a [[boundary]] table that names one of them ({}) "
            "also fixes the opposite one; set mesh.periodic = false to keep them apart, or true "
            "if they are meant to be joined",
            joined(std::vector(names.begin(), names.end()))));
    }
}

void join_if_possible(FileContent& content, const MeshMaker& maker) {
    try {
        join_periodic_sides(content, maker.periodic_pairs());
        warn_of_named_joined_sides(content, maker);
    } catch (const InputError& obstacle) {
        // Gmsh is also told of periodic sides just to give them like meshes, so this is no error.
        content.warnings.push_back(fmt::format(
            "its periodic sides are not joined, and have no flux through them, because {}",
            obstacle.what()));
    }
}

void join_or_refuse(FileContent& content, const MeshMaker& maker) {
    try {
        join_periodic_sides(content, maker.periodic_pairs());
    } catch (const InputError& obstacle) {
        throw InputError(fmt::format(
            "mesh.periodic is true, but its sides cannot be joined, because {}", obstacle.what()));
    }
}

FileContent read_content(const std::string& path, PeriodicSides sides) {
    const RawMesh file = parse_mesh(path, read_file_bytes(path));
    const MeshMaker maker(file);
    FileContent content{maker.mesh(), maker.named_nodes()};
    content.warnings = file.warnings;
    warn_of_unjoined_pieces(content);
    if (sides == PeriodicSides::joined) {
        join_or_refuse(content, maker);
    } else if (sides == PeriodicSides::joined_if_possible && file.is_periodic) {
        join_if_possible(content, maker);
    }
    content.sets.try_emplace("boundary", boundary_nodes(content.mesh));
    return content;
}

FileContent picture_content(const std::string& path, const PictureSize& size, PeriodicSides sides) {
    if (sides == PeriodicSides::joined) {
        throw InputError("mesh.periodic is true, but the sides of a picture cannot be joined");
    }
    PictureMesh made = mesh_picture(read_picture(path), size);
    NodeSets sets{{"boundary", boundary_nodes(made.mesh)}};
    return {.mesh = std::move(made.mesh),
            .sets = std::move(sets),
            .frame = made.frame,
            .warnings = std::move(made.warnings)};
}

/// `sets` is read on the root only.
std::vector<NamedPart> share_places(NodeSets sets, const Communicator& ranks) {
    std::vector<NamedPart> places(ranks.max(static_cast<int>(sets.size())));
    for (NamedPart& place : places) {
        std::vector<int> nodes;
        if (ranks.is_root()) {
            auto first = sets.extract(sets.begin());
            place.name = first.key();
            nodes = std::move(first.mapped());
            std::sort(nodes.begin(), nodes.end());
            nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
        }
        ranks.broadcast(place.name);
        place.holds = [nodes = ranks.gather_to_all(nodes)](const Point&, std::int64_t id) {
            return std::binary_search(nodes.begin(), nodes.end(), id);
        };
    }
    return places;
}

}  // namespace

MeshRecipe read_mesh_file(const std::string& path, const std::string& origin,
                          const Communicator& ranks, PeriodicSides sides,
                          const PictureSize& picture) {
    FileContent content;
    ranks.on_root([&] {
        try {
            content = is_picture(path) ? picture_content(path, picture, sides)
                                       : read_content(path, sides);
        } catch (const InputError& error) {
            throw InputError(fmt::format("{}: {}: {}", origin, path, error.what()));
        }
    });
    const auto mesh = std::make_shared<CellList>(std::move(content.mesh));
    MeshRecipe geometry;
    geometry.dimension = ranks.max(mesh->dimension);
    geometry.node_estimate = ranks.max(static_cast<double>(mesh->points.size()));
    geometry.coarse_mesh = [mesh] { return *mesh; };
    geometry.places = share_places(std::move(content.sets), ranks);
    for (const auto axis : axes) {
        geometry.period.*axis = ranks.max(content.period.*axis);
    }
    geometry.seam_cells = ranks.max(content.seam_cells);
    geometry.frame = content.frame;
    ranks.broadcast(geometry.frame);
    content.warnings.resize(ranks.max(std::ssize(content.warnings)));
    for (std::string& warning : content.warnings) {
        ranks.broadcast(warning);
        geometry.warnings.push_back(fmt::format("{}: {}: {}", origin, path, warning));
    }
    return geometry;
}

std::int64_t fingerprint_of(const Mesh& mesh) {
    std::uint64_t sum = 0;
    for (int cell = 0; cell < mesh.owned_cells; ++cell) {
        for (const int node : mesh.cell(cell)) {
            const auto bits = std::bit_cast<std::array<std::uint64_t, 3>>(mesh.points[node]);
            sum += Random(bits[0] + mesh.cell_ids[cell], Purpose("mesh"), bits[1], bits[2]).bits();
        }
    }
    return static_cast<std::int64_t>(mesh.ranks.sum(sum));
}

}  // namespace morphogen
