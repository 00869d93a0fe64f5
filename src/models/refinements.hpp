#pragma once

#include <vector>

#include "core/model.hpp"

namespace morphogen {

// What `morphogen converge` refines in each model that approximates differential equations.

Refinements refinements_of_reaction_diffusion(const std::vector<Declaration>& input);
Refinements refinements_of_micrasterias(const std::vector<Declaration>& input);
Refinements refinements_of_micrasterias_3d(const std::vector<Declaration>& input);
Refinements refinements_of_vesicles(const std::vector<Declaration>& input);
Refinements refinements_of_hyphoid(const std::vector<Declaration>& input);

}  // namespace morphogen
