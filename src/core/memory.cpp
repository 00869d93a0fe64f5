#include "core/memory.hpp"

#include <fmt/format.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <limits>
#include <memory>

#include "core/error.hpp"

namespace morphogen {
namespace {

constexpr double gigabyte = 1e9;
/// Asking the other ranks about so little would take longer than running the model.
constexpr double surely_fitting_bytes = 0.02 * gigabyte;

int ranks_running_members = 0;

/// The tightest limit from the control group `group` up to the top of its hierarchy.
double limit_in_hierarchy(const std::filesystem::path& top, std::filesystem::path group,
                          const char* file_name) {
    double tightest = std::numeric_limits<double>::infinity();
    for (group = group.relative_path();; group = group.parent_path()) {
        double limit = 0;
        if (std::ifstream(top / group / file_name) >> limit) {
            tightest = std::min(tightest, limit);
        }
        if (group.empty()) {
            return tightest;
        }
    }
}

/// SLURM and containers limit memory through control groups, of version 2 or 1.
double control_group_limit() {
    double tightest = std::numeric_limits<double>::infinity();
    std::ifstream groups("/proc/self/cgroup");
    for (std::string line; std::getline(groups, line);) {
        const std::string group = line.substr(line.rfind(':') + 1);
        if (line.starts_with("0::")) {
            tightest =
                std::min(tightest, limit_in_hierarchy("/sys/fs/cgroup", group, "memory.max"));
        } else if (line.find(":memory:") != std::string::npos) {
            tightest = std::min(tightest, limit_in_hierarchy("/sys/fs/cgroup/memory", group,
                                                             "memory.limit_in_bytes"));
        }
    }
    return tightest;
}

/// A line of /proc/self/status, in bytes.
double already_used(std::string_view name) {
    std::ifstream status("/proc/self/status");
    double kilobytes = 0;
    for (std::string word; status >> word;) {
        if (word == name) {
            status >> kilobytes;
        }
    }
    return kilobytes * 1024;
}

double left_under_limit(int resource, std::string_view use) {
    rlimit limit{};
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) {
        return std::numeric_limits<double>::infinity();
    }
    return static_cast<double>(limit.rlim_cur) - already_used(use);
}

/// In bytes, as they were before the first model was built.
struct Limits {
    double machine =
        static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
    double job = control_group_limit();
    double process =
        std::min(left_under_limit(RLIMIT_AS, "VmSize:"), left_under_limit(RLIMIT_DATA, "VmData:"));
    double idle_process = already_used("RssAnon:");
};

const Limits& limits() {
    static const Limits measured;
    return measured;
}

/// Why this machine has no room for `ranks_here` ranks of `bytes` each; empty if it has.
std::string lack_of_room(double bytes, int ranks_here) {
    const auto lack = [](double needed, std::string_view where, double there) {
        return fmt::format("it needs about {:.3g} GB of memory {} {:.3g} GB", needed / gigabyte,
                           where, std::max(there, 0.0) / gigabyte);
    };
    const double needed_here = (bytes + limits().idle_process) * ranks_here;
    if (needed_here > std::min(limits().machine, limits().job)) {
        return limits().job < limits().machine
                   ? lack(needed_here, "on a machine where this job may use", limits().job)
                   : lack(needed_here, "on a machine with", limits().machine);
    }
    return bytes > limits().process
               ? lack(bytes, "in a process whose ulimit leaves", limits().process)
               : "";
}

/// Of the lowest rank that lacks room for its even share.
std::string first_lack_of_room(double total_bytes, const Communicator& ranks, int fewest_here) {
    if (total_bytes < surely_fitting_bytes) {
        return "";
    }
    const int ranks_here = std::max(ranks.split_by_machine().size(), fewest_here);
    return ranks.first_message(lack_of_room(total_bytes / ranks.size(), ranks_here));
}

}  // namespace

double usable_memory(const Communicator& ranks) {
    return std::min({limits().machine, limits().job, limits().process * ranks.size()});
}

void expect_a_member_on_each_of(const Communicator& ranks) {
    ranks_running_members = ranks.split_by_machine().size();
}

bool fits_in_memory(double total_bytes, const Communicator& ranks) {
    return first_lack_of_room(total_bytes, ranks, 0).empty();
}

void require_memory(double total_bytes, const Communicator& ranks, const std::string& origin,
                    MemoryNeed need) {
    const std::string lack =
        first_lack_of_room(total_bytes, ranks, need.is_certain ? ranks_running_members : 0);
    if (!lack.empty()) {
        throw InputError(fmt::format("{}: {}: {}", origin, need.fault, lack));
    }
}

void require_memory_of_one_rank(double bytes, const std::string& origin) {
    if (const std::string lack = lack_of_room(bytes, 1); !lack.empty()) {
        throw InputError(fmt::format("{}: too large: {}", origin, lack));
    }
}

void ask_for_huge_pages([[maybe_unused]] void* start, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
    constexpr std::size_t huge_page = std::size_t{2} << 20U;
    if (std::align(huge_page, huge_page, start, bytes) != nullptr) {
        madvise(start, bytes / huge_page * huge_page, MADV_HUGEPAGE);
    }
#endif
}

}  // namespace morphogen
