#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/parameters.hpp"
#include "fem/growth.hpp"
#include "measure/pattern/species_pattern.hpp"
#include "models/reaction_diffusion/mesh_settings.hpp"
#include "pde/observe/observations.hpp"
#include "pde/terms/term_list.hpp"

namespace morphogen::reaction_diffusion {

struct Species {
    std::string name;
    std::optional<Expression>
        initial;  ///< in x, y, z and the data; the steady state if there is none
    bool starts_from_data = false;
    double noise = 0;
    std::string initial_origin;
};

/// The [kinetics] and [species] tables.
struct Reactions {
    Equations equations;
    std::vector<Species> species;
    /// Where the search for the steady state starts, as far as that is known.
    std::vector<std::optional<double>> typical_values;
    /// The constant that multiplies all rates, if the kinetics are built in.
    std::optional<double> gamma{};
    /// Whether the rates depend on the species alone, and not on time or position.
    bool is_autonomous = true;

    const std::vector<std::string>& names() const { return equations.species; }
};

/// The names that [kinetics] gives, for use in all other expressions.
struct Vocabulary {
    Constants constants;
    /// Those that the user made up: constants, and parts of the rates.
    std::vector<std::string> typed_names;
    std::vector<std::string> data_names;
    /// It knows the species and the parts of the rates, once the species are named.
    std::optional<EquationBuilder> builder;
};

/// One table [data.NAME].
struct DataFile {
    std::string path;
    std::string origin;
};

/// A time, given as such or as the size that the domain has then.
struct TimeOrSize {
    std::optional<double> time;
    std::optional<double> size;
};

/// One [[boundary]] table that fixes a value.
struct Boundary {
    int species = 0;
    TypedPlace place;
    Expression value;                  ///< in t, x, y, z
    std::vector<double> random_range;  ///< replaces the value unless empty
    TimeOrSize from;
    TimeOrSize until;
    TimeOrSize redraw_every;
    std::string redraw_origin;
};

/// Growth that the species set.
struct DrivenGrowth {
    bool is_lengthening = false;  ///< at a relative rate, and not along the normal
    std::shared_ptr<const Formulas> speed;
    std::optional<int> curvature;  ///< its number among the variables, if the speed uses it
    std::int64_t max_nodes = 0;
};

enum class Vigilance { automatic, always, never };

enum class Scheme { adaptive, picard };

struct Stepping {
    double end = 0;
    Scheme scheme = Scheme::adaptive;
    // For adaptive steps.
    double tolerance = 0;
    std::optional<double> max_step;
    Vigilance follow_instabilities = Vigilance::never;
    // For the picard scheme.
    double step = 0;
    int picard_iterations = 1;
};

enum class SolverChoice { automatic, direct, multigrid, iterative };

/// All of a reaction_diffusion input.
struct Settings {
    MeshSettings mesh;
    Reactions reactions;
    std::vector<DataFile> data;
    DataFile earlier_run;  ///< to start from, unless its path is empty
    Growth growth;
    std::optional<DrivenGrowth> driven_growth;
    std::vector<Boundary> boundaries;
    Stepping stepping;
    SolverChoice solver = SolverChoice::automatic;
    std::optional<double> peak_prominence;
    std::optional<SpeciesPattern> pattern;
    std::shared_ptr<const Observations> observations;
};

Settings read_settings(const Section& input);
/// Reads the [growth] table into `settings`, whose boundaries must be known.
void read_growth(const Section& table, Vocabulary& vocabulary, Settings& settings);
/// Why a periodic mesh cannot grow like this; empty if it can.
std::string objection_if_periodic(const Growth& growth);
/// It fills in `vocabulary`, which must outlive the reading of the input.
Reactions read_reactions(const Section& kinetics, const Section& species, Vocabulary& vocabulary);
Reactions read_typed_reactions(const Section& kinetics, const Section& all_species,
                               Vocabulary& vocabulary);
/// Reads the species' tables, and with them all terms of the equations.
Reactions read_species(const TermInput& input, Vocabulary& vocabulary);
/// Those that fix a value are returned. The others become terms of the equations.
std::vector<Boundary> read_boundaries(const Section& input, Vocabulary& vocabulary);
/// A name that nothing uses is nearly always a misspelling, above all in --set and --vary.
void require_all_used(const Section& kinetics, const Vocabulary& vocabulary);

}  // namespace morphogen::reaction_diffusion
