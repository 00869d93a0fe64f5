#include "fem/fixed_values.hpp"

namespace morphogen {

FixedValues::FixedValues(const Mesh& mesh, int species_count)
    : species_count_(species_count),
      mask_(static_cast<std::size_t>(mesh.owned_nodes) * species_count) {}

void FixedValues::hold(std::vector<FixedValue> held) {
    held_ = std::move(held);
    std::fill(mask_.begin(), mask_.end(), 0);
    for (const FixedValue& fixed : held_) {
        for (const int node : fixed.nodes) {
            mask_[node * species_count_ + fixed.species] = 1;
        }
    }
}

}  // namespace morphogen
