#pragma once

#include <gtest/gtest.h>

#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "core/error.hpp"
#include "core/model.hpp"

namespace morphogen {

Communicator world();
Communicator this_rank_alone();

/// One folder for all ranks, removed at the end of the test.
class TemporaryFolder {
public:
    TemporaryFolder();
    TemporaryFolder(const TemporaryFolder&) = delete;
    TemporaryFolder& operator=(const TemporaryFolder&) = delete;
    ~TemporaryFolder();

    const std::filesystem::path& path() const { return path_; }

private:
    std::filesystem::path path_;
};

/// Builds the model of a TOML text, changed by "KEY=VALUE" assignments.
std::unique_ptr<Model> build_model(const std::string& toml,
                                   const std::vector<std::string>& assignments = {},
                                   const Communicator& ranks = world());
void run_to_end(Model& model);
double observable(Model& model, const std::string& name);

/// Passes if `work` throws an error with this exit code, whose message holds each of `phrases`.
testing::AssertionResult fails_with(ExitCode code, const std::vector<std::string>& phrases,
                                    const std::function<void()>& work);

}  // namespace morphogen
