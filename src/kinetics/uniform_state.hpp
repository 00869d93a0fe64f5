#pragma once

#include <complex>
#include <map>
#include <span>
#include <vector>

#include "core/vector3.hpp"
#include "kinetics/formulas.hpp"

namespace morphogen {

/// What a uniform state needs to know of its domain.
struct Surroundings {
    int axes = 1;                      ///< how many of x, y and z a wave can run along
    std::map<int, double> sizes{};     ///< of the places; 1 for any that is missing
    std::vector<double> data_means{};  ///< 0 for any that is missing
};

/// All variables of `symbols`, at the origin and time 0, far from any boundary.
std::vector<double> uniform_variables(const Symbols& symbols, const Surroundings& surroundings,
                                      std::span<const double> species);

/// A small plane wave on a uniform state, in which each species goes as exp(i k.x).
class Wave {
public:
    /// Takes uniform_variables.
    explicit Wave(std::vector<double> variables) : variables_(std::move(variables)) {}

    Vector3 k{};

    /// The uniform value of a species, or of a result.
    double value(int species) const { return variables_[species]; }
    double value(const Formulas& formulas, int result) const;
    /// The amplitude of a result, when that of one species is 1. `formulas` must outlive this.
    std::complex<double> response(const Formulas& formulas, int result, int species) const;
    /// The part of that which comes from gradients.
    std::complex<double> response_to_gradients(const Formulas& formulas, int result,
                                               int species) const;

private:
    /// By each variable.
    const std::vector<double>& slopes(const Formulas& formulas, NodeId node) const;
    std::complex<double> through_gradients(const Formulas& formulas, NodeId node,
                                           int species) const;

    std::vector<double> variables_;
    mutable std::map<std::pair<const Formulas*, NodeId>, std::vector<double>> known_slopes_;
};

}  // namespace morphogen
