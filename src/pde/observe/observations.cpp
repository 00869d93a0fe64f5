#include "pde/observe/observations.hpp"

#include <algorithm>

namespace morphogen {
namespace {

std::string read_name(const Section& entry) {
    std::string name = entry.text(
        "name", "", "This names the column. A fitness and a file of measurements may use it.");
    entry.require(!name.empty(), "name", "missing");
    entry.require(Expression::is_free_name(name) && name != "step" && name != "time", "name",
                  "must be one word of letters, digits and underscores that has no meaning yet, "
                  "as time and the functions have");
    return name;
}

void read_where(const Section& entry, Observation& observation) {
    observation.point = entry.reals(
        "at", {}, between(-1e300, 1e300), "length",
        "The expression is taken at this point: [x], [x, y] or [x, y, z]. The point stays where it "
        "is while the domain grows, and its value is nan while it lies outside.");
    observation.point_origin = entry.origin("at");
    entry.require(observation.point.size() <= 3, "at", "a point has at most three coordinates");
    if (!observation.point.empty()) {
        observation.kind = Observation::Kind::point;
        entry.leave("over");
        entry.require(!entry.has("over"), "over", "give either `at` or `over`");
        return;
    }
    const std::vector<std::string> kinds{"mean", "integral", "max", "min"};
    const std::string over = entry.choice(
        "over", kinds, "Without `at`, this is taken of the expression over the whole domain.");
    observation.kind =
        static_cast<Observation::Kind>(std::ranges::find(kinds, over) - kinds.begin());
}

}  // namespace

std::shared_ptr<const Observations> read_observations(const Section& input, Symbols symbols) {
    std::vector<Observation> list;
    std::vector<Expression> values;
    for (const Section& entry : input.tables("observe")) {
        entry.explain(
            "Each such table adds an observable: one more column of `series.csv`, which ensembles "
            "and a fitness can use.",
            "[[observe]]\n"
            "name = \"overlap\"\n"
            "value = \"u*v\"\n"
            "over = \"integral\"");
        Observation observation{.name = read_name(entry), .name_origin = entry.origin("name")};
        const auto value = entry.optional_expression(
            "value", symbols.names(), "",
            "This is the quantity, which may use all that a species' `rate` may.");
        entry.require(value.has_value(), "value", "missing");
        values.push_back(value.value_or(Expression()));
        if (const auto species = symbols.boundary_species_in(symbols.add(values.back()))) {
            observation.place = symbols.homes[*species];
        }
        read_where(entry, observation);
        list.push_back(std::move(observation));
    }
    if (list.empty()) {
        return nullptr;
    }
    return std::make_shared<Observations>(
        Observations{std::move(list), Formulas(symbols, std::move(values))});
}

}  // namespace morphogen
