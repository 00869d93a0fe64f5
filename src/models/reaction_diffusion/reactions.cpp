// The [kinetics] and [species] tables. To add kinetics: a function here that gives its rates and
// reads its constants, and a line in `built_in`.

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "core/error.hpp"
#include "models/reaction_diffusion/settings.hpp"

namespace morphogen::reaction_diffusion {
namespace {

/// Kinetics of u and v without dimensions, with defaults for them that give a pattern.
struct Recipe {
    std::array<std::string, 2> rates;
    Constants constants;
    std::vector<std::optional<double>> typical_values;
    double diffusion_of_v = 10;
};

Recipe schnakenberg(const Section& table) {
    const double a = table.real("a", 0.1, at_least(0), "",
                                "This is the supply of u, whose rate is a - u + u^2 v.");
    const double b =
        table.real("b", 0.9, at_least(0), "", "This is the supply of v, whose rate is b - u^2 v.");
    const double u = std::max(a + b, 1e-6);
    return {{"a - u + u^2*v", "b - u^2*v"}, {{"a", a}, {"b", b}}, {u, b / (u * u)}};
}

Recipe gierer_meinhardt(const Section& table) {
    const double a =
        table.real("a", 0.1, at_least(0), "",
                   "This is the basal production of the activator u, whose rate is a - b u + "
                   "u^2 / (v (1 + k u^2)). The rate of the inhibitor v is u^2 - v.");
    const double b = table.real("b", 1, above(0), "", "The activator decays at this rate.");
    const double k =
        table.real("k", 0, at_least(0), "",
                   "The larger this is, the sooner the activator's production saturates.");
    const double u = (1 + a) / b;
    return {
        {"a - b*u + u^2/(v*(1 + k*u^2))", "u^2 - v"}, {{"a", a}, {"b", b}, {"k", k}}, {u, u * u}};
}

Recipe thomas(const Section& table) {
    const double a =
        table.real("a", 150, at_least(0), "",
                   "This is the supply of u, whose rate is a - u - h. The uptake h is rho u v "
                   "/ (1 + u + k u^2).");
    const double b =
        table.real("b", 100, at_least(0), "",
                   "This is the level in the reservoir of v, whose rate is alpha (b - v) - h.");
    const double alpha = table.real("alpha", 1.5, at_least(0), "",
                                    "The species v is exchanged with its reservoir at this rate.");
    const double rho =
        table.real("rho", 13, at_least(0), "", "The uptake h is proportional to this.");
    const double k = table.real("k", 0.05, at_least(0), "",
                                "The larger this is, the more u inhibits the uptake h.");
    const std::string uptake = "rho*u*v/(1 + u + k*u^2)";
    return {{"a - u - " + uptake, "alpha*(b - v) - " + uptake},
            {{"a", a}, {"b", b}, {"alpha", alpha}, {"rho", rho}, {"k", k}},
            {a / 4, b / 4},
            40};
}

Recipe brusselator(const Section& table) {
    const double a = table.real("a", 2, above(0), "",
                                "This is the supply of u, whose rate is a - (b + 1) u + u^2 v.");
    const double b =
        table.real("b", 3, at_least(0), "",
                   "The species u turns into v at this rate. The rate of v is b u - u^2 v.");
    return {{"a - (b + 1)*u + u^2*v", "b*u - u^2*v"}, {{"a", a}, {"b", b}}, {a, b / a}};
}

constexpr std::array built_in{
    std::pair{"schnakenberg", &schnakenberg},
    std::pair{"gierer_meinhardt", &gierer_meinhardt},
    std::pair{"thomas", &thomas},
    std::pair{"brusselator", &brusselator},
};

/// The first is the default: typed kinetics if any species has a rate.
std::vector<std::string> kinetics_names(const Section& all_species) {
    std::vector<std::string> names(built_in.size());
    std::transform(built_in.begin(), built_in.end(), names.begin(),
                   [](const auto& entry) { return entry.first; });
    names.insert(all_species.any_table_has("rate") ? names.begin() : names.end(), "typed");
    return names;
}

Species read_start(const Section& table, const std::string& name,
                   const std::vector<std::string>& data) {
    table.explain(
        "Each chemical species has one such table. Built-in kinetics name theirs u and v; with "
        "typed rates you choose the names.",
        "[species.u]\n"
        "diffusion = 1\n"
        "noise = 0.01\n"
        "\n"
        "[species.v]\n"
        "diffusion = 10\n"
        "initial = 0.9",
        "species.NAME");
    std::vector<std::string> variables{"x", "y", "z"};
    variables.insert(variables.end(), data.begin(), data.end());
    const auto initial =
        table.optional_expression("initial", variables, "",
                                  "The species starts at this concentration. If it is left "
                                  "out, the species starts at the uniform steady state.");
    return {
        .name = name,
        .initial = initial,
        .starts_from_data =
            initial &&
            std::ranges::any_of(data, [&](const auto& one) { return initial->uses(one); }),
        .noise = table.real("noise", 0, at_least(0), "",
                            "Each mesh node starts up to this much higher or lower, at random."),
        .initial_origin = table.origin("initial"),
    };
}

}  // namespace

Reactions read_species(const TermInput& input, Vocabulary& vocabulary) {
    Reactions reactions;
    const std::vector<std::string>& names = vocabulary.builder->equations().species;
    for (std::size_t species = 0; species < names.size(); ++species) {
        reactions.species.push_back(
            read_start(input.tables[species], names[species], vocabulary.data_names));
    }
    vocabulary.builder->read_terms(input);
    return reactions;
}

Reactions read_reactions(const Section& kinetics, const Section& species, Vocabulary& vocabulary) {
    kinetics.explain(
        "This table chooses built-in reactions between two species, u and v, and sets their "
        "constants. If you type a `rate` for each species instead, it holds your own constants.",
        "[kinetics]\n"
        "name = \"schnakenberg\"\n"
        "gamma = 185\n"
        "a = 0.1\n"
        "b = 0.9");
    const std::string name = kinetics.choice(
        "name", kinetics_names(species),
        "This names the reactions. If any species has a `rate`, the default is typed.");
    if (name == "typed") {
        return read_typed_reactions(kinetics, species, vocabulary);
    }
    if (species.any_table_has("rate")) {
        throw InputError(kinetics.origin("name") +
                         ": leave it out when species have their own rate");
    }
    const auto* entry = std::find_if(built_in.begin(), built_in.end(),
                                     [&](const auto& one) { return one.first == name; });
    const double gamma = kinetics.real("gamma", 100, at_least(0), "1/time",
                                       "Both reaction rates are multiplied by this.");
    const Recipe recipe = entry->second(kinetics);
    vocabulary.constants = recipe.constants;
    vocabulary.constants.emplace_back("gamma", gamma);

    std::vector<Expression> rates;
    for (const std::string& rate : recipe.rates) {
        rates.emplace_back("gamma*(" + rate + ")", std::vector<std::string>{"u", "v"},
                           kinetics.origin("name"), vocabulary.constants);
    }
    const Section all_species = species.knowing(vocabulary.constants);
    const std::vector tables{all_species.table("u"), all_species.table("v")};
    for (const std::string& data : vocabulary.data_names) {
        const bool is_taken =
            std::ranges::count(vocabulary.constants, data, &Constants::value_type::first) > 0 ||
            (data.size() == 1 && std::string_view("uvtxyz").find(data) != std::string_view::npos);
        if (is_taken || !Expression::is_free_name(data)) {
            throw InputError(fmt::format("{}: data.{}: that name is taken, or is not a name",
                                         kinetics.input().name(), data));
        }
    }
    vocabulary.builder.emplace(std::vector<std::string>{"u", "v"}, tables, vocabulary.data_names);
    Reactions reactions = read_species({tables, rates, {1, recipe.diffusion_of_v}}, vocabulary);
    reactions.typical_values = recipe.typical_values;
    reactions.gamma = gamma;
    return reactions;
}

}  // namespace morphogen::reaction_diffusion
