#include "run/console.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <utility>

#include "run/wall_clock.hpp"

namespace morphogen {
namespace {

constexpr int bar_width = 20;
constexpr std::size_t line_width = 79;

/// mpirun gives its ranks a terminal even when it writes to a log, so there its own output counts.
bool output_is_terminal() {
    if (isatty(STDOUT_FILENO) == 0) {
        return false;
    }
    if (std::getenv("OMPI_COMM_WORLD_SIZE") == nullptr) {
        return true;
    }
    std::error_code unknown;
    const std::string launcher_output =
        std::filesystem::read_symlink(fmt::format("/proc/{}/fd/1", getppid()), unknown);
    return launcher_output.starts_with("/dev/pts/") || launcher_output.starts_with("/dev/tty");
}

/// Unlike fmt::print, this does not throw if nobody is listening any more.
void print(std::FILE* stream, const std::string& text) {
    std::fputs(text.c_str(), stream);
    std::fflush(stream);
}

/// Open MPI 5 passes on only whole lines. So this ends its line, after moving the cursor up by one.
void overwrite_line(const std::string& text) {
    print(stdout, "\r" + text + "\033[K\033[A\n");
}

}  // namespace

Console::Console(const Communicator& ranks, bool quiet)
    : is_root_(ranks.is_root()),
      talkative_(is_root_ && !quiet),
      on_terminal_(talkative_ && output_is_terminal()) {}

void Console::clear_bar() {
    if (std::exchange(bar_is_showing_, false)) {
        overwrite_line("");
    }
}

void Console::say(const std::string& line) {
    if (talkative_) {
        clear_bar();
        print(stdout, line + '\n');
    }
}

void Console::warn(const std::string& message) {
    if (is_root_) {
        clear_bar();
        print(stderr, "morphogen: warning: " + message + '\n');
    }
}

void Console::warn(const std::vector<std::string>& messages) {
    for (const std::string& message : messages) {
        warn(message);
    }
}

std::string Console::time_left(double fraction) const {
    const double rate = (fraction - first_fraction_) / (wall_seconds() - first_seconds_);
    return rate > 0 ? format_duration((1 - fraction) / rate) + " left" : "time left unknown";
}

void Console::show_progress(double fraction, const std::function<std::string()>& detail) {
    if (!talkative_ || wall_seconds() < next_report_seconds_) {
        return;
    }
    fraction = std::clamp(fraction, 0.0, 1.0);
    if (first_fraction_ < 0) {
        first_fraction_ = fraction;
        first_seconds_ = wall_seconds();
    } else {
        const auto line =
            fmt::format("{:3.0f}%  {}  {}", 100 * fraction, time_left(fraction), detail());
        if (on_terminal_) {
            const std::string filled(static_cast<std::size_t>(fraction * bar_width), '#');
            const std::string bar = fmt::format("[{:<{}}] {}", filled, bar_width, line);
            overwrite_line(bar.substr(0, line_width));
            bar_is_showing_ = true;
        } else {
            say(line);
        }
    }
    const double now = wall_seconds();
    next_report_seconds_ = now + (on_terminal_ ? 0.1 : std::clamp(now / 4, 2.0, 600.0));
}

}  // namespace morphogen
