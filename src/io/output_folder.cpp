#include "io/output_folder.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>

#include <array>
#include <cerrno>

#include "core/error.hpp"

namespace morphogen {
namespace fs = std::filesystem;
namespace {

/// Tells our input.toml from a user's file of that name.
constexpr std::string_view input_heading =
    "# Written by morphogen: the input with every default filled in.\n";

// The summary is removed first, so that a half-cleared folder never reads as finished, and the
// input last, so that it still reads as ours.
constexpr std::array result_files{"summary.json", "frames.xmf", "series.csv"};
constexpr std::array numbered_folders{"checkpoints", "frames"};
constexpr const char* input_file = "input.toml";

/// One of the files that a run would write, if any is there.
fs::path first_result_in(const fs::path& folder) {
    for (const char* name : result_files) {
        if (fs::exists(folder / name)) {
            return folder / name;
        }
    }
    for (const char* name : numbered_folders) {
        if (const auto files = numbered_files(folder / name); !files.empty()) {
            return files.begin()->second;
        }
    }
    return fs::exists(folder / input_file) ? folder / input_file : fs::path();
}

bool was_written_by_morphogen(const fs::path& folder) {
    return read_whole_file(folder / input_file).starts_with(input_heading) ||
           read_whole_file(folder / "summary.json").find(R"("program": "morphogen")") !=
               std::string::npos;
}

}  // namespace

OutputFolder::OutputFolder(fs::path path, ExistingResults existing, Communicator ranks)
    : path_(std::move(path)), ranks_(std::move(ranks)) {
    ranks_.on_root([&] {
        std::error_code error;
        fs::create_directories(path_, error);
        if (error) {
            throw InputError(fmt::format("cannot create the output folder {}: {}", path_.string(),
                                         error.message()));
        }
        lock();
        check_contents(existing);
    });
}

void OutputFolder::lock() {
    try {
        lock_ = std::make_unique<File>(path_ / ".lock", O_RDWR | O_CREAT);
    } catch (const RunError& error) {
        throw InputError(
            fmt::format("the output folder {} is not writable: {}", path_.string(), error.what()));
    }
    // The system drops this lock when its holder dies, so a killed job blocks nobody. Where the
    // file system has no locks, the run goes ahead unprotected.
    if (::flock(lock_->descriptor(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        throw InputError(
            fmt::format("the output folder {} is in use by another running job", path_.string()));
    }
}

void OutputFolder::check_contents(ExistingResults existing) const {
    const fs::path result = first_result_in(path_);
    if (result.empty()) {
        return;
    }
    if (!was_written_by_morphogen(path_)) {
        throw InputError(fmt::format(
            "{} would be replaced, but morphogen did not write it; choose another --out",
            result.string()));
    }
    if (existing == ExistingResults::refuse) {
        throw InputError(fmt::format(
            "{} already holds results; add --resume or --overwrite, or choose another --out",
            path_.string()));
    }
}

std::string OutputFolder::stored_input() const {
    std::string text;
    ranks_.on_root([&] { text = read_whole_file(path_ / input_file); });
    ranks_.broadcast(text);
    return text;
}

void OutputFolder::store_input(const std::string& resolved) const {
    ranks_.on_root(
        [&] { write_whole_file(path_ / input_file, std::string(input_heading) + resolved); });
}

void OutputFolder::start_afresh() const {
    ranks_.on_root([&] {
        for (const char* name : result_files) {
            fs::remove(path_ / name);
            fs::remove(partial_path(path_ / name));
        }
        for (const char* name : numbered_folders) {
            remove_numbered_files(path_ / name);
            std::error_code holds_users_files;
            if (fs::is_directory(fs::symlink_status(path_ / name))) {
                fs::remove(path_ / name, holds_users_files);
            }
        }
        fs::remove(path_ / input_file);
    });
}

}  // namespace morphogen
