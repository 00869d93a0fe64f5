#include "ensemble/ensemble_plan.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/memory.hpp"
#include "core/text.hpp"

namespace morphogen {
namespace {

constexpr double most_members = 1e12;
constexpr std::size_t most_sobol_keys = 1000;
constexpr double bytes_per_member = 150;  // on the root, with a dozen observables

constexpr Purpose member_seeds("ensemble member");
constexpr Purpose shard_turns("shard turn");

Axis read_axis(const Section& entry, bool has_samples) {
    entry.explain(
        "Each such table varies one key, over a range or a list of values. With several, every "
        "combination is run.",
        "[[ensemble.vary]]\n"
        "key = \"inhibitor.weight\"\n"
        "from = -0.4\n"
        "to = -0.2\n"
        "count = 5");
    const bool is_list = entry.has("values");
    Axis axis{.range = read_key_range(entry, !is_list)};
    const auto count =
        entry.optional_integer("count", between(1, 1e9), "",
                               "The key takes this many evenly spaced values, the ends included. "
                               "If it is left out, the range is sampled; see `ensemble.samples`.");
    axis.listed = entry.values(
        "values",
        "The key takes these values, which may be of any type. Use it instead of a range.");
    const auto labels = entry.values("labels", "Figures show these names in place of the values.");
    axis.folder = entry.adjustable().file(
        "folder",
        "File names among the values are relative to this folder. If it is left out, they are "
        "relative to the input, or with `--vary` to where the command runs.");
    axis.count = is_list ? std::ssize(axis.listed) : count.value_or(0);

    entry.require(!is_list || !(entry.has("from") || entry.has("to") || count), "values",
                  "give either values, or from and to");
    entry.require(axis.count > 0 || has_samples, "count",
                  "missing; give it, or ensemble.samples for a Latin hypercube");
    entry.require(labels.empty() || labels.size() == axis.listed.size(), "labels",
                  "there must be one for each of the values");
    return axis;
}

/// Splits at separators that are outside brackets and quotes.
std::vector<std::string_view> split_outside_brackets(std::string_view text, char separator) {
    std::vector<std::string_view> parts;
    std::size_t start = 0;
    int depth = 0;
    char open_quote = 0;
    for (std::size_t at = 0; at < text.size(); ++at) {
        const char letter = text[at];
        if (open_quote == '"' && letter == '\\') {
            ++at;
        } else if (open_quote != 0) {
            open_quote = letter == open_quote ? '\0' : open_quote;
        } else if (letter == '"' || letter == '\'') {
            open_quote = letter;
        } else if (std::string_view("([{").find(letter) != std::string_view::npos) {
            ++depth;
        } else if (std::string_view(")]}").find(letter) != std::string_view::npos) {
            --depth;
        } else if (letter == separator && depth == 0) {
            parts.push_back(text.substr(start, at - start));
            start = at + 1;
        }
    }
    parts.push_back(text.substr(start));
    return parts;
}

std::size_t place_for_variation(const Input& input, std::string_view key) {
    const Value* ensemble = input.root().find("ensemble");
    const Value* entries = ensemble != nullptr ? ensemble->find("vary") : nullptr;
    if (entries == nullptr) {
        return 0;
    }
    const auto replaced = std::ranges::find_if(entries->children, [&](const Value& entry) {
        const Value* named = entry.find("key");
        const auto* text = named != nullptr ? std::get_if<std::string>(&named->content) : nullptr;
        const bool is_from_file = entry.line > 0;
        return is_from_file && text != nullptr &&
               input.spelling_of(*text) == input.spelling_of(key);
    });
    return replaced - entries->children.begin();
}

bool is_nearly_whole(double number) {
    return std::abs(number - std::round(number)) <= 1e-9 * std::abs(number);
}

/// Whether it has at most four significant digits, as a spacing that someone chose would.
bool is_round(double number) {
    return is_nearly_whole(number / std::pow(10, std::floor(std::log10(number)) - 3));
}

/// MATLAB and Julia write FROM:STEP:TO. Warns if a range makes more sense in that way than as
/// FROM:TO:COUNT, and throws if it only makes sense in that way.
std::optional<std::string> check_range(std::string_view variation,
                                       const std::vector<std::string_view>& terms) {
    const double from = parse_number(terms[0]).value_or(NAN);
    const double to = parse_number(terms[1]).value_or(NAN);
    const double count = parse_number(terms[2]).value_or(NAN);
    const double steps = (count - from) / to;  // as MATLAB reads it
    const bool suits_matlab = std::isfinite(steps) && steps >= 1;
    std::string advice = "a range is FROM:TO:COUNT, not FROM:STEP:TO";
    if (suits_matlab) {
        const double whole_steps = is_nearly_whole(steps) ? std::round(steps) : std::floor(steps);
        advice += fmt::format("; for steps of {:.12g}, write {:.12g}:{:.12g}:{:.0f}", to, from,
                              from + whole_steps * to, whole_steps + 1);
    }
    if (!whole_number(count) || count < 1) {
        if (suits_matlab) {
            throw InputError(fmt::format("--vary {}: {}", variation, advice));
        }
        return std::nullopt;  // It is refused with the rest of the input.
    }
    if (count == 1 && from != to) {
        return fmt::format("--vary {} gives the one value {}; {}", variation, from, advice);
    }
    // Ranges that end at 1 are common, and a step of 1 is usually left out.
    const bool has_odd_spacing = to != 1 && !is_round((to - from) / (count - 1));
    const bool is_odd = count > 1 && (to <= from || has_odd_spacing || (count == 2 && steps > 4));
    if (is_odd && suits_matlab && is_nearly_whole(steps)) {
        return fmt::format("--vary {} gives {} values from {} to {}; {}", variation, count, from,
                           to, advice);
    }
    return std::nullopt;
}

}  // namespace

Value Axis::value(std::int64_t index) const {
    if (!listed.empty()) {
        return listed[index];
    }
    if (index == 0 || index == count - 1) {
        return {index == 0 ? range.from : range.to};
    }
    const double exact =
        range.between_ends(static_cast<double>(index) / static_cast<double>(count - 1));
    // The middle of 0.1:0.3:3 is 0.2, and that of -0.1:0.1:3 is 0, as a person would type them.
    const double size =
        range.logarithmic ? exact : std::max(std::abs(range.from), std::abs(range.to));
    const int decimals = 13 - static_cast<int>(std::log10(std::max(std::abs(size), 1e-300)));
    return {*parse_number(fmt::format("{:.{}f}", exact, std::max(decimals, 0))) + 0.0};
}

EnsemblePlan::EnsemblePlan(const Section& root) {
    const Section table = root.table("ensemble");
    table.explain(
        "This table tells `morphogen ensemble` how many runs, or members, to make. It can be added "
        "to the input of any model. A point is one combination of the varied values.",
        "model = \"young\"\n"
        "\n"
        "[ensemble]\n"
        "replicates = 20\n"
        "keep = 1");
    replicates =
        table.extendable().integer("replicates", 1, between(1, most_members), "",
                                   "Each point is run this many times, each with its own seed.");
    kept_replicates = table.integer(
        "keep", 0, at_least(0), "replicates",
        "At each point, this many members get a folder of their own, with frames, in `members/`.");
    shards = table.integer("shards", 1, between(1, 1e6), "",
                           "The members are divided among this many separate jobs.");
    shard = table.integer("shard", 0, at_least(0), "",
                          "This job is the one with this number, counted from 0.");
    table.require(shard < shards, "shard", fmt::format("must be from 0 to {}", shards - 1));

    read_axes(table);
    auto points = static_cast<double>(sampling.points());
    for (const Axis& axis : axes) {
        points *= static_cast<double>(std::max<std::int64_t>(axis.count, 1));
    }
    table.require(
        points * static_cast<double>(replicates) <= most_members, "replicates",
        fmt::format("with {:g} points, that is more than {:g} members", points, most_members));
    points_ = static_cast<std::int64_t>(std::min(points, most_members));
    origin_ = table.origin(sampling.samples() > replicates ? "samples" : "replicates");
}

void EnsemblePlan::read_axes(const Section& table) {
    const auto samples = table.optional_integer(
        "samples", between(1, 1e8), "",
        "This many samples are drawn from the ranges that have no `count`. With the sobol design, "
        "it is 1024 if it is left out, and best a power of two.");
    const bool is_sobol =
        table.choice("design", {"latin_hypercube", "sobol"},
                     "A Latin hypercube runs each sample once. The sobol design runs each as two "
                     "points and one more for each key, and writes `sensitivity.csv`.") == "sobol";
    std::vector<std::size_t> sampled;
    for (const Section& entry : table.tables("vary")) {
        const Axis axis = read_axis(entry, samples || is_sobol);
        for (const Axis& other : axes) {
            entry.require(!is_within(other.range.key, axis.range.key, table.input()), "key",
                          other.range.key + " is varied twice");
        }
        entry.require(!is_sobol || axis.count == 0, axis.listed.empty() ? "count" : "values",
                      "the sobol design samples each key itself, so give only from and to");
        sampled.insert(sampled.end(), axis.count == 0 ? 1 : 0, axes.size());
        axes.push_back(axis);
    }
    table.require(!(samples || is_sobol) || !sampled.empty(), is_sobol ? "design" : "samples",
                  "needs an [[ensemble.vary]] with from and to, and no count");
    table.require(!is_sobol || samples.value_or(2) > 1, "samples", "must be at least 2");
    table.require(!is_sobol || sampled.size() <= most_sobol_keys, "design",
                  fmt::format("takes at most {} keys", most_sobol_keys));
    sampling = is_sobol ? Sampling(Sampling::Design::sobol, samples.value_or(1024), sampled)
                        : Sampling(Sampling::Design::latin_hypercube, samples.value_or(1), sampled);
}

void EnsemblePlan::require_room() const {
    const double bytes = bytes_per_member * static_cast<double>(tasks()) + sampling.bytes();
    require_memory_of_one_rank(bytes, fmt::format("{} ({} members)", origin_, tasks()));
}

void EnsemblePlan::draw_samples(std::uint64_t seed) {
    seed_ = seed;
    sampling.draw(seed);
}

std::uint64_t EnsemblePlan::seed_of(std::int64_t member) const {
    return derive_seed(seed_, member_seeds, sampling.seeded_like(point_of(member)),
                       replicate_of(member));
}

std::vector<Value> EnsemblePlan::values_at(std::int64_t point) const {
    std::vector<Value> values(axes.size());
    std::int64_t rest = point / sampling.points();
    std::int64_t sampled_key = std::ranges::count(axes, 0, &Axis::count);
    for (std::size_t number = axes.size(); number-- > 0;) {
        const Axis& axis = axes[number];
        if (axis.count > 0) {
            values[number] = axis.value(rest % axis.count);
            rest /= axis.count;
        } else {
            values[number] = {
                axis.range.at(sampling.position(point % sampling.points(), --sampled_key))};
        }
    }
    return values;
}

void EnsemblePlan::apply(std::int64_t point, Input& input) const {
    std::vector<Value> values = values_at(point);
    for (std::size_t number = 0; number < axes.size(); ++number) {
        input.set(axes[number].range.key, std::move(values[number]));
    }
}

std::int64_t EnsemblePlan::tasks() const {
    const std::int64_t full_runs = members() / shards;
    return full_runs + (member_of(full_runs) < members() ? 1 : 0);
}

std::int64_t EnsemblePlan::member_of(std::int64_t task) const {
    if (shards == 1) {
        return task;
    }
    // Without the turn, a shard could get all the replicates of the slowest point.
    const auto turn = static_cast<std::int64_t>(Random(0, shard_turns, task).below(shards));
    return task * shards + (shard + turn) % shards;
}

std::optional<std::string> add_variation(Input& input, std::string_view variation) {
    const std::size_t equals = variation.find('=');
    const std::string_view key = trimmed(variation.substr(0, equals));
    const std::string_view text = equals < variation.size() ? variation.substr(equals + 1) : "";
    const auto items = split_outside_brackets(text, ',');
    const auto terms = split_outside_brackets(text, ':');
    const bool is_range = items.size() == 1 && terms.size() > 1 && parse_number(terms[0]);
    if (key.empty() || (is_range && terms.size() != 3) ||
        std::ranges::any_of(items, [](auto item) { return trimmed(item).empty(); })) {
        throw InputError(
            fmt::format("--vary {}: expected KEY=A,B,C or KEY=FROM:TO:COUNT", variation));
    }
    const std::string entry = fmt::format("ensemble.vary[{}]", place_for_variation(input, key));
    input.set(entry, {Value::Table{}});
    input.set(entry + ".key", {std::string(key)});
    if (is_range) {
        input.set(entry + ".from", parse_value(terms[0]));
        input.set(entry + ".to", parse_value(terms[1]));
        input.set(entry + ".count", parse_value(terms[2]));
        return check_range(variation, terms);
    }
    for (std::size_t index = 0; index < items.size(); ++index) {
        input.set(fmt::format("{}.values[{}]", entry, index), parse_value(items[index]));
    }
    return std::nullopt;
}

}  // namespace morphogen
