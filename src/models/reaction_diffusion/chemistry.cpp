#include "models/reaction_diffusion/chemistry.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/error.hpp"
#include "fem/fields.hpp"
#include "measure/pattern/few_repeats.hpp"
#include "measure/peaks.hpp"
#include "mesh/readers/mesh_file.hpp"
#include "mesh/regions.hpp"
#include "models/reaction_diffusion/boundary_schedule.hpp"
#include "models/reaction_diffusion/initial_values.hpp"
#include "models/reaction_diffusion/instability_watch.hpp"
#include "models/reaction_diffusion/mesh_watch.hpp"
#include "models/reaction_diffusion/start.hpp"
#include "pde/observe/observer.hpp"
#include "pde/timeline.hpp"
#include "solvers/solver_choice.hpp"

namespace morphogen::reaction_diffusion {
namespace {

std::vector<Expression> dirichlet_values(const Settings& settings) {
    std::vector<Expression> values(settings.boundaries.size());
    std::ranges::transform(settings.boundaries, values.begin(), &Boundary::value);
    return values;
}

std::vector<Mesh> only(Mesh mesh) {
    std::vector<Mesh> meshes;
    meshes.push_back(std::move(mesh));
    return meshes;
}

class ReactionDiffusion : public Chemistry {
public:
    ReactionDiffusion(Settings settings, MeshRecipe geometry, std::uint64_t seed,
                      const Communicator& ranks)
        : settings_(std::move(settings)),
          problem_(build_problem(settings_, geometry, ranks,
                                 takes_papers_steps(settings_) ? Mass::consistent : Mass::lumped)),
          theory_(settings_.reactions),
          sizes_(problem_.domain(), end()),
          initial_size_(sizes_.initial_size()),
          schedule_(settings_.boundaries, geometry.places, problem_, sizes_, end(), seed),
          timeline_(problem_, dirichlet_values(settings_), end()),
          instabilities_(problem_, settings_.stepping, theory_, seed),
          mesh_watch_(problem_, settings_),
          values_(initial_values(problem_, settings_, theory_, seed)) {
        apply_dirichlet_conditions();
        complete_start(problem_, settings_.reactions, values_, end());
        follow_pattern();
        choose_solver(problem_, settings_, theory_, sizes_.time_of_largest_size());
        for (const std::string& warning : geometry.warnings) {
            warn(warning);
        }
        if (settings_.earlier_run.path.empty()) {
            warn_of(doubt_about_start(settings_.reactions, theory_));
        }
        warn_of(mesh_watch_.foresee(theory_, sizes_.time_of_largest_size()));
        warn_of(mesh_watch_.look_between_nodes(settings_.reactions.species));
        warn_if_surface_is_not_diluted();
        warn_of_doubts_in_time();
        if (settings_.observations) {
            observer_.require_sense(current_domain(), built_in_observables());
        }
        stepper_ = make_stepper(problem_, settings_, theory_, seed);
    }

    ReactionDiffusion(Settings settings, Handover handover, std::uint64_t seed)
        : settings_(std::move(settings)),
          problem_(only(std::move(handover.mesh)), settings_.growth, settings_.reactions.equations,
                   Mass::lumped, handover.furnishings),
          theory_(handover.theory),
          sizes_(problem_.domain(), end()),
          initial_size_(handover.initial_size),
          schedule_(settings_.boundaries, handover.places, problem_, sizes_, end(), seed),
          timeline_(problem_, dirichlet_values(settings_), end()),
          instabilities_(problem_, settings_.stepping, theory_, seed),
          mesh_watch_(problem_, settings_),
          values_(std::move(handover.values)) {
        choose_solver(problem_, settings_, theory_, 0);
        stepper_ = make_stepper(problem_, settings_, theory_, seed);
        load_memory(handover.memory);
        timeline_.take_doubts();  // they were told at the start
    }

    Problem& problem() override {
        current_domain();
        return problem_;
    }
    std::span<const double> values() const override { return values_; }
    const LinearTheory& theory() const override { return theory_; }
    double initial_size() const override { return initial_size_; }

    void advance() override { advance_towards(INFINITY); }
    void advance_towards(double time) override { advance_within(INFINITY, time); }

    double next_switch_within(double length) override {
        return timeline_.next_stop({time_, std::min(time_ + length, end())});
    }

    void advance_within(double longest, double until) override {
        // Times that differ by rounding alone are one: the end, or a switch just before `until`.
        constexpr double rounding = 4e-12;
        until = until >= end() * (1 - rounding) ? end() : until;
        do {
            take_step(longest, until);
        } while (until < end() && time_ < until && until - time_ <= rounding * until);
    }

    bool finished() const override { return time_ >= end(); }
    double time() const override { return time_; }
    double progress() const override {
        // Adaptive steps are spread about evenly over the square root of time.
        return is_adaptive() ? std::sqrt(time_ / end()) : time_ / end();
    }

    std::vector<Observable> observables() override {
        std::vector<Observable> result = built_in_observables();
        observer_.add_observables(current_domain(), time_, values_, result);
        return result;
    }

    Snapshot snapshot() override {
        return snapshot_of(current_domain(), settings_.reactions.names(), values_);
    }

    void save(StateWriter& state) override {
        state.write_value("mesh", mesh_fingerprint());
        if (!settings_.data.empty()) {
            state.write_value("data", problem_.furnishings().fingerprint);
        }
        state.write("values", Array::view(values_), own_rows(mesh(), problem_.species_count()));
        save_memory(state);
    }

    void save_memory(StateWriter& state) override {
        state.write_value("time", time_);
        state.write_value("steps", steps_);
        state.write_value("held_since", last_switch_);
        state.write_value("greatest", mesh().ranks.max(greatest_));
        if (pattern_) {
            pattern_->save(state, mesh().ranks);
        }
        mesh_watch_.save(state);
        stepper_->save(state);
    }

    void load(StateReader& state) override {
        if (state.read_value<std::int64_t>("mesh") != mesh_fingerprint()) {
            throw InputError(fmt::format(
                "{}: cannot resume: it is not the mesh that the run began with{}",
                settings_.mesh.size_origin,
                squared(mesh().period) > 0
                    ? "; if its periodic sides were apart then, add --set mesh.periodic=false"
                    : ""));
        }
        if (state.has("data") &&
            state.read_value<std::int64_t>("data") != problem_.furnishings().fingerprint) {
            throw InputError(settings_.data.at(0).origin +
                             ": cannot resume: the data are not those that the run began with");
        }
        state.read("values", std::span(values_), own_rows(mesh(), problem_.species_count()));
        load_memory(state);
    }

private:
    void load_memory(StateReader& state) {
        time_ = state.read_value<double>("time");
        steps_ = state.read_value<std::int64_t>("steps");
        last_switch_ = state.read_value<double>("held_since");
        greatest_ = state.has("greatest") ? state.read_value<double>("greatest") : 0;
        if (pattern_) {
            pattern_->load(state);
        }
        mesh_watch_.load(state);
        // Switches given by size are found anew, and may differ by rounding on other ranks.
        last_switch_ = schedule_.last_switch(last_switch_ * (1 + 1e-9));
        time_ = std::max(time_, last_switch_);
        problem_.dirichlet.apply(schedule_.conditions_at(last_switch_));
        stepper_->load(state);
    }

    const Mesh& mesh() const { return problem_.mesh(); }
    bool is_adaptive() const { return settings_.stepping.scheme == Scheme::adaptive; }
    double end() const { return settings_.stepping.end; }

    /// A mesh file may move before a run is resumed, but not change.
    std::int64_t mesh_fingerprint() const {
        return settings_.mesh.file.empty() ? 0 : fingerprint_of(mesh());
    }

    Domain& current_domain() {
        problem_.domain().move_to(Instant::at(time_));
        return problem_.domain();
    }

    void apply_dirichlet_conditions() {
        last_switch_ = schedule_.last_switch(time_);
        problem_.dirichlet.apply(schedule_.conditions_at(time_));
        const std::string fault =
            mesh().ranks.first_message(problem_.dirichlet.first_fault(current_domain(), time_));
        if (!fault.empty()) {
            throw InputError(fault);
        }
        problem_.dirichlet.impose(problem_.domain(), time_, values_);
    }

    void take_step(double longest, double until) {
        // Not at the end of the step before, so that a frame shows the state that was reached.
        if (schedule_.last_switch(time_) > last_switch_) {
            apply_dirichlet_conditions();
            settle_algebraic_species(problem_, values_, time_, end());
            stepper_->restart();
        }
        const bool had_fallen_back = stepper_->has_fallen_back();
        const double start = time_;
        const double stop = std::min(schedule_.next_switch(time_), until);
        is_adaptive() ? take_adaptive_step(stop, longest) : take_fixed_step(stop);
        ++steps_;
        greatest_ = std::max(greatest_, largest_own_value());
        follow_pattern();

        // Left to us, iterating is only a first try, and giving it up is no news.
        const bool was_a_try = problem_.on_one_mesh == OnOneMesh::factorise_incompletely &&
                               settings_.solver == SolverChoice::automatic;
        if (stepper_->has_fallen_back() && !had_fallen_back && !was_a_try) {
            warn(fallback_warning(time_));
        }
        warn_of(mesh_watch_.look({start, time_}, values_));
        warn_of_doubts_in_time();
        if (finished()) {
            warn_if_pattern_is_missing();
        }
    }

    void take_adaptive_step(double stop, double allowed) {
        const double hundredth_of_the_clock = std::sqrt(time_) + std::sqrt(end()) / 100;
        double longest =
            settings_.stepping.max_step.value_or(std::pow(hundredth_of_the_clock, 2) - time_);
        longest = std::min(longest, allowed);
        if (instabilities_.is_needed(values_)) {
            longest = instabilities_.longest_step(time_, last_switch_, longest);
            instabilities_.add_jitter(steps_, *stepper_, values_);
        }
        // A stepper stretches a step a little to reach a stop, so the search must look beyond.
        stop = std::min(stop, timeline_.next_stop({time_, std::min(time_ + 1.01 * longest, stop)}));
        longest =
            std::min(longest, timeline_.longest_step({time_, std::min(time_ + longest, stop)}));
        time_ = stepper_->step(values_, time_, stop, longest);
        if (time_ == stop && !finished()) {
            warn_if_resting_domain_jumps();
        }
    }

    void take_fixed_step(double stop) {
        const double start = time_;
        time_ = stepper_->step(values_, time_, stop, INFINITY);
        if (!has_stepped_over_ && timeline_.hides_something({start, time_})) {
            has_stepped_over_ = true;
            warn(fmt::format(
                "time.step: near t = {:.6g} an expression changes too briefly for this step to "
                "follow; shorten it, or use the adaptive scheme",
                time_));
        }
    }

    std::vector<Observable> built_in_observables() {
        const double size = current_domain().size();
        std::vector<Observable> result{{"peaks"}};
        for (int species = 0; species < problem_.species_count(); ++species) {
            const std::string& name = settings_.reactions.species[species].name;
            const auto [extremes, mean] =
                statistics_of(values_of(species), problem_.node_sizes(species), mesh().ranks);
            if (species == 0) {
                result[0].value = peak_count(extremes);
            }
            result.insert(result.end(), {{"max_" + name, extremes.highest},
                                         {"mean_" + name, mean},
                                         {"min_" + name, extremes.lowest}});
        }
        result.push_back({"size", size});
        result.push_back(
            {"scale", std::pow(size / initial_size_, 1.0 / problem_.domain().size_power())});
        if (pattern_) {
            measure(*pattern_).append_to(result);
        }
        return result;
    }

    PatternMeasures measure(const SpeciesPattern& pattern) {
        Domain& domain = current_domain();
        const PatternMeasures found = pattern.measure(
            mesh(), domain.points(), with_ghosts(domain, values_of(pattern.species())));
        if (finished()) {
            const auto [low, high] = box_of_all_ranks(domain.points(), mesh().ranks);
            // A curve or a surface has more room than its box is wide.
            const double unrolled =
                domain.is_curved() ? std::pow(domain.size(), 1.0 / mesh().dimension) : 0;
            const double extent =
                std::max({high.x - low.x, high.y - low.y, high.z - low.z, unrolled});
            warn_of(doubt_about_repeats(found.wavelength, extent));
        }
        return found;
    }

    SpeciesValues values_of(int species) const {
        return {values_, species, problem_.species_count()};
    }

    void follow_pattern() {
        if (pattern_) {
            pattern_->follow(values_);
        }
    }

    /// Of the first species, in size.
    double largest_own_value() const {
        double largest = 0;
        for (int node = 0; node < mesh().owned_nodes; ++node) {
            largest = std::max(largest, std::abs(values_of(0)[node]));
        }
        return largest;
    }

    /// What is left of a species that has died out has no peaks.
    int peak_count(Extremes extremes) const {
        const double prominence = settings_.peak_prominence.value_or(
            std::max({0.03 * extremes.highest, -0.03 * extremes.lowest,
                      1e-3 * mesh().ranks.max(greatest_)}));
        if (extremes.highest - extremes.lowest <= prominence) {
            return 0;
        }
        const Domain& domain = problem_.domain();
        const Sparsity& graph = domain.operators().sparsity;
        return count_peaks(
            {with_ghosts(domain, values_of(0)), mesh().rows, graph.row_starts, graph.columns},
            prominence, mesh().ranks);
    }

    void warn_of(const std::optional<std::string>& doubt) {
        if (doubt) {
            warn(*doubt);
        }
    }

    /// A user who has limited the steps has taken care of brief pulses.
    void warn_of_doubts_in_time() {
        for (const std::string& doubt : timeline_.take_doubts()) {
            if (is_adaptive() && !settings_.stepping.max_step) {
                warn(doubt);
            }
        }
    }

    void warn_if_surface_is_not_diluted() {
        if (settings_.growth.advects() && problem_.domain().is_curved()) {
            warn(
                "growth.tissue is \"at_rest\", so this curved domain grows without diluting what "
                "is on it; \"stretching\" is the usual model");
        }
    }

    void warn_if_resting_domain_jumps() {
        if (!settings_.growth.advects() || has_stepped_over_) {
            return;
        }
        const double before = current_domain().size();
        problem_.domain().move_to(Instant::at(std::nextafter(time_, INFINITY)));
        if (std::abs(problem_.domain().size() - before) > 1e-9 * before) {
            has_stepped_over_ = true;
            warn(fmt::format(
                "{}: the domain jumps at t = {:.6g}, and there carries the species along although "
                "its tissue is at rest; let it grow smoothly, or choose stretching",
                settings_.growth.leading_law().origin(), time_));
        }
    }

    void warn_if_pattern_is_missing() {
        const double extent =
            std::pow(current_domain().size(), 1.0 / problem_.domain().size_power());
        if (theory_.wavelength && extent > *theory_.wavelength &&
            is_uniform_within(1e-3, problem_, values_)) {
            warn(
                "the run ended uniform although that state is Turing-unstable; it may be too "
                "short, lack noise, or take steps too long to see the pattern start");
        }
    }

    Settings settings_;
    Problem problem_;
    LinearTheory theory_;
    SizeHistory sizes_;
    double initial_size_;
    BoundarySchedule schedule_;
    Timeline timeline_;
    InstabilityWatch instabilities_;
    MeshWatch mesh_watch_;
    Observer observer_{settings_.observations, problem_};
    std::unique_ptr<Stepper> stepper_;
    std::optional<SpeciesPattern> pattern_ = settings_.pattern;

    std::vector<double> values_;  ///< each species at each own node
    double time_ = 0;
    double last_switch_ = 0;  ///< of the Dirichlet conditions
    std::int64_t steps_ = 0;
    double greatest_ = 0;  ///< size of the first species so far, on this rank
    bool has_stepped_over_ = false;
};

}  // namespace

std::unique_ptr<Chemistry> start_chemistry(Settings settings, MeshRecipe geometry,
                                           std::uint64_t seed, const Communicator& ranks) {
    return std::make_unique<ReactionDiffusion>(std::move(settings), std::move(geometry), seed,
                                               ranks);
}

std::unique_ptr<Chemistry> continue_chemistry(Settings settings, Handover handover,
                                              std::uint64_t seed) {
    return std::make_unique<ReactionDiffusion>(std::move(settings), std::move(handover), seed);
}

}  // namespace morphogen::reaction_diffusion
