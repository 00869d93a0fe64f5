#include "pde/steppers/collapse.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/text.hpp"

namespace morphogen {
namespace {

/// Questions about single nodes of a state.
class Inquiry {
public:
    Inquiry(const Problem& problem, Sources& sources, const SpeciesColumns& values)
        : problem_(problem), sources_(sources), values_(values) {}

    /// Those of Symbols.
    std::vector<double> variables_at(int node, double time) const {
        std::vector<double> variables(values_.count());
        for (int species = 0; species < values_.count(); ++species) {
            variables[species] = values_[species][node];
        }
        const Point point = problem_.domain().point(node);
        variables.insert(variables.end(), {time, point.x, point.y, point.z});
        for (int field = 0; field < problem_.domain().fields.count(); ++field) {
            variables.push_back(problem_.domain().fields[field][node]);
        }
        return variables;
    }

    std::string describe(int node) const {
        std::vector<std::string> values(values_.count());
        for (int species = 0; species < values_.count(); ++species) {
            values[species] = fmt::format("{} = {:.6g}", problem_.equations.species[species],
                                          values_[species][node]);
        }
        return fmt::format("{}, where {}", describe_place(problem_.domain(), node), joined(values));
    }

    /// Whether a species' own source would keep driving it on, however large it became.
    bool runs_away(int node, int species, double time) const {
        SpeciesColumns larger = values_;
        const int at = node % block_length;
        for (int doubling = 0; doubling < 40; ++doubling) {
            const double value = larger[species][node] *= 2;
            sources_.look_at(problem_.domain(), time, larger, {node - at, at + 1});
            if (const double rate = sources_.rates()[species][at];
                value > 0 ? rate <= 0 : rate >= 0) {
                return false;
            }
        }
        return true;
    }

private:
    const Problem& problem_;
    Sources& sources_;
    const SpeciesColumns& values_;
};

std::string describe_fault(const Formulas::Fault& fault, double time, const std::string& place) {
    return fmt::format("{}: \"{}\" is {} at t = {:.6g}, {}", fault.culprit.origin(),
                       fault.culprit.text(),
                       std::isnan(fault.value) ? "undefined (NaN)" : "infinite", time, place);
}

/// Of the diffusivities, velocities and the like.
std::string first_coefficient_fault(const Problem& problem, const Inquiry& inquiry, double time) {
    const int count = problem.species_count();
    for (const auto& term : problem.equations.make_terms()) {
        const Formulas* formulas = term->is_source() ? nullptr : term->formulas();
        for (int node = 0; formulas != nullptr && node < problem.mesh().owned_nodes; ++node) {
            const auto fault = formulas->first_fault(inquiry.variables_at(node, time));
            bool is_away = false;
            for (int species = 0; fault && species < count; ++species) {
                is_away =
                    is_away || (term->moves(species) && problem.node_sizes(species)[node] == 0);
            }
            if (fault && !is_away) {
                return describe_fault(*fault, time, inquiry.describe(node));
            }
        }
    }
    return "";
}

/// The value that changes fastest for its species' size.
struct Fastest {
    double pace = -1;
    int node = 0;
    int species = 0;
};

Fastest find_fastest(const Problem& problem, const Ranges& ranges, const SpeciesColumns& rates) {
    Fastest fastest;
    for (int node = 0; node < problem.mesh().owned_nodes; ++node) {
        for (int species = 0; species < rates.count(); ++species) {
            const double pace = std::abs(rates[species][node]) / ranges.size(species);
            if (pace > fastest.pace &&
                problem.dirichlet.mask()[node * rates.count() + species] == 0) {
                fastest = {pace, node, species};
            }
        }
    }
    return fastest;
}

/// Follows the present rates a little way, in search of an expression that is undefined there.
std::string fault_ahead(const Problem& problem, Sources& sources, const Ranges& ranges,
                        Interval times, const SpeciesColumns& values, const SpeciesColumns& rates) {
    const double scale = times.low + 1e-8 * times.width();
    for (const double share : {0.0, 1e-14, 1e-12, 1e-10, 1e-8, 1e-6}) {
        const double time = std::min(times.low + share * scale, times.high);
        SpeciesColumns ahead = values;
        for (int species = 0; species < values.count() && share > 0; ++species) {
            const auto [low, high] = ranges.bounds()[species];
            for (int node = 0; node < problem.mesh().owned_nodes; ++node) {
                const double change = share * scale * rates[species][node];
                ahead[species][node] = std::clamp(values[species][node] + change, low, high);
            }
        }
        problem.domain().move_to(Instant::at(time));
        problem.dirichlet.impose(problem.domain(), time, ahead);
        std::string fault = problem.dirichlet.first_fault(problem.domain(), time);
        fault = fault.empty() ? first_source_fault(problem, sources, time, ahead) : fault;
        if (fault = problem.mesh().ranks.first_message(fault); !fault.empty()) {
            return fault;
        }
    }
    return "";
}

}  // namespace

void CollapseWatch::note(double from, double to, int effort) {
    constexpr double attempts_per_count = 5e4;
    longest_step_ = std::max(longest_step_, to - from);
    attempts_ += effort;
    if (attempts_ >= attempts_per_count) {
        const double mean_step = (to - counted_since_) / attempts_;
        const double attempts_left = (duration_ - to) / mean_step;
        crawls_ = attempts_left > 1e10 || (attempts_left > 1e7 && mean_step < 1e-3 * longest_step_);
        counted_since_ = to;
        attempts_ = 0;
    }
}

bool CollapseWatch::has_collapsed(double time, double length) const {
    return crawls_ || !(length > 1e-15 * std::sqrt(time + 1e-30 * duration_));
}

void CollapseWatch::save(StateWriter& state) const {
    const std::vector<double> numbers{longest_step_, counted_since_, attempts_};
    state.write("stepper/progress", Array::view(numbers), Replicated{});
}

void CollapseWatch::load(StateReader& state) {
    const auto numbers = state.read_replicated<double>("stepper/progress");
    longest_step_ = numbers.at(0);
    counted_since_ = numbers.at(1);
    attempts_ = numbers.at(2);
}

std::string first_source_fault(const Problem& problem, Sources& sources, double time,
                               const SpeciesColumns& values) {
    const Inquiry inquiry(problem, sources, values);
    for (const NodeBlock block : blocks_of(problem.mesh().owned_nodes)) {
        sources.look_at(problem.domain(), time, values, block);
        const SpeciesColumns& rates = sources.rates();
        for (int at = 0; at < block.count * rates.count(); ++at) {
            if (std::isfinite(rates[at % rates.count()][at / rates.count()])) {
                continue;
            }
            const int node = block.first + at / rates.count();
            for (const Formulas* formulas : sources.formulas()) {
                if (const auto fault = formulas->first_fault(inquiry.variables_at(node, time))) {
                    return fmt::format("{}; so the rate of {} is not finite",
                                       describe_fault(*fault, time, inquiry.describe(node)),
                                       problem.equations.species[fault->result]);
                }
            }
        }
    }
    return first_coefficient_fault(problem, inquiry, time);
}

std::string explain_collapse(const Problem& problem, Sources& sources, const Ranges& ranges,
                             Interval times, const SpeciesColumns& values,
                             const SpeciesColumns& rates) {
    const Communicator& ranks = problem.mesh().ranks;
    const double time = times.low;
    problem.domain().move_to(Instant::at(time));
    const Inquiry inquiry(problem, sources, values);
    const auto [pace, node, species] = find_fastest(problem, ranges, rates);
    const bool is_here = pace == ranks.max(pace) && pace >= 0;

    std::string runaway;
    std::string jump;
    if (is_here) {
        const std::string& name = problem.equations.species[species];
        const double value = values[species][node];
        const bool is_greatest = std::abs(value) >= ranges.greatest_size(species) / 2;
        const bool is_sudden =
            (std::isfinite(pace) && pace * time > 1e6) || std::abs(value) > 1e100;
        if (is_greatest && is_sudden && value * rates[species][node] > 0 &&
            inquiry.runs_away(node, species, time)) {
            runaway = fmt::format("diverged at t = {:.6g}: {} is growing without bound at {}", time,
                                  name, inquiry.describe(node));
        }
        jump = fmt::format(
            "stopped at t = {:.6g}: the steps have become too short for the run to end. {} changes "
            "fastest, at the rate {:.3g}, at {}. A rate that is infinite nearby, or that jumps to "
            "and fro at a threshold, causes this; make it smooth{}",
            time, name, rates[species][node], inquiry.describe(node),
            problem.equations.has_flows()
                ? ". So does transport that gathers a species in one point"
                : "");
    }
    if (runaway = ranks.first_message(runaway); !runaway.empty()) {
        return runaway;
    }
    const std::string fault = fault_ahead(problem, sources, ranges, times, values, rates);
    return !fault.empty() ? fault : ranks.first_message(jump);
}

}  // namespace morphogen
