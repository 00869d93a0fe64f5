#include "run/cadences.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/text.hpp"

namespace morphogen {
namespace {

bool has_reached(double time, double mark) {
    return time >= mark || is_same_time(time, mark);
}

/// Three times 0.1 is 0.3, as a person would type it.
double multiple(double count, double interval) {
    return *parse_number(fmt::format("{:.15g}", count * interval));
}

double next_multiple(double time, double interval) {
    if (time < 0) {
        return 0;
    }
    const double count = std::floor(time / interval) + 1;
    const double mark = multiple(count, interval);
    return has_reached(time, mark) ? multiple(count + 1, interval) : mark;
}

double next_listed(double time, const std::vector<double>& times) {
    const auto next =
        std::ranges::partition_point(times, [&](double mark) { return has_reached(time, mark); });
    return next == times.end() ? INFINITY : *next;
}

Cadence read_frames(const Section& output) {
    return {
        .steps = output.integer(
            "every", 0, at_least(0), "steps",
            "A frame is written every so many steps. With 0, only the first and last are."),
        .interval = output.optional_real(
            "interval", above(0), "time",
            "A frame is written at exactly each multiple of this model time, in place of `every`."),
    };
}

Cadence read_rows(const Section& output) {
    Cadence rows{
        .steps = output.integer("series_every", 1, at_least(0), "steps",
                                "A row of `series.csv` is written every so many steps. With 0, "
                                "only the first and last are."),
        .interval = output.optional_real("series_interval", above(0), "time",
                                         "A row is written at exactly each multiple of this model "
                                         "time, in place of `series_every`."),
        .listed_times = output.reals("series_times", {}, at_least(0), "time",
                                     "Further rows are written at exactly these model times."),
    };
    std::ranges::sort(rows.listed_times);
    return rows;
}

}  // namespace

bool Cadence::is_due(const Moment& now) const {
    if (now.step == 0 || is_at_listed_time(now)) {
        return true;
    }
    return interval ? has_reached(now.time, next_multiple(now.time_before, *interval))
                    : steps > 0 && now.step % steps == 0;
}

bool Cadence::is_at_listed_time(const Moment& now) const {
    return has_reached(now.time, next_listed(now.time_before, listed_times));
}

double Cadence::next_time(double time) const {
    return std::min(next_listed(time, listed_times),
                    interval ? next_multiple(time, *interval) : INFINITY);
}

bool Cadence::was_overshot(const Moment& now) const {
    return interval && now.step > 0 &&
           !has_reached(next_multiple(now.time_before, *interval), now.time);
}

Moment Cadences::advance(Model& model, std::int64_t step) const {
    const double before = model.time();
    model.advance_towards(std::min(frames.next_time(before), rows.next_time(before)));
    return {step + 1, model.time(), before};
}

Cadences read_cadences(const Section& root) {
    const Section output = root.table("output").adjustable();
    output.explain(
        "This table sets how often results are written. A frame is a file with the whole state at "
        "one step.",
        "[output]\n"
        "every = 10");
    const Section checkpoint = root.table("checkpoint").adjustable();
    checkpoint.explain(
        "This table sets how often the run saves its state, from which `--resume` continues.",
        "[checkpoint]\n"
        "minutes = 30");
    return {
        .frames = read_frames(output),
        .rows = read_rows(output),
        .checkpoint_steps = checkpoint.integer(
            "every", 0, at_least(0), "steps",
            "A checkpoint is written every so many steps. With 0, only `minutes` counts."),
        .checkpoint_minutes = checkpoint.real(
            "minutes", 10, at_least(0), "minutes",
            "A checkpoint is written every so many minutes. With 0, only `every` counts."),
    };
}

}  // namespace morphogen
