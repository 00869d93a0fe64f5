// A solid ball. The twenty tetrahedra between the centre and the faces of an icosahedron are nearly
// regular. Each is cut into a lattice of smaller ones, whose layers are bent into spherical shells.

#include <map>

#include "mesh/shapes.hpp"

namespace morphogen {
namespace {

/// A node, as steps from the centre towards each of the three corners of a face.
using Steps = std::array<int, 3>;

class BallMaker {
public:
    BallMaker(double radius, int shells) : radius_(radius), shells_(shells) {}

    CellList make() && {
        for (std::size_t first = 0; first < solid_.corners.size(); first += 3) {
            const std::span face = std::span(solid_.corners).subspan(first, 3);
            for_each_node([&](const Steps& at) { nodes_[index_of(at)] = node_for(face, at); });
            for_each_node([&](const Steps& at) { add_cells_beyond(at); });
        }
        return std::move(mesh_);
    }

private:
    template <class Work>
    void for_each_node(const Work& work) const {
        for (int i = 0; i <= shells_; ++i) {
            for (int j = 0; i + j <= shells_; ++j) {
                for (int k = 0; i + j + k <= shells_; ++k) {
                    work(Steps{i, j, k});
                }
            }
        }
    }

    std::size_t index_of(const Steps& at) const {
        return (at[0] * (shells_ + std::size_t{1}) + at[1]) * (shells_ + 1) + at[2];
    }

    int node_for(std::span<const int> face, const Steps& at) {
        std::array<int, 12> weights{};
        Point direction{};
        for (int corner = 0; corner < 3; ++corner) {
            weights[face[corner]] = at[corner];
            direction = direction + at[corner] * solid_.points[face[corner]];
        }
        const auto fresh = static_cast<int>(mesh_.points.size());
        const bool is_shared = std::ranges::count(at, 0) > 0;
        const int node = is_shared ? shared_.try_emplace(weights, fresh).first->second : fresh;
        if (node == fresh) {
            const double reach = radius_ * (at[0] + at[1] + at[2]) / shells_;
            mesh_.points.push_back(reach * unit_or(direction, {}));
        }
        return node;
    }

    /// Outwards from a node lie a tetrahedron, an octahedron and an inverted tetrahedron.
    void add_cells_beyond(const Steps& at) {
        const auto node = [&](int i, int j, int k) {
            return nodes_[index_of({at[0] + i, at[1] + j, at[2] + k})];
        };
        const int room = shells_ - (at[0] + at[1] + at[2]);
        if (room >= 1) {
            add_cell({node(0, 0, 0), node(1, 0, 0), node(0, 1, 0), node(0, 0, 1)});
        }
        if (room >= 2) {
            add_octahedron({{{node(1, 0, 0), node(0, 1, 1)},
                             {node(0, 1, 0), node(1, 0, 1)},
                             {node(0, 0, 1), node(1, 1, 0)}}});
        }
        if (room >= 3) {
            add_cell({node(1, 1, 0), node(1, 0, 1), node(0, 1, 1), node(1, 1, 1)});
        }
    }

    /// Four cells round the shortest diagonal. Rounding must not choose among equal ones.
    void add_octahedron(std::array<std::array<int, 2>, 3> diagonals) {
        const auto length = [&](const std::array<int, 2>& ends) {
            return norm(mesh_.points[ends[0]] - mesh_.points[ends[1]]);
        };
        for (const int other : {1, 2}) {
            if (length(diagonals[other]) < (1 - 1e-9) * length(diagonals[0])) {
                std::swap(diagonals[0], diagonals[other]);
            }
        }
        for (const int third : diagonals[1]) {
            for (const int fourth : diagonals[2]) {
                add_cell({diagonals[0][0], diagonals[0][1], third, fourth});
            }
        }
    }

    /// In the order that gives it a positive volume in ParaView.
    void add_cell(std::array<int, 4> corners) {
        const auto edge = [&](int to) {
            return mesh_.points[corners[to]] - mesh_.points[corners[0]];
        };
        if (dot(cross(edge(1), edge(2)), edge(3)) < 0) {
            std::swap(corners[2], corners[3]);
        }
        mesh_.corners.insert(mesh_.corners.end(), corners.begin(), corners.end());
    }

    double radius_;
    int shells_;
    CellList solid_ = sphere_mesh(1, 1);
    CellList mesh_{.dimension = 3, .points = {}, .corners = {}};
    /// Those under the face that is being filled.
    std::vector<int> nodes_ = std::vector<int>(index_of({shells_ + 1, 0, 0}));
    /// Those under several faces, by their steps towards each corner of the icosahedron.
    std::map<std::array<int, 12>, int> shared_;
};

}  // namespace

MeshRecipe ball_geometry(double radius, std::int64_t cells) {
    const double shells = std::ceil(static_cast<double>(cells) / 2);
    MeshRecipe geometry;
    geometry.dimension = 3;
    // Shell s has 10 s^2 + 2 nodes.
    geometry.node_estimate = 1 + 2 * shells + 10 * shells * (shells + 1) * (2 * shells + 1) / 6;
    geometry.coarse_mesh = [=] { return BallMaker(radius, static_cast<int>(shells)).make(); };
    const double half_a_shell = radius / shells / 2;
    const auto on_surface = [=](const Point& point, std::int64_t) {
        return norm(point) > radius - half_a_shell;
    };
    const auto at_centre = [=](const Point& point, std::int64_t) {
        return norm(point) < half_a_shell;
    };
    geometry.places = {{"boundary", on_surface}, {"surface", on_surface}, {"centre", at_centre}};
    return geometry;
}

}  // namespace morphogen
