// Holloway and Harrison's (1999) semi-cell of the desmid Micrasterias, as an outline in the plane.
//
// A Turing pattern in the membrane (chemistry.hpp) makes peaks of a catalyst X, and the membrane
// grows in proportion to X. Where X is low it dies, so each peak becomes a growing tip. A tip that
// grows too wide splits its peak, and branches.

#include "models/micrasterias/micrasterias.hpp"

#include "core/memory.hpp"
#include "models/micrasterias/explicit_scheme.hpp"
#include "models/micrasterias/implicit_scheme.hpp"
#include "models/micrasterias/observation.hpp"
#include "solvers/solver_choice.hpp"

namespace morphogen::micrasterias {
namespace {

/// On each rank, and generous for the explicit scheme, which has no matrices.
constexpr double bytes_per_node = 3000;

/// Every rank holds the whole outline.
class Micrasterias : public Model {
public:
    Micrasterias(Settings settings, std::uint64_t seed, const Communicator& ranks)
        : settings_(std::move(settings)),
          ranks_(ranks),
          scheme_(settings_.is_implicit ? implicit_scheme(settings_, seed, ranks)
                                        : explicit_scheme(settings_, seed)),
          outline_(semicircle(settings_)) {}

    void advance() override {
        Outline next = outline_;  // a step that fails leaves the last good one
        const bool had_fallen_back = scheme_->has_fallen_back();
        scheme_->advance(next, step_);
        outline_ = std::move(next);
        ++step_;
        if (scheme_->has_fallen_back() && !had_fallen_back) {
            warn(fallback_warning(time()));
        }
    }
    bool finished() const override {
        return step_ * settings_.growth.every >= settings_.iterations_before(settings_.end);
    }
    double time() const override { return static_cast<double>(step_) * settings_.step_time(); }
    double progress() const override { return finished() ? 1 : time() / settings_.end; }

    std::vector<Observable> observables() override { return observables_of(outline_, settings_); }
    Snapshot snapshot() override { return snapshot_of(outline_, settings_, ranks_); }

    void save(StateWriter& state) override {
        state.write_value("step", step_);
        save_outline(outline_, state);
    }
    void load(StateReader& state) override {
        step_ = state.read_value<std::int64_t>("step");
        outline_ = load_outline(state);
    }

private:
    Settings settings_;
    Communicator ranks_;
    std::unique_ptr<Scheme> scheme_;
    Outline outline_;
    std::int64_t step_ = 0;
};

}  // namespace

ModelFactory configure(const Section& input) {
    return [settings = read_settings(input), origin = input.origin("max_nodes")](
               std::uint64_t seed, const Communicator& ranks) {
        require_memory(bytes_per_node * static_cast<double>(settings.max_nodes) * ranks.size(),
                       ranks, origin, {.is_certain = false});
        return std::make_unique<Micrasterias>(settings, seed, ranks);
    };
}

}  // namespace morphogen::micrasterias
