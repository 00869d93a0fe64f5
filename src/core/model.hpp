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

/// A model's entry in the list of models.
struct ModelType {
    std::string name;
    std::string summary;
    /// Declares and reads the parameters. It is cheap, and neither communicates nor allocates much.
    ModelFactory (*configure)(const Section& input) = nullptr;
};

}  // namespace morphogen
