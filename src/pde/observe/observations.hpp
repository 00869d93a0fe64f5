#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core/parameters.hpp"
#include "kinetics/formulas.hpp"

namespace morphogen {

/// One [[observe]] table: an expression, and how to make one number of it.
struct Observation {
    enum class Kind { mean, integral, max, min, point };

    std::string name;
    Kind kind = Kind::mean;
    std::vector<double> point{};
    int place = inside;  ///< where the species in it live
    std::string name_origin{};
    std::string point_origin{};
};

struct Observations {
    std::vector<Observation> list;
    /// A result for each. Their symbols are a copy, so that looking cannot change the run.
    Formulas formulas;
};

/// Null if the input has none.
std::shared_ptr<const Observations> read_observations(const Section& input, Symbols symbols);

}  // namespace morphogen
