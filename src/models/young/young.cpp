// Young's (1984) automaton for coat patterns, as Graván and Lahoz-Beltra (2004) use it.
//
// A cell is white or black. With n1 black cells within the activator's radius (itself included) and
// n2 more within the inhibitor's, its field is w1 n1 + w2 n2. A positive field turns it black, a
// negative one white, and a field of zero leaves it as it is.

#include "models/young/young.hpp"

#include <fmt/format.h>

#include <optional>
#include <utility>

#include "core/memory.hpp"
#include "lattice/site_coins.hpp"
#include "measure/contacts.hpp"
#include "measure/pattern/few_repeats.hpp"
#include "measure/pattern/pattern.hpp"
#include "models/young/rule.hpp"
#include "models/young/score.hpp"

namespace morphogen::young {
namespace {

constexpr Purpose first_colour("young: first colour");
constexpr Purpose taking_part("young: taking part");
constexpr Purpose disobeying("young: disobeying");

struct Settings {
    std::int64_t steps = 0;
    LatticeShape shape;
    double initial_black = 0;
    Morphogen activator;
    Morphogen inhibitor;
    double update_share = 1;
    double update_noise = 0;
    StabilityTest stability;
    bool measures_pattern = false;
};

class Young : public Model {
public:
    Young(const Settings& settings, Rule rule, std::uint64_t seed, const Communicator& ranks)
        : settings_(settings),
          seed_(seed),
          ranks_(ranks),
          rule_(std::move(rule)),
          now_(settings.shape, rule_.halo(), ranks),
          next_(settings.shape, rule_.halo(), ranks) {
        const SiteCoins black(settings.initial_black, seed, first_colour);
        now_.assign([&](auto column, auto y, Word cells) { return black.toss(column, y, cells); });
    }

    void advance() override {
        look_ahead();
        ++step_;
        if (!is_settled_) {
            std::swap(now_, next_);
            contacts_ = std::exchange(next_contacts_, std::nullopt);
            knows_next_ = false;
        }
    }
    bool finished() const override { return step_ >= settings_.steps; }
    double time() const override { return static_cast<double>(step_); }
    double progress() const override { return time() / static_cast<double>(settings_.steps); }

    std::vector<Observable> observables() override {
        look_ahead();
        if (!contacts_) {
            contacts_ = count_contacts(now_, ranks_);
        }
        if (!next_contacts_) {
            next_contacts_ = is_settled_ ? *contacts_ : count_contacts(next_, ranks_);
        }
        std::vector<Observable> result = score(*contacts_, *next_contacts_, settings_.stability);
        if (settings_.measures_pattern) {
            measure().append_to(result);
        }
        return result;
    }
    Snapshot snapshot() override { return {ImagePiece{now_.block()}, {{"state", as_bytes()}}}; }

    void save(StateWriter& state) override {
        state.write_value("step", step_);
        state.write("state", as_bytes(), now_.block());
    }
    void load(StateReader& state) override {
        step_ = state.read_value<std::int64_t>("step");
        bytes_.resize(now_.owned().x.size() * now_.owned().y.size());
        state.read("state", std::span(bytes_), now_.block());
        now_.assign_bytes(bytes_);
        knows_next_ = is_settled_ = false;
        contacts_ = next_contacts_ = std::nullopt;
    }

private:
    Array as_bytes() {
        bytes_ = now_.to_bytes(std::move(bytes_));
        return Array::view(bytes_);
    }

    PatternMeasures measure() {
        const LatticeShape& shape = settings_.shape;
        const PatternMeasures found =
            measure_pattern(shape, now_.block(), as_bytes().as<std::uint8_t>(), ranks_);
        const auto extent = static_cast<double>(std::max(shape.width, shape.height));
        if (const auto doubt = doubt_about_repeats(found.wavelength, extent); doubt && finished()) {
            warn(*doubt);
        }
        return found;
    }

    /// Works out the next state once, for both the stability test and the next step.
    void look_ahead() {
        if (std::exchange(knows_next_, true)) {
            return;
        }
        bool changed = false;
        now_.sweep([&](const Rectangle& part) { changed |= rule_.apply(now_, next_, part); });
        if (settings_.update_share < 1 || settings_.update_noise > 0) {
            apply_chance();
        } else {
            is_settled_ = !ranks_.any(changed);
        }
    }

    void apply_chance() {
        const SiteCoins takes_part(settings_.update_share, seed_, taking_part, step_);
        const SiteCoins disobeys(settings_.update_noise, seed_, disobeying, step_);
        next_.assign([&](std::int64_t column, std::int64_t y, Word cells) {
            const Word updated = takes_part.toss(column, y, cells);
            const Word chosen = next_.word(column, y) ^ disobeys.toss(column, y, updated);
            return (chosen & updated) | (now_.word(column, y) & ~updated);
        });
    }

    Settings settings_;
    std::uint64_t seed_;
    Communicator ranks_;
    Rule rule_;
    BitLattice now_;
    BitLattice next_;
    /// For frames and checkpoints. It is kept, since the heap may not find the same room again.
    std::vector<std::uint8_t> bytes_;
    std::int64_t step_ = 0;
    bool knows_next_ = false;
    bool is_settled_ = false;  ///< at a fixed point, from which steps cost nothing
    std::optional<Contacts> contacts_;
    std::optional<Contacts> next_contacts_;
};

/// Two lattices of bits, and a byte for each cell once a frame or a checkpoint is written.
double peak_bytes(const LatticeShape& shape, int halo) {
    return 2 * BitLattice::bytes_for(shape, halo) + static_cast<double>(shape.width * shape.height);
}

LatticeShape read_shape(const Section& lattice) {
    lattice.explain("This table gives the grid of pigment cells, and how it starts.",
                    "[lattice]\n"
                    "size = [200, 100]\n"
                    "boundary = \"periodic\"");
    auto size = lattice.integers("size", {50, 50}, between(1, 1e6), "cells",
                                 "The lattice has this many cells along x and along y.");
    lattice.require(size.size() == 2, "size", "must be two numbers, [nx, ny]");
    size.resize(2, 1);
    const std::string boundary = lattice.choice("boundary", {"open", "periodic"},
                                                "Beyond an open edge, all cells count as white. "
                                                "Periodic edges are joined to the opposite ones.");
    return {size[0], size[1], boundary == "periodic"};
}

Morphogen read_morphogen(const Section& table, const Morphogen& paper) {
    const Morphogen morphogen{
        .radius = table.real("radius", paper.radius, between(0, longest_reach), "cells",
                             "The signal reaches this far from a black cell."),
        .weight = table.real("weight", paper.weight, any_number, "",
                             "Each black cell within reach adds this to a cell's field. A positive "
                             "field turns the cell black."),
        .stretch_x = table.real(
            "stretch_x", 1, between(0.01, 100), "",
            "The reach along x is multiplied by this, which makes the neighbourhood an ellipse."),
        .stretch_y = table.real("stretch_y", 1, between(0.01, 100), "",
                                "The reach along y is multiplied by this."),
    };
    const bool is_wide = morphogen.stretch_x > morphogen.stretch_y;
    const double reach = morphogen.radius * (is_wide ? morphogen.stretch_x : morphogen.stretch_y);
    if (reach > longest_reach) {
        table.require(false, is_wide ? "stretch_x" : "stretch_y",
                      fmt::format("times the radius it gives a reach of {:g} cells; the most is {}",
                                  reach, longest_reach));
    }
    return morphogen;
}

StabilityTest read_stability(const Section& stability) {
    stability.explain(
        "This table sets when a pattern counts as unstable, that is, as still changing. A contact "
        "is a pair of cells that lie side by side.",
        "[stability]\n"
        "threshold = 250");
    return {
        stability.flag("test", true, "If true, an unstable pattern has a `fitness` of 0."),
        stability.real("threshold", 100, at_least(0), "contacts in 2500",
                       "A pattern is unstable if one more step would change its counts of contacts "
                       "by more than this."),
    };
}

}  // namespace

ModelFactory configure(const Section& input) {
    Settings settings;
    settings.steps = input.extendable().integer("steps", 5, at_least(0), "steps",
                                                "The run ends after this many steps.");
    const Section lattice = input.table("lattice");
    settings.shape = read_shape(lattice);
    settings.initial_black = lattice.real("initial_black", 0.05, between(0, 1), "",
                                          "Each cell starts black with this probability.");
    const Section activator = input.table("activator");
    activator.explain(
        "The activator is the short-range signal by which a black cell turns its neighbours black.",
        "[activator]\n"
        "radius = 2.3\n"
        "weight = 1");
    settings.activator = read_morphogen(activator, {2.30, 1});
    const Section inhibitor = input.table("inhibitor");
    inhibitor.explain(
        "The inhibitor is the long-range signal by which a black cell turns others white. It acts "
        "only beyond the reach of the activator.",
        "[inhibitor]\n"
        "radius = 6.01\n"
        "weight = -0.24");
    settings.inhibitor = read_morphogen(inhibitor, {6.01, -0.34});
    const Section update = input.table("update");
    update.explain(
        "This table makes the updates random. Without it, every cell follows the rule in every "
        "step.",
        "[update]\n"
        "share = 0.5\n"
        "noise = 0.01");
    settings.update_share = update.real("share", 1, between(0, 1), "",
                                        "In each step, a cell is updated with this probability.");
    settings.update_noise =
        update.real("noise", 0, between(0, 1), "",
                    "An updated cell takes the opposite colour with this probability.");
    settings.stability = read_stability(input.table("stability"));
    const Section measure = input.table("measure");
    measure.explain("This table asks for measures of the coat's pattern. Spots are black.",
                    "[measure]\n"
                    "pattern = true");
    settings.measures_pattern = wants_pattern_measures(measure);
    return [settings, size = lattice.origin("size"), pattern = measure.origin("pattern")](
               std::uint64_t seed, const Communicator& ranks) {
        Rule rule(Stencil(settings.activator, settings.inhibitor));
        require_memory(peak_bytes(settings.shape, rule.halo()), ranks, size);
        if (settings.measures_pattern) {
            require_room_to_measure(settings.shape, ranks, pattern);
        }
        return std::make_unique<Young>(settings, std::move(rule), seed, ranks);
    };
}

}  // namespace morphogen::young
