#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "core/input.hpp"
#include "core/model.hpp"
#include "run/cadences.hpp"

namespace morphogen {

using ModelList = std::span<const ModelType>;

/// A validated input, ready to build a model from.
struct Setup {
    std::string model;
    std::uint64_t seed = 0;
    Cadences cadences;
    ModelFactory build;
    /// These three stay empty when reading in Parameters::Mode::quick.
    std::vector<Declaration> declarations;
    std::string resolved_input;
    std::vector<std::string> warnings{};
    std::vector<TableHelp> table_help{};  ///< only in Parameters::Mode::describe

    /// The model time at which the run stops, if one key says so.
    std::optional<double> end_time() const;
};

/// Reads the keys that all models share, then the model's own. The tables [ensemble] and [evolve]
/// are left to the farm. Throws InputError.
Setup read_setup(const Input& input, ModelList models,
                 Parameters::Mode mode = Parameters::Mode::record);

/// Compares the parameters of an earlier leg with those of this one. Throws InputError, naming the
/// key and both values, for a change that is not allowed. Returns whether an end was raised.
bool check_resumable(const std::vector<Declaration>& earlier, const std::vector<Declaration>& now,
                     const std::string& folder);

}  // namespace morphogen
