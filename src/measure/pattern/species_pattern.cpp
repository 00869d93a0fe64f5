#include "measure/pattern/species_pattern.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/text.hpp"

namespace morphogen {

std::optional<SpeciesPattern> SpeciesPattern::read(const Section& measure,
                                                   const std::vector<std::string>& names) {
    const bool is_wanted = wants_pattern_measures(measure);
    const std::string name = measure.text(
        "pattern_species", "",
        "The pattern of this species is measured. If it is left out, it is the first species.");
    const auto found = name.empty() ? names.begin() : std::ranges::find(names, name);
    measure.require(name.empty() || found != names.end(), "pattern_species",
                    fmt::format("there is no species '{}'; there are {}", name, joined(names)));
    SpeciesPattern pattern;
    pattern.species_ = static_cast<int>(found - names.begin());
    pattern.species_count_ = static_cast<int>(names.size());
    pattern.least_contrast_ = measure.optional_real(
        "pattern_contrast", at_least(0), "concentration",
        "That species counts as uniform if it varies by no more than this. If it is left out, it "
        "is 1% of the largest value that the species has had so far.");
    return is_wanted && found != names.end() ? std::optional(pattern) : std::nullopt;
}

void SpeciesPattern::follow(std::span<const double> solution) {
    for (std::size_t index = species_; index < solution.size(); index += species_count_) {
        greatest_ = std::max(greatest_, std::abs(solution[index]));
    }
}

PatternMeasures SpeciesPattern::measure(const Mesh& mesh, std::span<const Point> points,
                                        std::vector<double> values) const {
    return measure_pattern(
        mesh, points, std::move(values),
        least_contrast_.value_or(least_relative_contrast * mesh.ranks.max(greatest_)));
}

void SpeciesPattern::save(StateWriter& state, const Communicator& ranks) const {
    state.write_value("pattern_greatest", ranks.max(greatest_));
}

void SpeciesPattern::load(StateReader& state) {
    greatest_ = state.read_value<double>("pattern_greatest");
}

}  // namespace morphogen
