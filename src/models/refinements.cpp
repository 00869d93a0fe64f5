#include "models/refinements.hpp"

#include <algorithm>
#include <cmath>

#include "core/text.hpp"

namespace morphogen {
namespace {

using Declarations = std::vector<Declaration>;

/// The least that time.tolerance allows.
constexpr double tightest_tolerance = 1e-10;

/// Null if the key has no value.
const Value* value_of(const Declarations& input, std::string_view key) {
    const auto found = std::ranges::find(input, key, &Declaration::key);
    return found != input.end() && found->value ? &*found->value : nullptr;
}

std::optional<double> number_of(const Declarations& input, std::string_view key) {
    const Value* value = value_of(input, key);
    return value != nullptr ? parse_number(value->to_toml()) : std::nullopt;
}

bool has_text(const Declarations& input, std::string_view key, const std::string& text) {
    const Value* value = value_of(input, key);
    return value != nullptr && value->to_toml() == Value{text}.to_toml();
}

Resolution fixed_steps(const Declarations& input, const std::string& key,
                       std::vector<double> orders) {
    return {"time", std::move(orders), [key, step = number_of(input, key).value()](int halvings) {
                return Assignments{{key, {std::ldexp(step, -halvings)}}};
            }};
}

/// An eighth of the tolerance about halves the steps. Their limit is halved too, since where it
/// binds the tolerance has no effect. Chosen steps jump about, so the error has no steady order.
Resolution adaptive_steps(const Declarations& input) {
    const double tolerance = number_of(input, "time.tolerance").value();
    const double end = number_of(input, "time.end").value();
    const double longest = number_of(input, "time.max_step").value_or(end / 100);
    return {"time", {}, [=](int halvings) {
                return Assignments{
                    {"time.tolerance",
                     {std::max(std::ldexp(tolerance, -3 * halvings), tightest_tolerance)}},
                    {"time.max_step", {std::ldexp(longest, -halvings)}}};
            }};
}

/// `key` counts the cells, plus `extra`.
Resolution mesh_cells(const Declarations& input, const std::string& key, std::int64_t extra,
                      std::vector<double> orders) {
    const auto cells = static_cast<std::int64_t>(number_of(input, key).value()) - extra;
    return {"mesh", std::move(orders), [=](int halvings) {
                return Assignments{{key, {(cells << halvings) + extra}}};
            }};
}

std::string noise_caveat(const std::string& key) {
    return key +
           " is drawn node by node, so each mesh gets different noise. If that picks the pattern, "
           "what changes with the mesh is partly chance; compare it with the spread over seeds, "
           "from `morphogen ensemble`";
}

}  // namespace

Refinements refinements_of_reaction_diffusion(const Declarations& input) {
    Refinements refinements{{has_text(input, "time.scheme", "picard")
                                 ? fixed_steps(input, "time.step", {1})
                                 : adaptive_steps(input)}};
    if (!number_of(input, "mesh.cells")) {
        refinements.caveats.emplace_back(
            "the mesh comes from mesh.file and cannot be refined here, so these errors are those "
            "of the time steps alone; to see the mesh's, compare with a run on a finer file");
        return refinements;
    }
    // Each mesh of a picture cuts its outline differently, so the error has no steady order.
    const bool is_picture = value_of(input, "mesh.file") != nullptr;
    refinements.resolutions.push_back(mesh_cells(
        input, "mesh.cells", 0, is_picture ? std::vector<double>() : std::vector{2.0, 4.0}));
    const auto noisy = std::ranges::find_if(input, [&](const Declaration& declaration) {
        const std::string& key = declaration.key;
        return key.starts_with("species.") && declaration.value && number_of(input, key) != 0 &&
               (key.ends_with(".noise") || key.ends_with(".fluctuation"));
    });
    if (noisy != input.end()) {
        refinements.caveats.push_back(noise_caveat(noisy->key));
    }
    return refinements;
}

Refinements refinements_of_micrasterias(const Declarations& input) {
    if (!has_text(input, "scheme", "implicit")) {
        return {.caveats = {"the explicit scheme does not converge as its mesh is refined; set "
                            "scheme = \"implicit\""}};
    }
    Refinements refinements{
        {fixed_steps(input, "implicit.step", {}), mesh_cells(input, "start.nodes", 1, {1})}};
    for (const char* key : {"noise.early", "noise.continued"}) {
        if (number_of(input, key) != 0) {
            refinements.caveats.push_back(noise_caveat(key));
        }
    }
    return refinements;
}

Refinements refinements_of_micrasterias_3d(const Declarations& /*input*/) {
    return {.caveats = {"converge cannot refine micrasterias_3d, whose remeshing is tied to its "
                        "time steps; vary mesh.longest_edge or time.step with `morphogen "
                        "ensemble`"}};
}

Refinements refinements_of_vesicles(const Declarations& input) {
    // Branches start at whole steps, so the error has no steady order.
    Resolution steps = mesh_cells(input, "time.steps_per_hour", 0, {});
    steps.name = "time";
    return {{steps}, {"segment_length is a part of the model, and is not refined"}};
}

Refinements refinements_of_hyphoid(const Declarations& input) {
    Resolution edges = fixed_steps(input, "longest_edge", {2});
    edges.name = "mesh";
    return {{fixed_steps(input, "time.step", {2}), edges}};
}

}  // namespace morphogen
