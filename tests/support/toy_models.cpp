#include "support/toy_models.hpp"

#include <numeric>

#include "core/error.hpp"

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

}  // namespace

std::span<const ModelType> toy_models() {
    static const std::vector<ModelType> models{{"counter", "Counts steps.", configure_counter}};
    return models;
}

}  // namespace morphogen
