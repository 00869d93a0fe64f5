#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "measure/pattern/pattern.hpp"

namespace morphogen {

/// Follows the pattern of one species through a run. It remembers how large the species has been,
/// since what is left of one that has died out is no pattern.
class SpeciesPattern {
public:
    /// Reads the keys of the table [measure]. Empty if they ask for no pattern.
    static std::optional<SpeciesPattern> read(const Section& measure,
                                              const std::vector<std::string>& names);

    int species() const { return species_; }

    /// Takes all species at each own node, at the start and after every step.
    void follow(std::span<const double> solution);
    /// Takes the species at the nodes and ghosts. Collective.
    PatternMeasures measure(const Mesh& mesh, std::span<const Point> points,
                            std::vector<double> values) const;

    void save(StateWriter& state, const Communicator& ranks) const;
    void load(StateReader& state);

private:
    int species_ = 0;
    int species_count_ = 1;
    std::optional<double> least_contrast_;
    double greatest_ = 0;  ///< on this rank
};

}  // namespace morphogen
