// The [kinetics] and [species] tables, when the user types the rates.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/text.hpp"
#include "models/reaction_diffusion/settings.hpp"

namespace morphogen::reaction_diffusion {
namespace {

constexpr std::size_t most_species = 256;

/// The names that rates may use, each for one thing only.
class Names {
public:
    Names(const Section& all_species, const std::vector<std::string>& species,
          const std::vector<std::string>& data) {
        for (const std::string& name : species) {
            reserve(all_species.origin(name), name);
        }
        for (const std::string& name : data) {
            reserve(fmt::format("{}: data.{}", all_species.input().name(), name), name);
        }
    }

    /// Expressions come after all numbers, wherever they stand, and may use those before them.
    void read(const Section& kinetics, Vocabulary& vocabulary) {
        Constants& constants = vocabulary.constants;
        Symbols& symbols = vocabulary.builder->symbols();
        std::vector<std::string> names = kinetics.keys("CONSTANT");
        std::erase_if(names,
                      [](const std::string& name) { return same_ignoring_case(name, "name"); });
        for (const std::string& name : names) {
            reserve(kinetics.origin(name), name);
            if (!kinetics.has_formula(name)) {
                constants.emplace_back(
                    name,
                    kinetics.real(
                        name, 0, any_number, "",
                        "A key of any other name defines a constant, which every expression of the "
                        "model can use. It may be an expression of other constants. If it uses a "
                        "species, time or position, it names a term of the equations."));
            }
        }
        for (const std::string& name : names) {
            if (!kinetics.has_formula(name)) {
                continue;
            }
            const Expression value = kinetics.knowing(constants).expression(
                name, "0", symbols.names(), "", "This names a term that the equations can use.");
            if (value.is_constant() && std::isfinite(value({}))) {
                constants.emplace_back(name, value({}));
            } else {
                symbols.define(name, value);
            }
        }
        vocabulary.typed_names = names;
    }

private:
    void reserve(const std::string& origin, const std::string& name) {
        if (!Expression::is_free_name(name)) {
            throw InputError(origin +
                             ": a name must start with a letter, go on with letters, digits or _, "
                             "and not be that of a function");
        }
        if (std::count(taken_.begin(), taken_.end(), name) > 0) {
            throw InputError(
                origin + ": that name is taken, by time, a coordinate, a species or a data field");
        }
        taken_.push_back(name);
    }

    std::vector<std::string> taken_{"t", "x", "y", "z"};
};

std::optional<double> typical_value(const Species& species) {
    const double at_origin =
        species.initial ? (*species.initial)(std::vector<double>(species.initial->variable_count()))
                        : NAN;
    return std::isfinite(at_origin) ? std::optional(at_origin) : std::nullopt;
}

}  // namespace

void require_all_used(const Section& kinetics, const Vocabulary& vocabulary) {
    for (const std::string& name : vocabulary.typed_names) {
        if (!kinetics.has_used(name)) {
            std::vector<std::string> others = vocabulary.typed_names;
            std::erase(others, name);
            kinetics.require(false, name,
                             "no expression uses it" +
                                 (others.empty() ? ""
                                                 : fmt::format("; did you mean 'kinetics.{}'?",
                                                               nearest_word(name, others))));
        }
    }
}

Reactions read_typed_reactions(const Section& kinetics, const Section& all_species,
                               Vocabulary& vocabulary) {
    const std::vector<std::string> names = all_species.keys("NAME");
    if (names.empty() || names.size() > most_species) {
        throw InputError(fmt::format(
            "{}: typed kinetics need from 1 to {} tables [species.NAME], each with a rate",
            kinetics.origin("name"), most_species));
    }
    Names known(all_species, names, vocabulary.data_names);
    std::vector<Section> tables;
    tables.reserve(names.size());
    for (const std::string& name : names) {
        tables.push_back(all_species.knowing(vocabulary.constants).table(name));
    }
    Symbols& symbols = vocabulary.builder.emplace(names, tables, vocabulary.data_names).symbols();
    known.read(kinetics, vocabulary);

    std::vector<Expression> rates;
    for (const Section& table : tables) {
        table.require(table.has("rate"), "rate",
                      "missing; write rate = 0 for a species that only diffuses");
        rates.push_back(
            table.expression("rate", "0", symbols.names(), "1/time",
                             "The reactions change the species at this rate. It may use the "
                             "species, their gradients, means and integrals, the constants, the "
                             "data, the time and the present position."));
    }
    Reactions reactions =
        read_species({tables, rates, std::vector<double>(names.size(), 1)}, vocabulary);
    std::ranges::transform(reactions.species, std::back_inserter(reactions.typical_values),
                           typical_value);
    return reactions;
}

}  // namespace morphogen::reaction_diffusion
