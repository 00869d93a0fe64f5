#include "run/stop_signals.hpp"

#include <atomic>
#include <csignal>
#include <initializer_list>

namespace morphogen {
namespace {

std::atomic<int> received{0};

void remember(int signal_number) {
    received = signal_number;
}

}  // namespace

void catch_stop_signals() {
    for (const int signal_number : {SIGUSR1, SIGTERM, SIGINT}) {
        struct sigaction action {};
        action.sa_handler = remember;
        action.sa_flags = signal_number == SIGINT ? SA_RESTART | SA_RESETHAND : SA_RESTART;
        sigaction(signal_number, &action, nullptr);
    }
    // A closed pipe must not kill a run, and a file-size limit should be reported as a failed
    // write.
    std::signal(SIGPIPE, SIG_IGN);
    std::signal(SIGXFSZ, SIG_IGN);
}

int stop_signal() {
    return received;
}

const char* signal_name(int signal_number) {
    if (signal_number == SIGINT) {
        return "Ctrl-C";
    }
    return signal_number == SIGTERM ? "SIGTERM" : "SIGUSR1";
}

}  // namespace morphogen
