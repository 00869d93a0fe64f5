#include "run/wall_clock.hpp"

#include <fmt/format.h>

#include <cctype>
#include <charconv>
#include <chrono>
#include <cmath>
#include <map>
#include <vector>

#include "core/error.hpp"
#include "core/text.hpp"

namespace morphogen {
namespace {

constexpr double minute = 60;
constexpr double hour = 60 * minute;
constexpr double day = 24 * hour;

const auto program_start = std::chrono::steady_clock::now();

/// "1h30m" is the numbers 1 and 30, with the marks "h" and "m" after them.
struct Terms {
    std::vector<double> numbers;
    std::vector<std::string> marks;
};

Terms split_terms(std::string_view text) {
    Terms terms;
    const char* end = text.data() + text.size();
    for (const char* at = text.data(); at != end;) {
        double number = NAN;
        at = std::from_chars(at, end, number).ptr;
        if (!(number >= 0)) {
            return {};
        }
        terms.numbers.push_back(number);
        std::string& mark = terms.marks.emplace_back();
        for (; at != end && std::isdigit(static_cast<unsigned char>(*at)) == 0; ++at) {
            mark.append(*at == ' ' ? 0 : 1,
                        static_cast<char>(std::tolower(static_cast<unsigned char>(*at))));
        }
    }
    return terms;
}

/// The seconds that each number counts; NaN where its mark is unknown.
std::vector<double> units_of(const std::vector<std::string>& marks) {
    static const std::map<std::string, std::vector<double>> slurm_forms{
        {"", {minute}},     {":", {minute, 1}},          {"::", {hour, minute, 1}},
        {"-", {day, hour}}, {"-:", {day, hour, minute}}, {"-::", {day, hour, minute, 1}}};
    static const std::map<std::string, double> named{{"s", 1},        {"sec", 1},  {"m", minute},
                                                     {"min", minute}, {"h", hour}, {"d", day}};

    const auto form = slurm_forms.find(joined(marks, ""));
    if (form != slurm_forms.end() && form->second.size() == marks.size()) {
        return form->second;
    }
    std::vector<double> units;
    units.reserve(marks.size());
    for (const std::string& mark : marks) {
        units.push_back(named.contains(mark) ? named.at(mark) : NAN);
    }
    return units;
}

}  // namespace

double wall_seconds() {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - program_start).count();
}

double parse_duration(std::string_view text) {
    const Terms terms = split_terms(trimmed(text));
    const std::vector<double> units = units_of(terms.marks);
    double seconds = 0;
    for (std::size_t term = 0; term < units.size(); ++term) {
        seconds += terms.numbers[term] * units[term];
    }
    if (!std::isfinite(seconds) || seconds <= 0) {
        throw InputError(fmt::format(
            "--walltime {}: expected a positive time such as 90s, 45m, 2h, 1h30m or 02:00:00",
            text));
    }
    return seconds;
}

std::string format_duration(double seconds) {
    if (seconds < 100) {
        return fmt::format("{:.{}f} s", seconds, seconds < 10 ? 2 : 0);
    }
    if (seconds < 100 * minute) {
        return fmt::format("{:.0f} min", seconds / minute);
    }
    return seconds < 2 * day ? fmt::format("{:.1f} h", seconds / hour)
                             : fmt::format("{:.1f} days", seconds / day);
}

}  // namespace morphogen
