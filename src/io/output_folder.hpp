#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "core/communicator.hpp"
#include "io/files.hpp"
#include "io/result_files.hpp"

namespace morphogen {

/// What to do with results that a folder already holds.
enum class ExistingResults { refuse, resume, overwrite };

/// Who is about to write into a folder.
struct Author {
    std::string command = "run";
    std::filesystem::path input{};  ///< is never lost, even if it lies in that folder
};

/// A folder that this job alone may write to, for as long as this object lives.
/// All calls are collective.
class OutputFolder {
public:
    /// Creates and locks it. Nothing in it changes until `start_afresh`.
    OutputFolder(std::filesystem::path path, ExistingResults existing, Communicator ranks,
                 Author author = {});

    const std::filesystem::path& path() const { return path_; }

    /// On the root, one if the file system has no locks.
    const std::vector<std::string>& warnings() const { return warnings_; }

    /// The input that the results here came from; empty if there are none.
    std::string stored_input() const;
    void store_input(const std::string& resolved) const;

    /// Removes what morphogen wrote here, and nothing else.
    void start_afresh() const;

private:
    void lock();
    void check_contents() const;
    std::string earlier_command() const;
    std::vector<std::filesystem::path> earlier_results() const;
    bool is_authors_input(const std::filesystem::path& file) const;
    void keep_copy_of_input() const;

    std::filesystem::path path_;
    ExistingResults existing_;
    Communicator ranks_;
    Author author_;
    std::vector<std::string> warnings_;
    std::unique_ptr<File> lock_;  ///< on the root
};

}  // namespace morphogen
