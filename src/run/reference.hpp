#pragma once

#include <string>
#include <vector>

#include "run/setup.hpp"

namespace morphogen {

/// A parameter as the manual shows it.
struct ReferenceEntry {
    Declaration declaration;
    /// For example "mesh.shape is triangle or rectangle"; empty if it always applies.
    std::string only_if;
};

/// Every parameter of a model. They are found by reading an empty input, and then again with each
/// option of each choice, since a choice may bring parameters of its own.
std::vector<ReferenceEntry> list_parameters(const std::string& model, ModelList models);

std::string reference_as_text(const std::vector<ReferenceEntry>& entries);
std::string reference_as_markdown(const std::vector<ReferenceEntry>& entries);

}  // namespace morphogen
