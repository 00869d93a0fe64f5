// The [[boundary]] tables.

#include <fmt/format.h>

#include "core/text.hpp"
#include "models/reaction_diffusion/settings.hpp"

namespace morphogen::reaction_diffusion {
namespace {

TypedPlace read_place(const Section& table) {
    TypedPlace place;
    place.where =
        table.text("where", "",
                   "The condition applies on this named part of the shape, such as boundary, "
                   "centre or left, or on this physical group of the mesh file.");
    place.region = table.optional_expression(
        "region", {"x", "y", "z"}, "",
        "The condition applies at the nodes whose starting position satisfies this, as in `abs(x) "
        "< 0.1`. Use it instead of `where`.");
    table.require(place.where.empty() == place.region.has_value(), "where",
                  "give either where or region");
    place.origin = table.origin(place.region ? "region" : "where");
    return place;
}

TimeOrSize read_moment(const Section& table, const std::string& key, Range range,
                       const std::string& meaning) {
    const TimeOrSize moment{
        table.optional_real(key, range, "time", meaning),
        table.optional_real(
            key + "_size", above(0), "length or area",
            fmt::format("This replaces `{}`, and counts the domain's size instead of time.", key)),
    };
    table.require(!moment.time || !moment.size, key,
                  fmt::format("give either {0} or {0}_size, not both", key));
    return moment;
}

void read_boundary_value(const Section& table, Boundary& boundary) {
    const auto value = table.optional_expression(
        "value", {"t", "x", "y", "z"}, "",
        "The concentration is fixed at this value. Here x, y and z are the present position.");
    boundary.value = value.value_or(Expression());
    boundary.random_range =
        table.reals("random", {}, any_number, "",
                    "The concentration is fixed at a value drawn uniformly from this range, `[low, "
                    "high]`. Use it instead of `value`.");
    const auto& range = boundary.random_range;
    table.require(range.empty() || (range.size() == 2 && range[0] <= range[1]), "random",
                  "must be [low, high]");

    boundary.redraw_every = read_moment(table, "redraw_every", above(0),
                                        "A random value is drawn again at this interval.");
    const char* key = boundary.redraw_every.size ? "redraw_every_size" : "redraw_every";
    boundary.redraw_origin = table.origin(key);
    table.require(!table.has(key) || !range.empty(), key, "only a random value can be drawn again");
}

Boundary read_boundary(const Section& table, const std::vector<std::string>& names) {
    table.explain(
        "Each such table fixes the concentration of one species on part of the domain (a Dirichlet "
        "condition), or lets it cross part of the boundary. Elsewhere nothing crosses (zero flux).",
        "[[boundary]]\n"
        "species = \"v\"\n"
        "where = \"ends\"\n"
        "value = 0.5\n"
        "until = 50");
    Boundary boundary;
    const std::string species =
        table.choice("species", names, "The condition applies to this species.");
    table.require(table.has("species") || names.size() == 1, "species",
                  "missing; give one of " + joined(names));
    boundary.species =
        static_cast<int>(std::find(names.begin(), names.end(), species) - names.begin());
    boundary.place = read_place(table);
    read_boundary_value(table, boundary);
    boundary.from =
        read_moment(table, "from", at_least(0), "The condition starts to apply at this time.");
    boundary.until =
        read_moment(table, "until", above(0), "The condition stops applying at this time.");
    table.require(!boundary.until.time || boundary.from.time.value_or(0) < *boundary.until.time,
                  "until", "must be later than from");
    return boundary;
}

/// Whether the time lies between `from` and `until`.
NodeId window_of(const Boundary& boundary, Symbols& symbols) {
    Graph& graph = symbols.graph();
    const NodeId time = graph.variable(symbols.species_count());
    const auto before = [&](std::optional<double> moment, double otherwise) {
        return moment ? graph.make(Operation::less, time, graph.constant(*moment))
                      : graph.constant(otherwise);
    };
    return graph.make(Operation::select, before(boundary.from.time, 0), graph.constant(0),
                      before(boundary.until.time, 1));
}

/// False if the table gives no flux.
bool read_flux(const Section& table, const Boundary& boundary, EquationBuilder& builder) {
    const auto influx = table.optional_expression(
        "influx", builder.symbols().names(), "concentration*length/time",
        "So much enters through each unit of the boundary in unit time (a Neumann condition, or a "
        "Robin "
        "condition if it depends on the species). Use it instead of `value`.");
    const bool flows_out = table.flag("outflow", false,
                                      "If true, the species' velocity carries it out of the domain "
                                      "here. Use it instead of `value`.");
    const int kinds = (table.has("value") ? 1 : 0) + (!boundary.random_range.empty() ? 1 : 0) +
                      (influx || flows_out ? 1 : 0);
    table.require(kinds == 1, "value", "give either value or random, or else influx or outflow");
    if (!influx && !flows_out) {
        return false;
    }
    const char* key = influx ? "influx" : "outflow";
    table.require(builder.equations().home_of(boundary.species) == inside, key,
                  "this species lives on the boundary; add what it gains to its rate instead");
    table.require(!boundary.from.size && !boundary.until.size, key,
                  "a flux can be switched by time, but not by size");
    table.require(
        !flows_out || builder.velocities[boundary.species], "outflow",
        "this species has no velocity to carry it out; to let it diffuse out, fix its value at 0");
    const int place = builder.add_place(boundary.place);
    const NodeId is_open = window_of(boundary, builder.symbols());
    if (influx) {
        add_influx(builder, boundary.species, place, *influx, is_open);
    }
    if (flows_out && builder.velocities[boundary.species]) {
        add_outflow(builder, boundary.species, place, is_open);
    }
    return true;
}

}  // namespace

std::vector<Boundary> read_boundaries(const Section& input, Vocabulary& vocabulary) {
    std::vector<Boundary> fixed;
    for (const Section& table : input.knowing(vocabulary.constants).tables("boundary")) {
        const Boundary boundary = read_boundary(table, vocabulary.builder->equations().species);
        if (!read_flux(table, boundary, *vocabulary.builder)) {
            fixed.push_back(boundary);
        }
    }
    return fixed;
}

}  // namespace morphogen::reaction_diffusion
