#include "models/model_list.hpp"

#include "models/ulam/ulam.hpp"
#include "models/young/young.hpp"

namespace morphogen {

std::span<const ModelType> all_models() {
    static const std::vector<ModelType> models{
        {"young", "Young's automaton for the spots and stripes of coats.", young::configure},
        {"ulam", "Ulam's figure, grown from one site by one rule.", ulam::configure},
    };
    return models;
}

}  // namespace morphogen
