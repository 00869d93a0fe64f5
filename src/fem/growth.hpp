#pragma once

#include "core/expression/expression.hpp"
#include "mesh/mesh.hpp"

namespace morphogen {

enum class Tissue {
    at_rest,     ///< the domain spreads over tissue that stays where it is, as in a shell ligament
    stretching,  ///< the tissue moves with the nodes (Lagrangian), and dilutes what is in it
};

/// How the nodes and ghosts leave their given places.
struct Move {
    double start = 0;  ///< the time until which they rest
    std::vector<Point> velocities{};
    std::vector<Point> accelerations{};

    Point shift(int node, double time) const {
        const double elapsed = time - start;
        return velocities.empty() || elapsed <= 0
                   ? Point{}
                   : elapsed * (velocities[node] + elapsed / 2 * accelerations[node]);
    }
};

/// How the nodes move.
struct Growth {
    /// In t and the starting x, y, z. Either one factor for all of a node's position, or its three
    /// coordinates.
    std::vector<Expression> laws;
    Tissue tissue = Tissue::at_rest;
    /// If the species move the nodes, the one law is 1, and the domain is told each move as it
    /// comes.
    bool is_driven = false;

    /// Whether all parts grow alike, so that the shape stays the same.
    bool is_uniform() const {
        return !is_driven && laws.size() == 1 && !laws[0].uses("x") && !laws[0].uses("y") &&
               !laws[0].uses("z");
    }
    bool moves() const { return is_driven || leading_law().uses("t"); }
    /// Whether the nodes move through the tissue, or else whether they stretch it.
    bool advects() const { return moves() && tissue == Tissue::at_rest; }
    bool dilutes() const { return moves() && tissue == Tissue::stretching; }

    /// The same with each law's derivative in time, so that positions become velocities.
    Growth derivative() const {
        Growth result{{}, tissue};
        for (const Expression& law : laws) {
            result.laws.push_back(law.derivative(0));
        }
        return result;
    }

    /// For uniform growth.
    double scale(double time) const { return laws[0]({time}); }

    Point position(const Point& start, double time) const {
        const std::array arguments{time, start[0], start[1], start[2]};
        if (laws.size() == 3) {
            return {laws[0](arguments), laws[1](arguments), laws[2](arguments)};
        }
        return laws[0](arguments) * start;
    }

    /// The first law that changes with time, or else the first.
    const Expression& leading_law() const {
        const auto moving = std::find_if(laws.begin(), laws.end(),
                                         [](const Expression& law) { return law.uses("t"); });
        return moving != laws.end() ? *moving : laws[0];
    }
};

}  // namespace morphogen
