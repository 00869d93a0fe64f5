#pragma once

#include "mesh/divided/divided_form.hpp"
#include "models/reaction_diffusion/chemistry.hpp"

namespace morphogen::reaction_diffusion {

/// What a moving form's nodes carry: the species, the acceleration, the data, and for each place of
/// the input whether the node lies in it. Positions change, so a place is known by that alone.
class FormColumns {
public:
    /// Renames each place in `settings` to the column that will stand for it.
    FormColumns(Settings& settings, const MeshRecipe& geometry);

    /// The columns that are not amounts.
    std::vector<int> labels() const;

    /// Collective.
    DividedForm first_form(Chemistry& chemistry) const;
    /// Fills in all that depends on the mesh.
    void hand_over(const DividedForm& form, const Equations& equations, Handover& handover) const;
    /// `rows` are those of the own nodes before they moved.
    OwnNodes own_nodes(Chemistry& chemistry, std::vector<double> rows) const;

    Point acceleration(const Form& held, std::size_t node) const;
    void set_acceleration(Form& held, std::size_t node, const Point& value) const;

private:
    int first_data() const { return species_count_ + 3; }
    int first_place() const { return first_data() + data_count_; }
    int width() const { return first_place() + static_cast<int>(parts_.size()); }

    int species_count_;
    int data_count_;
    std::vector<bool> is_algebraic_;
    std::vector<NamedPart> parts_;
};

}  // namespace morphogen::reaction_diffusion
