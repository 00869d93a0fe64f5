#include "models/model_list.hpp"

namespace morphogen {

std::span<const ModelType> all_models() {
    static const std::vector<ModelType> models{};
    return models;
}

}  // namespace morphogen
