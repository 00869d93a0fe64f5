#include "io/result_files.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <fstream>
#include <string>

#include "io/files.hpp"

namespace morphogen {
namespace fs = std::filesystem;
namespace {

struct ResultFile {
    std::string_view command;
    std::string_view name;
    /// Given for those that a job may not have come to write, so that a user's is told apart.
    std::string_view beginning{};
};

constexpr std::array<ResultFile, 17> result_files{{
    {"run", "frames.xmf"},
    {"run", "series.csv"},
    {"run", "history.h5", "\x89HDF\r\n\x1a\n\x02"},  // HDF5 in the format of version 1.8
    {"ensemble", "members.csv", "member,"},
    {"ensemble", "statistics.csv", "point,"},
    {"ensemble", "series_statistics.csv", "point,"},
    {"ensemble", "sensitivity.csv", "observable,key,"},
    {"ensemble", "members.journal"},
    {"evolve", "generations.csv", "generation,"},
    {"evolve", "best.toml", "# The fittest of all generations"},
    {"evolve", "fit.csv", "time,observable,measured,"},
    {"evolve", "posterior.csv", "member,"},
    {"evolve", "members.journal"},
    {"converge", "members.csv", "member,"},
    {"converge", "convergence.csv", "observable,"},
    {"turing", "dispersion.csv"},
    {"turing", "modes.csv"},
}};
constexpr std::array numbered_folders{"checkpoints", "frames"};
constexpr const char* members_folder = "members";

void add_if_there(const fs::path& file, std::vector<fs::path>& files) {
    for (const fs::path& version : {file, partial_path(file)}) {
        if (fs::exists(fs::symlink_status(version))) {
            files.push_back(version);
        }
    }
}

/// The summary comes first, so that a half-cleared member never reads as finished.
std::vector<fs::path> files_of_member(const fs::path& folder) {
    std::vector<fs::path> files;
    add_if_there(folder / summary_name, files);
    std::ranges::copy(files_named_as_results(folder, "run"), std::back_inserter(files));
    add_if_there(folder / stored_input_name, files);
    add_if_there(folder / lock_name, files);
    return files;
}

void remove_if_empty(const fs::path& folder) {
    std::error_code holds_users_files;
    if (fs::is_directory(fs::symlink_status(folder))) {
        fs::remove(folder, holds_users_files);
    }
}

void remove_empty_folders_of_run(const fs::path& folder) {
    for (const char* name : numbered_folders) {
        remove_if_empty(folder / name);
    }
}

}  // namespace

std::vector<fs::path> files_named_as_results(const fs::path& folder, std::string_view command) {
    std::vector<fs::path> files;
    for (const ResultFile& result : result_files) {
        if (result.command == command) {
            add_if_there(folder / result.name, files);
        }
    }
    const auto add = [&](const auto& more) { files.insert(files.end(), more.begin(), more.end()); };
    if (command == "run") {
        for (const char* name : numbered_folders) {
            add(numbered_and_partial_files(folder / name));
        }
    } else if (command != "turing") {
        for (const std::int64_t member : members_with_folders(folder)) {
            add(files_of_member(member_folder(folder, member)));
        }
    }
    return files;
}

bool begins_like_a_result(const fs::path& file) {
    const auto* result =
        std::ranges::find(result_files, file.filename().string(), &ResultFile::name);
    if (result == result_files.end() || result->beginning.empty()) {
        return true;
    }
    std::string beginning(result->beginning.size(), ' ');
    std::ifstream(file).read(beginning.data(), std::ssize(beginning));
    std::error_code unreadable;
    return beginning == result->beginning || fs::file_size(file, unreadable) == 0;
}

void remove_results(const std::vector<fs::path>& files, const fs::path& folder) {
    for (const fs::path& file : files) {
        fs::remove(file);
    }
    remove_empty_folders_of_run(folder);
    for (const std::int64_t member : members_with_folders(folder)) {
        remove_empty_folders_of_run(member_folder(folder, member));
        remove_if_empty(member_folder(folder, member));
    }
    remove_if_empty(folder / members_folder);
}

fs::path member_folder(const fs::path& folder, std::int64_t member) {
    return folder / members_folder / fs::path(numbered_name(member)).stem();
}

std::vector<std::int64_t> members_with_folders(const fs::path& folder) {
    std::vector<std::int64_t> members;
    std::error_code missing;
    for (const auto& entry : fs::directory_iterator(folder / members_folder, missing)) {
        const std::int64_t member = std::strtoll(entry.path().filename().c_str(), nullptr, 10);
        if (entry.path() == member_folder(folder, member) &&
            fs::is_directory(entry.symlink_status())) {
            members.push_back(member);
        }
    }
    return members;
}

void remove_member_folder(const fs::path& folder, std::int64_t member) {
    const fs::path own = member_folder(folder, member);
    remove_results(files_of_member(own), own);
    remove_if_empty(own);
}

}  // namespace morphogen
