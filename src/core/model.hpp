#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "core/communicator.hpp"
#include "core/parameters.hpp"
#include "core/snapshot.hpp"
#include "core/state.hpp"

namespace morphogen {

struct Observable {
    std::string name;
    double value = 0;
};

/// A simulation, spread over the ranks it was built on.
///
/// All ranks make the same calls and get the same answers. A model opens no output file, prints
/// nothing and uses no other communicator, since it may be one of many in a job. It throws on all
/// its ranks alike (see Communicator::together).
class Model {
public:
    virtual ~Model() = default;

    /// Takes one step. If it throws, the model must still show its last good state, which is kept.
    virtual void advance() = 0;
    /// The same, but the step ends no later than `time`, and exactly there if it gets so far. A
    /// model whose steps are fixed leaves this as it is.
    virtual void advance_towards(double /*time*/) { advance(); }
    virtual bool finished() const = 0;
    virtual double time() const = 0;
    /// The share of the work done, from 0 to 1, for estimating the time left.
    virtual double progress() const = 0;

    /// The same names in the same order at every step. Looking must not change the run.
    virtual std::vector<Observable> observables() = 0;
    virtual Snapshot snapshot() = 0;

    /// Everything that the next steps depend on and the parameters do not give.
    virtual void save(StateWriter& state) = 0;
    /// Called on a model that was just built.
    virtual void load(StateReader& state) = 0;

    std::vector<std::string> take_warnings() { return std::exchange(warnings_, {}); }

protected:
    /// Tells the user of a doubt about the results. Call it on all ranks.
    void warn(std::string message) { warnings_.push_back(std::move(message)); }

private:
    std::vector<std::string> warnings_;
};

/// Builds a model from parameters that have already been read.
using ModelFactory = std::function<std::unique_ptr<Model>(std::uint64_t seed, const Communicator&)>;

/// Input keys, each with a new value.
using Assignments = std::vector<std::pair<std::string, Value>>;

/// One way in which a model approximates its equations, such as its mesh or its time steps.
struct Resolution {
    std::string name;
    /// The powers of the spacing with which its error may fall. Empty if it follows no such law.
    std::vector<double> orders;
    /// The keys that halve the spacing so many times.
    std::function<Assignments(int halvings)> halved;
};

/// What `morphogen converge` can refine in an input, the cheapest first.
struct Refinements {
    std::vector<Resolution> resolutions{};
    /// What the user must know to read the result; with no resolutions, why there are none.
    std::vector<std::string> caveats{};
};

/// A model's entry in the list of models.
struct ModelType {
    std::string name;
    std::string summary;
    /// Declares and reads the parameters. It is cheap, and neither communicates nor allocates much.
    ModelFactory (*configure)(const Section& input) = nullptr;
    /// Only for a model that approximates differential equations.
    Refinements (*refinements)(const std::vector<Declaration>& input) = nullptr;
};

}  // namespace morphogen
