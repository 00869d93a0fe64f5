#include "farm/key_range.hpp"

#include <algorithm>
#include <cmath>

namespace morphogen {
namespace {

double interpolate(double from, double to, double position, bool logarithmic) {
    return logarithmic ? from * std::pow(to / from, position) : std::lerp(from, to, position);
}

}  // namespace

double KeyRange::between_ends(double position) const {
    // Rounding must not carry a number past an end, which may be the last that the model allows.
    return std::clamp(interpolate(from, to, position, logarithmic), std::min(from, to),
                      std::max(from, to));
}

double KeyRange::at(double position) const {
    if (!whole) {
        return between_ends(position);
    }
    const auto [low, high] = std::minmax(from, to);
    return std::min(high, std::floor(interpolate(low, high + 1, position, logarithmic)));
}

KeyRange read_key_range(const Section& entry, bool needs_ends) {
    KeyRange range{
        .key = entry.text(
            "key", "",
            "This names the key in full, such as `inhibitor.weight` or `stage[1].steps`."),
    };
    const auto from =
        entry.optional_real("from", any_number, "", "The key's range starts at this value.");
    const auto to =
        entry.optional_real("to", any_number, "", "The key's range ends at this value.");
    range.from = from.value_or(1);
    range.to = to.value_or(1);
    range.logarithmic = entry.choice("scale", {"linear", "log"},
                                     "Values are spread evenly on this scale.") == "log";

    entry.require(!range.key.empty(), "key", "missing; name an input key");
    entry.require(!is_within(range.key, "seed"), "key",
                  "each member's seed is derived from it; ask for replicates instead");
    entry.require(!is_within(range.key, "model") && !is_within(range.key, "ensemble"), "key",
                  range.key + " must be the same for all members");
    entry.require(!needs_ends || (from && to), from ? "to" : "from", "missing");
    entry.require(!range.logarithmic || range.from * range.to > 0, "scale",
                  "a log scale cannot reach or cross 0");
    return range;
}

}  // namespace morphogen
