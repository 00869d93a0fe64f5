#include "models/model_list.hpp"

#include "models/hydroid/hydroid.hpp"
#include "models/ulam/ulam.hpp"
#include "models/young/young.hpp"

namespace morphogen {

std::span<const ModelType> all_models() {
    static const std::vector<ModelType> models{
        {"young", "Young's automaton for the spots and stripes of coats.", young::configure},
        {"hydroid", "A hydroid colony of stolons and zooids on a lattice.", hydroid::configure},
        {"ulam", "Ulam's figure, grown from one site by one rule.", ulam::configure},
    };
    return models;
}

}  // namespace morphogen
