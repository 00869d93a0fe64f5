// The [growth] table.

#include "models/reaction_diffusion/settings.hpp"

namespace morphogen::reaction_diffusion {
namespace {

const std::vector<std::string> time_and_position{"t", "x", "y", "z"};

Growth read_laws(const Section& growth, const MeshSettings& mesh) {
    growth.explain(
        "This table says how the domain grows: as prescribed in the time t, or as the species "
        "drive it. "
        "Without it, the domain keeps its size.",
        "[growth]\n"
        "scale = \"1 + 0.02*sqrt(t)\"\n"
        "tissue = \"stretching\"");
    Growth result;
    const bool by_axis = growth.has("x") || growth.has("y") || growth.has("z");
    const auto scale = growth.optional_expression(
        "scale", time_and_position, "",
        "Each mesh node lies at its starting position x, y, z, multiplied by this.");
    growth.require(!scale || !by_axis, "scale", "give either scale, or x, y and z");
    for (const char* axis : {"x", "y", "z"}) {
        const auto law =
            growth.optional_expression(axis, time_and_position, "length",
                                       "This gives one coordinate of the node that starts at x, y, "
                                       "z. Use it instead of `scale`.");
        result.laws.push_back(law ? *law
                                  : Expression(axis, time_and_position, growth.origin(axis)));
    }
    if (!by_axis) {
        result.laws = {scale ? *scale : Expression("1", time_and_position, growth.origin("scale"))};
    }

    std::vector<std::string> tissues{"at_rest", "stretching"};
    if (by_axis || growth.has("rate") || growth.has("normal_speed") || mesh.periodic ||
        mesh.shape == "sphere" || mesh.shape == "circle") {
        std::swap(tissues[0], tissues[1]);  // the first is the default
    }
    const std::string tissue = growth.choice(
        "tissue", tissues,
        "With at_rest, the domain spreads over tissue that stays in place. With stretching, the "
        "tissue moves with the domain and dilutes the species. Growth by `x`, `y`, `z` or the "
        "species, or a "
        "periodic mesh, makes stretching the default.");
    result.tissue = tissue == "at_rest" ? Tissue::at_rest : Tissue::stretching;

    if (const std::string objection = objection_if_periodic(result); mesh.periodic) {
        growth.require(objection.empty(),
                       result.is_uniform() ? "tissue" : (by_axis ? "x" : "scale"), objection);
    }
    return result;
}

void stretch_boundary_species(const Section& table, const Growth& growth,
                              EquationBuilder& builder) {
    const std::vector<int>& homes = builder.symbols().homes;
    if (std::ranges::count(homes, inside) == std::ssize(homes) || !growth.moves()) {
        return;
    }
    table.require(
        growth.is_uniform() && growth.dilutes(), growth.is_uniform() ? "tissue" : "scale",
        "with a species that lives `on` the boundary, the domain can only grow by a scale that "
        "depends on t alone, and its tissue must be stretching");
    add_boundary_stretching(builder, growth.laws[0]);
}

/// It changes no species. As a term, its switches in time are watched like those of the rates.
class Watched : public Term {
public:
    explicit Watched(std::shared_ptr<const Formulas> typed) : typed_(std::move(typed)) {}
    const Formulas* formulas() const override { return typed_.get(); }

private:
    std::shared_ptr<const Formulas> typed_;
};

std::optional<DrivenGrowth> read_driven_growth(const Section& table, Vocabulary& vocabulary) {
    Symbols& symbols = vocabulary.builder->symbols();
    const auto rate = table.optional_expression(
        "rate", symbols.names(), "1/time",
        "Each part of a line lengthens at this relative rate, which may depend on the species.");
    std::vector<std::string> names = symbols.names();
    const bool knows_curvature = std::ranges::count(names, "curvature") == 0 &&
                                 std::ranges::count(vocabulary.typed_names, "curvature") == 0;
    names.insert(names.end(), knows_curvature ? 1 : 0, "curvature");
    const auto speed =
        table.optional_expression("normal_speed", names, "length/time",
                                  "A curve or surface moves outwards at this speed, which may "
                                  "depend on the species and on the "
                                  "`curvature`: 1/R on a circle, and 2/R on a sphere.");
    DrivenGrowth driven{.is_lengthening = rate.has_value(), .speed = {}, .curvature = {}};
    driven.max_nodes = table.adjustable().integer(
        "max_nodes", 1'000'000, between(3, 1e8), "nodes",
        "Under `rate` or `normal_speed`, the run stops if the mesh outgrows this.");
    if (!rate && !speed) {
        return std::nullopt;
    }
    table.require(!rate || !speed, "rate", "give either rate or normal_speed");
    if (!rate && knows_curvature) {
        symbols.define("curvature", DerivedField{DerivedField::Kind::curvature});
        driven.curvature =
            speed->uses("curvature") ? std::optional(symbols.variable_count() - 1) : std::nullopt;
    }
    driven.speed = std::make_shared<Formulas>(symbols, std::vector{rate ? *rate : *speed});
    vocabulary.builder->add([typed = driven.speed] { return std::make_unique<Watched>(typed); });
    return driven;
}

void require_drivable(const Section& table, const char* key, const Settings& settings,
                      const Symbols& symbols) {
    for (const char* other : {"scale", "x", "y", "z"}) {
        table.require(!table.has(other), other,
                      std::string("leave it out, since growth.") + key + " moves the mesh");
    }
    table.require(settings.growth.tissue == Tissue::stretching, "tissue",
                  "must be stretching when the species drive the growth");
    table.require(settings.mesh.radial_power == 0, key, "cannot be combined with mesh.symmetry");
    table.require(std::ranges::count(symbols.homes, inside) == symbols.species_count(), key,
                  "cannot be combined with a species that lives `on` the boundary");
    for (const Boundary& boundary : settings.boundaries) {
        table.require(
            !boundary.from.size && !boundary.until.size && !boundary.redraw_every.size, key,
            "the size is then not known in advance, so a boundary cannot be switched by size");
    }
}

}  // namespace

std::string objection_if_periodic(const Growth& growth) {
    if (!growth.is_uniform()) {
        return "a periodic mesh can only grow by a scale that depends on t alone";
    }
    return growth.advects()
               ? "a periodic mesh has no edge to grow at, so its tissue must be stretching"
               : "";
}

void read_growth(const Section& table, Vocabulary& vocabulary, Settings& settings) {
    settings.growth = read_laws(table, settings.mesh);
    if (settings.growth.advects() && !table.has("tissue") && !settings.reactions.gamma) {
        table.warn("tissue",
                   "it is left out, so the domain spreads over tissue at rest and nothing is "
                   "diluted; write \"stretching\" for the usual model of a growing tissue, or "
                   "\"at_rest\" to keep this one");
    }
    stretch_boundary_species(table, settings.growth, *vocabulary.builder);
    settings.driven_growth = read_driven_growth(table, vocabulary);
    if (settings.driven_growth) {
        const char* key = settings.driven_growth->is_lengthening ? "rate" : "normal_speed";
        require_drivable(table, key, settings, vocabulary.builder->symbols());
        settings.growth = {
            {Expression("1", time_and_position, table.origin(key))}, Tissue::stretching, true};
    }
}

}  // namespace morphogen::reaction_diffusion
