#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "core/failure_meeting.hpp"
#include "core/model.hpp"
#include "insitu/catalyst_settings.hpp"

namespace morphogen {

class Bridge;

/// Shows a model to ParaView pipelines, on the channel "grid". A process can have only one in its
/// life. All calls are collective.
class Catalyst {
public:
    /// Loads ParaView and the scripts, which see `model` as it is. Their extracts go to catalyst/
    /// in `folder`. Throws InputError, naming the script and the cause.
    Catalyst(CatalystSettings settings, const std::string& model_name, Model& model,
             const std::filesystem::path& folder, const Communicator& ranks);
    Catalyst(const Catalyst&) = delete;
    Catalyst& operator=(const Catalyst&) = delete;
    ~Catalyst();

    /// Runs the pipelines. One that fails is dropped, and its message returned.
    std::vector<std::string> show(Model& model, std::int64_t step, double time);

private:
    std::vector<std::string> process(Model& model, std::int64_t step, double time, bool execute);

    CatalystSettings settings_;
    Communicator ranks_;  // a private copy, for ParaView's messages
    FailureMeeting meeting_;
    std::unique_ptr<Bridge> bridge_;
};

}  // namespace morphogen
