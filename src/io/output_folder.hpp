#pragma once

#include <filesystem>
#include <memory>
#include <string>

#include "core/communicator.hpp"
#include "io/files.hpp"

namespace morphogen {

/// What to do with results that a folder already holds.
enum class ExistingResults { refuse, resume, overwrite };

/// A folder that this job alone may write to, for as long as this object lives.
/// All calls are collective.
class OutputFolder {
public:
    /// Creates and locks it. Nothing in it changes until `start_afresh`.
    OutputFolder(std::filesystem::path path, ExistingResults existing, Communicator ranks);

    const std::filesystem::path& path() const { return path_; }

    /// The input that the results here came from; empty if there are none.
    std::string stored_input() const;
    void store_input(const std::string& resolved) const;

    /// Removes what morphogen wrote here, and nothing else.
    void start_afresh() const;

private:
    void lock();
    void check_contents(ExistingResults existing) const;

    std::filesystem::path path_;
    Communicator ranks_;
    std::unique_ptr<File> lock_;  ///< on the root
};

}  // namespace morphogen
