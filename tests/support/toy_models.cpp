#include "support/toy_models.hpp"

#include <chrono>
#include <numeric>
#include <thread>

#include "core/error.hpp"
#include "core/random.hpp"

namespace morphogen {
namespace {

struct CounterSettings {
    std::int64_t steps = 0;
    std::int64_t rows = 0;
    std::optional<std::int64_t> fail_at;
    std::optional<std::int64_t> failing_rank;
};

class Counter : public Model {
public:
    Counter(const CounterSettings& settings, const Communicator& ranks)
        : settings_(settings),
          ranks_(ranks),
          block_{settings.rows, columns, ranks.share_of(settings.rows), {0, columns}} {
        for (std::int64_t y = block_.rows.begin; y < block_.rows.end; ++y) {
            for (std::int64_t x = 0; x < columns; ++x) {
                counts_.push_back(100 * y + x);
            }
        }
    }

    void advance() override {
        if (step_ == settings_.fail_at &&
            settings_.failing_rank.value_or(ranks_.rank()) == ranks_.rank()) {
            throw RunError("the counter broke");
        }
        for (std::int64_t& count : counts_) {
            ++count;
        }
        ++step_;
    }
    bool finished() const override { return step_ >= settings_.steps; }
    double time() const override { return 0.5 * static_cast<double>(step_); }
    double progress() const override { return 2 * time() / static_cast<double>(settings_.steps); }

    std::vector<Observable> observables() override {
        return {{"total", ranks_.sum(std::accumulate(counts_.begin(), counts_.end(), 0.0))}};
    }
    Snapshot snapshot() override { return {ImagePiece{block_}, {{"count", Array::view(counts_)}}}; }

    void save(StateWriter& state) override {
        state.write_value("step", step_);
        state.write("counts", Array::view(counts_), block_);
    }
    void load(StateReader& state) override {
        step_ = state.read_value<std::int64_t>("step");
        state.read("counts", std::span(counts_), block_);
    }

private:
    static constexpr std::int64_t columns = 5;

    CounterSettings settings_;
    Communicator ranks_;
    Block block_;
    std::vector<std::int64_t> counts_;
    std::int64_t step_ = 0;
};

ModelFactory configure_counter(const Section& input) {
    const CounterSettings settings{
        .steps = input.extendable().integer("steps", 10, at_least(1), "steps", "When to end."),
        .rows = input.integer("rows", 3, at_least(1), "sites", "The lattice's height."),
        .fail_at = input.adjustable().optional_integer("fail_at", at_least(0), "", "A bad step."),
        .failing_rank = input.optional_integer("failing_rank", at_least(0), "", "Fails alone."),
    };
    return [settings](std::uint64_t, const Communicator& ranks) {
        return std::make_unique<Counter>(settings, ranks);
    };
}

struct WalkerSettings {
    std::int64_t steps = 0;
    std::vector<double> drift;
    double noise = 0;
    double cliff = 0;
    double pause = 0;
};

class Walker : public Model {
public:
    Walker(WalkerSettings settings, std::uint64_t seed, int ranks)
        : settings_(std::move(settings)), seed_(seed), ranks_(ranks) {}

    void advance() override {
        std::this_thread::sleep_for(std::chrono::duration<double>(settings_.pause));
        if (position_[0] > settings_.cliff) {
            throw RunError("fell off the cliff");
        }
        Random random(seed_, Purpose("walk"), 0, step_++);
        for (std::size_t axis = 0; axis < position_.size(); ++axis) {
            position_[axis] += settings_.drift[axis] + settings_.noise * random.normal();
        }
    }
    bool finished() const override { return step_ >= settings_.steps; }
    double time() const override { return static_cast<double>(step_); }
    double progress() const override { return time() / static_cast<double>(settings_.steps); }

    std::vector<Observable> observables() override {
        return {
            {"x", position_[0]}, {"y", position_[1]}, {"steps", time()}, {"ranks", 1.0 * ranks_}};
    }
    Snapshot snapshot() override {
        return {ImagePiece{{1, 2, {0, 1}, {0, 2}}}, {{"position", Array::view(position_)}}};
    }

    void save(StateWriter& state) override {
        state.write_value("step", step_);
        state.write("position", Array::view(position_), Replicated{});
    }
    void load(StateReader& state) override {
        step_ = state.read_value<std::int64_t>("step");
        position_ = state.read_replicated<double>("position");
    }

private:
    WalkerSettings settings_;
    std::uint64_t seed_;
    int ranks_;
    std::vector<double> position_{0, 0};
    std::int64_t step_ = 0;
};

ModelFactory configure_walker(const Section& input) {
    const WalkerSettings settings{
        .steps = input.extendable().integer("steps", 4, at_least(0), "steps", "When to end."),
        .drift = input.reals("drift", {0, 0}, any_number, "", "The mean step along x and y."),
        .noise = input.real("noise", 1, at_least(0), "", "The spread of a step."),
        .cliff = input.real("cliff", 1e9, any_number, "", "The x beyond which it fails."),
        .pause = input.real("pause", 0, at_least(0), "seconds", "What a step takes."),
    };
    input.require(settings.drift.size() == 2, "drift", "must be two numbers");
    input.require(settings.noise <= settings.cliff, "noise", "must not exceed the cliff");
    return [settings](std::uint64_t seed, const Communicator& ranks) {
        return std::make_unique<Walker>(settings, seed, ranks.size());
    };
}

}  // namespace

std::span<const ModelType> toy_models() {
    static const std::vector<ModelType> models{{"counter", "Counts steps.", configure_counter},
                                               {"walker", "Walks at random.", configure_walker}};
    return models;
}

}  // namespace morphogen
