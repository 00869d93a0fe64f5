#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "fem/domain.hpp"

namespace morphogen {

/// One species held at given values on some nodes.
struct FixedValue {
    int species = 0;
    std::span<const int> nodes;  ///< own nodes
    std::function<double(const Point&, double time)> value;
};

/// The values that are held at present. Where there are none, nothing crosses the boundary.
class FixedValues {
public:
    FixedValues(const Mesh& mesh, int species_count);

    /// Where two hold the same node, the later one counts.
    void hold(std::vector<FixedValue> held);

    bool empty() const { return held_.empty(); }
    /// For each species at each own node: 1 if it is held.
    std::span<const std::uint8_t> mask() const { return mask_; }

    /// Calls `visit(node, index into the values, value)` for each one, with the domain at `time`.
    template <class Visit>
    void for_each(const Domain& domain, double time, const Visit& visit) const {
        for (const FixedValue& fixed : held_) {
            for (const int node : fixed.nodes) {
                visit(node, node * species_count_ + fixed.species,
                      fixed.value(domain.point(node), time));
            }
        }
    }

    void impose(const Domain& domain, double time, std::span<double> values) const {
        for_each(domain, time, [&](int, int index, double value) { values[index] = value; });
    }

private:
    int species_count_;
    std::vector<FixedValue> held_;
    std::vector<std::uint8_t> mask_;
};

}  // namespace morphogen
