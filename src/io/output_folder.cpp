#include "io/output_folder.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>

#include <algorithm>
#include <cerrno>
#include <set>

#include "core/error.hpp"
#include "io/summary.hpp"

namespace morphogen {
namespace fs = std::filesystem;
namespace {

/// Tells our input.toml from a user's file of that name.
constexpr std::string_view input_heading =
    "# Written by morphogen: the input with every default filled in.\n";

/// What the summary is called while a folder is being cleared.
constexpr const char* retired_summary_name = "summary.json.partial";

bool was_written_by_morphogen(const fs::path& folder) {
    return read_whole_file(folder / stored_input_name).starts_with(input_heading) ||
           read_whole_file(folder / summary_name).find(R"("program": "morphogen")") !=
               std::string::npos;
}

enum class Locking { taken, held_by_another, not_supported };

/// On GPFS and others, flock holds within one machine only, while this holds across all.
Locking lock_records(int descriptor) {
    struct flock whole_file {};
    whole_file.l_type = F_WRLCK;
    // The first kind belongs to the open file, and not to the process, but is not everywhere.
    for (const int request : {F_OFD_SETLK, F_SETLK}) {
        if (::fcntl(descriptor, request, &whole_file) == 0) {
            return Locking::taken;
        }
        if (errno == EAGAIN || errno == EACCES) {
            return Locking::held_by_another;
        }
    }
    return Locking::not_supported;
}

/// Takes both kinds of lock, since a job of version 0.1 knows only flock. The system drops them
/// when their holder dies, so a killed job blocks nobody.
Locking lock_file(int descriptor) {
    if (::flock(descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        return Locking::held_by_another;
    }
    // Some file systems make one kind out of the other, and ours would then stand in our own way.
    ::flock(descriptor, LOCK_UN);
    const Locking outcome = lock_records(descriptor);
    ::flock(descriptor, LOCK_EX | LOCK_NB);
    return outcome;
}

[[noreturn]] void refuse_to_replace(const fs::path& file, std::string_view reason) {
    throw InputError(
        fmt::format("{} would be replaced, but {}; choose another --out", file.string(), reason));
}

}  // namespace

OutputFolder::OutputFolder(fs::path path, ExistingResults existing, Communicator ranks,
                           Author author)
    : path_(std::move(path)),
      existing_(existing),
      ranks_(std::move(ranks)),
      author_(std::move(author)) {
    ranks_.on_root([&] {
        std::error_code error;
        fs::create_directories(path_, error);
        if (error) {
            throw InputError(fmt::format("cannot create the output folder {}: {}", path_.string(),
                                         error.message()));
        }
        lock();
        check_contents();
    });
}

void OutputFolder::lock() {
    try {
        lock_ = std::make_unique<File>(path_ / lock_name, O_RDWR | O_CREAT);
    } catch (const RunError& error) {
        throw InputError(
            fmt::format("the output folder {} is not writable: {}", path_.string(), error.what()));
    }
    const Locking outcome = lock_file(lock_->descriptor());
    if (outcome == Locking::held_by_another) {
        throw InputError(
            fmt::format("the output folder {} is in use by another running job", path_.string()));
    }
    if (outcome == Locking::not_supported) {
        warnings_.emplace_back(
            "the file system has no locks, so nothing keeps a second job out of the output folder");
    }
}

/// Without a summary to say, only what would be replaced anyway is taken for ours.
std::string OutputFolder::earlier_command() const {
    for (const char* name : {summary_name, retired_summary_name}) {
        if (const auto summary = read_summary(path_, name)) {
            return summary->command;
        }
    }
    return author_.command;
}

std::vector<fs::path> OutputFolder::earlier_results() const {
    if (!was_written_by_morphogen(path_)) {
        return {};
    }
    std::vector<fs::path> files = files_named_as_results(path_, earlier_command());
    std::erase_if(files, [](const fs::path& file) { return !begins_like_a_result(file); });
    return files;
}

bool OutputFolder::is_authors_input(const fs::path& file) const {
    std::error_code missing;
    return fs::equivalent(file, author_.input, missing);
}

void OutputFolder::check_contents() const {
    const bool is_ours = was_written_by_morphogen(path_);
    if (is_ours && existing_ == ExistingResults::resume) {
        return;
    }
    for (const char* name : {summary_name, stored_input_name}) {
        if (!is_ours && fs::exists(path_ / name)) {
            refuse_to_replace(path_ / name, "morphogen did not write it");
        }
    }
    const std::vector<fs::path> earlier = earlier_results();
    const std::set<fs::path> ours(earlier.begin(), earlier.end());
    for (const fs::path& file : files_named_as_results(path_, author_.command)) {
        if (!ours.contains(file) && file.extension() != ".partial") {
            refuse_to_replace(file, "morphogen did not write it");
        }
        if (is_authors_input(file)) {
            refuse_to_replace(file, "it is the input");
        }
    }
    if (is_ours && existing_ == ExistingResults::refuse) {
        throw InputError(fmt::format(
            "{} already holds results; add --resume or --overwrite, or choose another --out",
            path_.string()));
    }
}

std::string OutputFolder::stored_input() const {
    std::string text;
    ranks_.on_root([&] { text = read_whole_file(path_ / stored_input_name); });
    ranks_.broadcast(text);
    return text;
}

void OutputFolder::keep_copy_of_input() const {
    int number = 1;
    const auto copy = [&] { return path_ / fmt::format("input.{}.toml", number); };
    while (fs::exists(copy())) {
        ++number;
    }
    write_whole_file(copy(), read_whole_file(author_.input));
}

void OutputFolder::store_input(const std::string& resolved) const {
    ranks_.on_root([&] {
        const fs::path file = path_ / stored_input_name;
        const std::string text = std::string(input_heading) + resolved;
        if (existing_ == ExistingResults::overwrite && is_authors_input(file) &&
            read_whole_file(file) != text) {
            keep_copy_of_input();
        }
        write_whole_file(file, text);
    });
}

void OutputFolder::start_afresh() const {
    ranks_.on_root([&] {
        std::vector<fs::path> files = earlier_results();
        // A half-cleared folder must never read as finished, but must still say whose it is.
        std::error_code missing;
        fs::rename(path_ / summary_name, path_ / retired_summary_name, missing);
        files.push_back(path_ / retired_summary_name);
        files.push_back(path_ / stored_input_name);
        std::erase_if(files, [&](const fs::path& file) { return is_authors_input(file); });
        remove_results(files, path_);
    });
}

}  // namespace morphogen
