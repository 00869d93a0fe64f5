#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "core/communicator.hpp"
#include "io/files.hpp"

namespace morphogen {

/// What to do with results that a folder already holds.
enum class ExistingResults { refuse, resume, overwrite };

/// "members/000042", for a member of a farm that is kept, or was interrupted.
std::filesystem::path member_folder(const std::filesystem::path& folder, std::int64_t member);
std::vector<std::int64_t> members_with_folders(const std::filesystem::path& folder);
/// Removes what morphogen wrote there, and the folder if that empties it.
void remove_member_folder(const std::filesystem::path& folder, std::int64_t member);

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
