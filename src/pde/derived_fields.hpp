#pragma once

#include <memory>

#include "pde/mesh_formulas.hpp"

namespace morphogen {

/// Keeps a domain's `fields` up to date: the gradients, means and integrals that formulas use, and
/// the boundary's geometry. The data are filled in by Problem, and the noise by its term.
class DerivedFields {
public:
    explicit DerivedFields(const Symbols& symbols);

    bool empty() const { return entries_.empty(); }
    /// The ghosts of the state must be current. Collective.
    void update(const MeshState& state);

private:
    struct Entry {
        DerivedField field;
        int number;
        std::unique_ptr<MeshFormulas> argument;
        bool changes;  ///< on a domain at rest
    };
    void work_out(const Entry& entry, const MeshState& state);

    std::vector<Entry> entries_;
    bool is_first_update_ = true;
    std::vector<Point> gradients_;
};

/// From each species at each own node, as a MeshState needs them. Collective.
SpeciesColumns columns_with_ghosts(const Mesh& mesh, std::span<const double> values, int count);

/// Of a column over the domain or a part of its boundary, as it has grown. Collective.
struct Totals {
    double integral = 0;
    double size = 0;
};
Totals totals_over(Domain& domain, int place, const double* values);

/// What turns the sizes in a dual mesh into present ones.
double size_factor(const Domain& domain, int place);

}  // namespace morphogen
