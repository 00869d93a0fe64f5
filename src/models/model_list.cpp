#include "models/model_list.hpp"

#include "models/cohen/cohen.hpp"
#include "models/hydroid/hydroid.hpp"
#include "models/hydroid_network/hydroid_network.hpp"
#include "models/hyphoid/hyphoid.hpp"
#include "models/micrasterias/micrasterias.hpp"
#include "models/micrasterias/surface/surface_model.hpp"
#include "models/mycelium/mycelium.hpp"
#include "models/reaction_diffusion/reaction_diffusion.hpp"
#include "models/refinements.hpp"
#include "models/ulam/ulam.hpp"
#include "models/vesicles/vesicles.hpp"
#include "models/young/young.hpp"

namespace morphogen {

std::span<const ModelType> all_models() {
    static const std::vector<ModelType> models{
        {"reaction_diffusion",
         "Reaction and diffusion on a growing domain, such as a shell's ligament.",
         reaction_diffusion::configure, refinements_of_reaction_diffusion},
        {"micrasterias", "The outline of a desmid, which grows and branches by its own chemistry.",
         micrasterias::configure, refinements_of_micrasterias},
        {"micrasterias_3d",
         "The surface of a desmid cell, which grows and branches by its chemistry.",
         micrasterias::surface::configure, refinements_of_micrasterias_3d},
        {"young", "Young's automaton for the spots and stripes of coats.", young::configure},
        {"hydroid", "A hydroid colony of stolons and zooids on a lattice.", hydroid::configure},
        {"hydroid_network", "A hydroid colony without a lattice.", hydroid_network::configure},
        {"ulam", "Ulam's figure, grown from one site by one rule.", ulam::configure},
        {"mycelium", "A fungal mycelium whose tips sense their neighbours.", mycelium::configure},
        {"cohen", "Branching in a plane, guided by a density field.", cohen::configure},
        {"vesicles", "Hyphae that grow and branch by a flow of vesicles.", vesicles::configure,
         refinements_of_vesicles},
        {"hyphoid", "A hyphal tip, shaped by a moving vesicle supply centre.", hyphoid::configure,
         refinements_of_hyphoid},
    };
    return models;
}

}  // namespace morphogen
