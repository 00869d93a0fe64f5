#include "models/reaction_diffusion/boundary_schedule.hpp"

#include <fmt/format.h>

#include <cmath>
#include <limits>

#include "core/error.hpp"
#include "core/random.hpp"
#include "core/text.hpp"

namespace morphogen::reaction_diffusion {
namespace {

constexpr double never = std::numeric_limits<double>::infinity();
constexpr double most_redraws = 1e5;

std::vector<int> nodes_in(const Boundary& boundary, std::span<const NamedPart> parts,
                          const Mesh& mesh) {
    const NamedPart place = part_at(boundary.place, parts);
    std::vector<int> nodes;
    for (int node = 0; node < mesh.owned_nodes; ++node) {
        if (place.holds(mesh.points[node], mesh.node_ids[node])) {
            nodes.push_back(node);
        }
    }
    if (mesh.ranks.all(nodes.empty())) {
        const bool lacks_centre = mesh.dimension != 2 && place.name == "centre";
        throw InputError(fmt::format("{}: no node of the mesh lies in \"{}\"{}",
                                     boundary.place.origin, place.name,
                                     lacks_centre ? "; make mesh.cells even" : ""));
    }
    return nodes;
}

double time_of(const TimeOrSize& moment, const SizeHistory& sizes, double otherwise) {
    return moment.size ? sizes.time_of_size(*moment.size) : moment.time.value_or(otherwise);
}

std::vector<double> redraw_times(const Boundary& boundary, const SizeHistory& sizes, double end) {
    const auto [every_time, every_size] = boundary.redraw_every;
    const double count = every_size ? (sizes.largest_size() - sizes.initial_size()) / *every_size
                                    : end / every_time.value_or(never);
    if (count > most_redraws) {
        throw InputError(fmt::format("{}: gives {:.3g} draws, and the limit is {:.0f}",
                                     boundary.redraw_origin, count, most_redraws));
    }
    std::vector<double> times;
    for (int draw = 1; draw <= count; ++draw) {
        times.push_back(every_size ? sizes.time_of_size(sizes.initial_size() + draw * *every_size)
                                   : draw * *every_time);
    }
    return times;
}

}  // namespace

NamedPart part_at(const TypedPlace& given, std::span<const NamedPart> parts) {
    if (given.region) {
        return {given.region->text(), [region = *given.region](const Point& point, std::int64_t) {
                    return region({point.x, point.y, point.z}) > 0;
                }};
    }
    std::vector<std::string> names;
    const NamedPart* near_match = nullptr;
    for (const NamedPart& place : parts) {
        if (place.name == given.where) {
            return place;
        }
        if (same_ignoring_case(place.name, trimmed(given.where)) ||
            (place.name == "centre" && same_ignoring_case(given.where, "center"))) {
            near_match = &place;
        }
        names.push_back(place.name);
    }
    if (near_match == nullptr) {
        throw InputError(
            fmt::format("{}: this mesh has no part \"{}\"; {}", given.origin, given.where,
                        names.empty() ? "give a region instead" : "it has " + joined(names)));
    }
    return *near_match;
}

BoundarySchedule::BoundarySchedule(const std::vector<Boundary>& boundaries,
                                   std::span<const NamedPart> parts, const Problem& problem,
                                   const SizeHistory& sizes, double end, std::uint64_t seed)
    : seed_(seed), switches_{0, never} {
    for (const Boundary& boundary : boundaries) {
        const Entry& entry = entries_.emplace_back(Entry{
            &boundary, nodes_in(boundary, parts, problem.mesh()), time_of(boundary.from, sizes, 0),
            time_of(boundary.until, sizes, never), redraw_times(boundary, sizes, end)});
        switches_.insert(switches_.end(), {entry.from, entry.until});
        std::copy_if(entry.redraws.begin(), entry.redraws.end(), std::back_inserter(switches_),
                     [&](double time) { return entry.from < time && time < entry.until; });
    }
    std::sort(switches_.begin(), switches_.end());
    absences_.resize(problem.species_count());
    for (int species = 0; species < problem.species_count(); ++species) {
        const std::span<const double> sizes = problem.node_sizes(species);
        for (int node = 0; problem.equations.home_of(species) != inside && node < std::ssize(sizes);
             ++node) {
            if (sizes[node] == 0) {
                absences_[species].push_back(node);
            }
        }
    }
}

std::vector<DirichletCondition> BoundarySchedule::conditions_at(double time) const {
    std::vector<DirichletCondition> conditions;
    for (const Entry& entry : entries_) {
        if (!entry.applies_at(time)) {
            continue;
        }
        const Boundary& boundary = *entry.boundary;
        Expression value = boundary.value;
        if (!boundary.random_range.empty()) {
            const auto draws = std::upper_bound(entry.redraws.begin(), entry.redraws.end(), time) -
                               entry.redraws.begin();
            Random random(seed_, Purpose("boundary value"), &entry - entries_.data(), draws);
            const double drawn = random.uniform(boundary.random_range[0], boundary.random_range[1]);
            value = Expression("drawn", {}, boundary.redraw_origin, {{"drawn", drawn}});
        }
        conditions.push_back({boundary.species, entry.nodes, value});
    }
    for (int species = 0; species < std::ssize(absences_); ++species) {
        if (!absences_[species].empty()) {
            conditions.push_back({species, absences_[species], Expression(), true});
        }
    }
    return conditions;
}

double BoundarySchedule::next_switch(double time) const {
    return *std::upper_bound(switches_.begin(), switches_.end(), time);
}

double BoundarySchedule::last_switch(double time) const {
    return *std::prev(std::upper_bound(switches_.begin(), switches_.end(), time));
}

}  // namespace morphogen::reaction_diffusion
