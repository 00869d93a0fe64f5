#pragma once

namespace morphogen {

/// Makes SIGUSR1, SIGTERM and SIGINT ask for a clean stop. A second Ctrl-C ends the process at
/// once.
void catch_stop_signals();

/// The signal that asked this rank to stop, or 0.
int stop_signal();

const char* signal_name(int signal_number);

}  // namespace morphogen
