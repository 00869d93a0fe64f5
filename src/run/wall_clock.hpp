#pragma once

#include <string>
#include <string_view>

namespace morphogen {

/// Seconds since the program started.
double wall_seconds();

/// Reads "90s", "45m", "2h", "1d", "1h30m", or SLURM's "MM", "MM:SS", "HH:MM:SS" and "D-HH:MM:SS".
/// Throws InputError.
double parse_duration(std::string_view text);

/// For people: "0.4 s", "12 min", "3.5 h".
std::string format_duration(double seconds);

}  // namespace morphogen
