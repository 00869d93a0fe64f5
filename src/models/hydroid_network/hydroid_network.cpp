// A hydroid colony without a lattice, after Braverman and Schrandt (1965).
//
// Stolons are a planar network of straight edges. Tips grow at any angle and by any length, and
// fuse with the first stolon that they meet. Growth, zooids and branches follow the authors'
// lattice rules, which we have restated in lengths along the stolons.
//
// Each tip sees the edges made just before it, so the colony grows on the root rank alone.

#include "models/hydroid_network/hydroid_network.hpp"

#include <algorithm>

#include "core/memory.hpp"
#include "models/hydroid_network/census.hpp"
#include "models/hydroid_network/food.hpp"
#include "models/hydroid_network/generation.hpp"
#include "models/hydroid_network/storage.hpp"

namespace morphogen::hydroid_network {
namespace {

constexpr Purpose one_generation("hydroid_network: generation");

bool has_food_field(const Settings& settings) {
    return settings.growth.supply == Settings::Growth::Supply::all_paths;
}

/// The most that an edge takes, while a frame is written or the food is solved for.
double bytes_per_edge(const Settings& settings) {
    return has_food_field(settings) ? 1000 : 500;
}

class HydroidNetwork : public Model {
public:
    HydroidNetwork(const Settings& settings, std::int64_t max_edges, std::uint64_t seed,
                   const Communicator& ranks)
        : settings_(settings),
          max_edges_(max_edges),
          seed_(seed),
          ranks_(ranks),
          colony_(ranks.is_root() ? founder(settings.start) : Colony()) {}

    void advance() override {
        Generation next{settings_, step_ + 1, Random(seed_, one_generation, 0, step_ + 1), search_};
        ranks_.on_root([&] { grow_one_generation(colony_, next, max_edges_); });
        ++step_;
    }
    bool finished() const override { return step_ >= settings_.steps; }
    double time() const override { return step_; }
    /// The work so far goes with the colony's area.
    double progress() const override {
        return finished() ? 1 : std::pow(time() / static_cast<double>(settings_.steps), 2);
    }

    std::vector<Observable> observables() override {
        std::vector<Observable> census = census_of(colony_);
        for (Observable& observable : census) {
            ranks_.broadcast(observable.value);
        }
        return census;
    }
    Snapshot snapshot() override {
        Snapshot picture = picture_of(colony_, ranks_);
        if (has_food_field(settings_)) {
            std::vector<double> food;
            ranks_.on_root(
                [&] { food = food_by_all_paths(colony_, settings_.growth.nutrient_decay_length); });
            picture.fields.push_back({"food", Array::own(std::move(food))});
        }
        return picture;
    }

    void save(StateWriter& state) override {
        state.write_value("step", step_);
        save_colony(colony_, state, ranks_);
    }
    void load(StateReader& state) override {
        step_ = state.read_value<std::int32_t>("step");
        colony_ = load_colony(state, ranks_);
    }

private:
    Settings settings_;
    std::int64_t max_edges_;
    std::uint64_t seed_;
    Communicator ranks_;
    Colony colony_;
    StolonSearch search_;
    std::int32_t step_ = 0;
};

std::int64_t limit_on_edges(const Settings& settings, const std::string& origin) {
    if (settings.max_edges) {
        require_memory_of_one_rank(
            bytes_per_edge(settings) * static_cast<double>(*settings.max_edges), origin);
        return *settings.max_edges;
    }
    const double fitting = usable_memory(Communicator(MPI_COMM_SELF)) / bytes_per_edge(settings);
    return std::min(static_cast<std::int64_t>(fitting), most_edges);
}

}  // namespace

ModelFactory configure(const Section& input) {
    return [settings = read_settings(input), origin = input.origin("max_edges")](
               std::uint64_t seed, const Communicator& ranks) {
        std::int64_t max_edges = 0;
        ranks.on_root([&] { max_edges = limit_on_edges(settings, origin); });
        return std::make_unique<HydroidNetwork>(settings, max_edges, seed, ranks);
    };
}

}  // namespace morphogen::hydroid_network
