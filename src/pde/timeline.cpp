#include "pde/timeline.hpp"

#include <fmt/format.h>

#include <cmath>

namespace morphogen {
namespace {

using Op = Operation;

constexpr int time_variable = 0;
constexpr int first_species = 4;

/// Whether a node's value may jump, while its arguments stay within their intervals.
bool may_jump(const GraphNode& node, const Interval& value, std::span<const Interval> all) {
    if (node.operation == Op::mod) {
        const Interval& divisor = all[node.arguments[1]];
        return value.width() >= std::max(-divisor.low, divisor.high);
    }
    return is_threshold(node.operation) || node.operation == Op::both ||
           node.operation == Op::either;
}

bool is_finite(const Interval& interval) {
    return std::isfinite(interval.low) && std::isfinite(interval.high);
}

}  // namespace

Timeline::Timeline(const Problem& problem, std::span<const Expression> dirichlet_values,
                   double duration)
    : variables_(problem.equations.symbols->variable_count(), {-INFINITY, INFINITY}),
      duration_(duration) {
    const std::array start{graph_.variable(time_variable), graph_.variable(1), graph_.variable(2),
                           graph_.variable(3)};
    const std::vector<Expression>& laws = problem.domain().growth().laws;
    for (const Expression& law : laws) {
        watch(law, start);
    }
    std::vector<NodeId> present(problem.species_count());
    for (int species = 0; species < problem.species_count(); ++species) {
        present[species] = graph_.variable(first_species + species);
    }
    present.push_back(start[0]);
    for (int axis = 0; axis < 3; ++axis) {
        present.push_back(laws.size() == 3
                              ? watched_[axis].root
                              : graph_.make(Op::multiply, watched_[0].root, start[axis + 1]));
    }
    for (const Expression& value : dirichlet_values) {
        watch(value, std::span(present).last(4));
    }
    // Like the species, the derived fields may have any value.
    while (present.size() < variables_.size()) {
        present.push_back(graph_.variable(static_cast<int>(present.size())));
    }
    for (const auto& term : problem.equations.make_terms()) {
        const Formulas* typed = term->formulas();
        for (int result = 0; typed != nullptr && result < std::ssize(typed->roots()); ++result) {
            watched_.push_back({graph_.import(typed->graph(), typed->roots()[result], present),
                                typed->result(result).origin()});
        }
    }
    find_ranges(duration);
    doubt_thresholds_that_move();
    std::vector<NodeId> roots(watched_.size());
    std::ranges::transform(watched_, roots.begin(), &Watched::root);
    pulses_.emplace(graph_, roots, problem.mesh(), duration);
}

void Timeline::watch(const Expression& expression, std::span<const NodeId> variables) {
    watched_.push_back({expression.add_to(graph_, variables), expression.origin()});
}

void Timeline::find_ranges(double duration) {
    is_of_time_alone_ = graph_.depending_on(time_variable, time_variable + 1);
    const auto is_of_more = graph_.depending_on(1, static_cast<int>(variables_.size()));
    int count = 0;
    for (NodeId id = 0; id < graph_.size(); ++id) {
        is_of_time_alone_[id] =
            is_of_time_alone_[id] && !is_of_more[id] && graph_[id].operation != Op::variable;
        count += is_of_time_alone_[id] ? 1 : 0;
    }
    if (count == 0) {
        return;
    }
    constexpr int pieces = 128;
    std::vector<Interval> hulls(graph_.size(), {INFINITY, -INFINITY});
    for (int piece = 0; piece < pieces; ++piece) {
        variables_[time_variable] = {duration * piece / pieces, duration * (piece + 1) / pieces};
        enclose(graph_, variables_, values_);
        for (NodeId id = 0; id < graph_.size(); ++id) {
            hulls[id] = is_finite(values_[id]) ? hull(hulls[id], values_[id]) : hulls[id];
        }
    }
    for (const Interval& whole : hulls) {
        ranges_.push_back(is_finite(whole) ? whole.width() : INFINITY);
    }
}

const std::string& Timeline::origin_of(NodeId node) const {
    return std::ranges::find_if(watched_,
                                [&](const Watched& one) -> bool {
                                    return graph_.parts_of({&one.root, 1})[node];
                                })
        ->origin;
}

/// When such a threshold is crossed depends on the solution, and cannot be known in advance.
void Timeline::doubt_thresholds_that_move() {
    const auto is_of_species =
        graph_.depending_on(first_species, static_cast<int>(variables_.size()));
    std::vector<bool> drifts(graph_.size());  // changes with time between its switches
    for (NodeId id = 0; id < graph_.size(); ++id) {
        const GraphNode& node = graph_[id];
        const bool follows = std::ranges::any_of(node.used_arguments(),
                                                 [&](NodeId one) -> bool { return drifts[one]; });
        const bool is_time = node.operation == Op::variable && node.variable == time_variable;
        drifts[id] = is_time || (follows && !is_threshold(node.operation));
        if (follows && is_of_species[id] &&
            (is_threshold(node.operation) || node.operation == Op::mod)) {
            doubts_.push_back(origin_of(id) +
                              ": this switches on time and a species together, so a brief pulse "
                              "could be stepped over; set time.max_step below the briefest");
            return;
        }
    }
}

std::vector<NodeId> Timeline::varying_in(Interval times) {
    variables_[time_variable] = times;
    enclose(graph_, variables_, values_);
    std::vector<bool> matters(graph_.size());
    for (const Watched& one : watched_) {
        matters[one.root] = true;
    }
    std::vector<NodeId> varying;
    for (NodeId id = graph_.size() - 1; id >= 0; --id) {
        if (!matters[id] || values_[id].width() == 0) {
            continue;
        }
        if (is_of_time_alone_[id]) {
            varying.push_back(id);
        }
        const GraphNode& node = graph_[id];
        const Interval& condition = values_[node.arguments[0]];
        if (node.operation == Op::select && condition.width() == 0) {
            matters[node.arguments[condition.low != 0 ? 1 : 2]] = true;
            continue;
        }
        for (const NodeId argument : node.used_arguments()) {
            matters[argument] = true;
        }
    }
    return varying;
}

std::optional<NodeId> Timeline::switching_in(Interval times) {
    for (const NodeId id : varying_in(times)) {
        if (may_jump(graph_[id], values_[id], values_)) {
            return id;
        }
    }
    return std::nullopt;
}

/// Marches through the times in strides that double while they are clear and halve while not.
double Timeline::next_switch(Interval times) {
    constexpr int most_strides = 5000;
    double reached = times.low;
    double stride = times.width();
    std::optional<NodeId> suspect;
    for (int count = 0; count < most_strides; ++count) {
        const double next_number = std::nextafter(reached, INFINITY);
        const double end = std::max(std::min(reached + stride, times.high), next_number);
        const auto switching = switching_in({reached, end});
        if (switching ? end == next_number : end >= times.high) {
            return switching ? reached : INFINITY;
        }
        suspect = switching ? switching : suspect;
        stride = (end - reached) * (switching ? 0.5 : 2);
        reached = switching ? reached : end;
    }
    if (reached - times.low > 1e-6 * times.width()) {
        return reached;
    }
    has_given_up_ = true;
    doubts_.push_back(fmt::format(
        "{}: it cannot be told when this switches after t = {:.6g}, so a brief pulse could be "
        "stepped over; set time.max_step below the briefest",
        origin_of(*suspect), times.low));
    return INFINITY;
}

double Timeline::next_stop(Interval times) {
    const double for_pulses = pulses_->next_stop(times.low);
    const Interval open{std::max(std::nextafter(times.low, INFINITY), 1e-30 * duration_),
                        std::min(times.high, for_pulses)};
    const bool must_search = !ranges_.empty() && !has_given_up_ && open.low < open.high;
    return must_search ? std::min(next_switch(open), for_pulses) : for_pulses;
}

bool Timeline::hides_something(Interval times) {
    // One switch is only put off to the step's end. Three pieces mean two, or a pulse.
    int pieces = 0;
    for (double time = times.low; time < times.high && pieces < 3;) {
        const double stop = std::min(next_stop({time, times.high}), times.high);
        const double end = std::min(stop, time + 4 * longest_step({time, stop}));
        pieces += end - time > 1e-9 * times.width() ? 1 : 0;
        time = end;
    }
    return pieces >= 3;
}

double Timeline::longest_step(Interval times) {
    const double start = std::max(std::nextafter(times.low, INFINITY), 1e-30 * duration_);
    const auto is_resolved = [&](NodeId id) {
        // Next to a pole the value exceeds its range, and may change by a share of itself.
        const double size = std::max({ranges_[id], values_[id].low, -values_[id].high});
        return values_[id].width() <= size / 4 || may_jump(graph_[id], values_[id], values_);
    };
    double length = times.width();
    while (!ranges_.empty() && length > 1e-11 * std::max(start, 1e-3 * duration_) &&
           !std::ranges::all_of(varying_in({start, times.low + length}), is_resolved)) {
        length /= 2;
    }
    return length < times.width() ? length : INFINITY;
}

}  // namespace morphogen
