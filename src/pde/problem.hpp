#pragma once

#include <memory>
#include <span>
#include <vector>

#include "fem/moving_domain.hpp"
#include "pde/dirichlet.hpp"
#include "pde/equations.hpp"
#include "solvers/solver_choice.hpp"

namespace morphogen {

/// What the equations speak of by number, and only the mesh's maker knows.
struct Furnishings {
    std::vector<BoundaryPart> places{{[](const Point&, std::int64_t) { return true; }}};
    /// Each gives a data field's value at each own node of a domain, before it grows.
    std::vector<std::function<std::vector<double>(const Domain&)>> data{};
    std::int64_t fingerprint = 0;  ///< of those data
};

/// Equations on a growing domain: what a stepper advances.
class Problem {
public:
    /// The solution lives on the last of `meshes`. The coarser ones before it may serve multigrid.
    Problem(std::vector<Mesh> meshes, const Growth& growth, Equations equations,
            Mass mass = Mass::consistent, Furnishings furnishings = {});

    Equations equations;
    DirichletConditions dirichlet;
    OnOneMesh on_one_mesh = OnOneMesh::factorise;
    int coarsenings = 0;  ///< as in LinearSolver::Settings

    int species_count() const { return equations.species_count(); }
    Domain& domain() const { return *domains_.back(); }
    const Mesh& mesh() const { return domain().mesh(); }

    const Furnishings& furnishings() const { return furnishings_; }

    /// The size of each own node, as a species' amount counts it, but for uniform growth. It is 0
    /// where the species does not live.
    std::span<const double> node_sizes(int species) const;

    /// Level 0 is the coarsest, and each has half the spacing of the one before.
    int finest_level() const { return static_cast<int>(domains_.size()) - 1; }
    /// Keeps only so many of the finest levels.
    void keep_levels(int count);
    /// Coarser levels are assembled when first asked for. Collective.
    Domain& domain(int level);
    std::vector<const Operators*> operators();

    /// Takes an array with all species at each own node down to a coarser level.
    template <class T>
    std::vector<T> on_level(int level, std::span<const T> finest) {
        std::vector<T> values(finest.begin(), finest.end());
        for (int from = finest_level(); from > level; --from) {
            values =
                inject<T>(domain(from).mesh(), domain(from - 1).mesh(), values, species_count());
        }
        return values;
    }

    /// What a Dirichlet node's row has on its diagonal. On coarse levels it is so large that
    /// multigrid never corrects that node.
    double dirichlet_diagonal(int level) const { return level == finest_level() ? 1 : 1e30; }

private:
    std::unique_ptr<Domain> make_domain(Mesh mesh, const Growth& growth) const;
    void survey_surroundings();

    Mass mass_;
    Furnishings furnishings_;
    std::vector<Mesh> meshes_;  ///< each until its domain takes it over
    std::vector<std::unique_ptr<Domain>> domains_;
};

}  // namespace morphogen
