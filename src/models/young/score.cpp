#include "models/young/score.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace morphogen::young {
namespace {

/// White-white, white-black and black-black.
using Counts = std::array<double, 3>;

constexpr double paper_contacts = 2500;
constexpr Counts spot_target{1430, 350, 720};
constexpr Counts stripe_target{720, 350, 1430};
/// A skin with less of one colour than this is plain.
constexpr double plain_percent = 2;

/// Scaled to the paper's lattice, so that its targets and thresholds apply at any size.
Counts scaled(const Contacts& contacts) {
    const double scale = paper_contacts / static_cast<double>(contacts.total());
    return {scale * static_cast<double>(contacts.white_white),
            scale * static_cast<double>(contacts.white_black),
            scale * static_cast<double>(contacts.black_black)};
}

double distance(const Counts& from, const Counts& to) {
    return std::abs(from[0] - to[0]) + std::abs(from[1] - to[1]) + std::abs(from[2] - to[2]);
}

PatternClass class_of_stable(const Contacts& contacts, double black_percent) {
    if (black_percent < plain_percent) {
        return PatternClass::white;
    }
    if (black_percent > 100 - plain_percent) {
        return PatternClass::black;
    }
    return contacts.white_white >= contacts.black_black ? PatternClass::spots
                                                        : PatternClass::stripes;
}

}  // namespace

std::vector<Observable> score(const Contacts& now, const Contacts& later,
                              const StabilityTest& test) {
    const Counts counts = scaled(now);
    const double as_spots = std::max(0.0, paper_contacts - distance(counts, spot_target));
    const double as_stripes = std::max(0.0, paper_contacts - distance(counts, stripe_target));
    const double change = distance(counts, scaled(later));
    const bool unstable = change > test.threshold;
    const double black_percent =
        100.0 * static_cast<double>(now.black_cells()) / static_cast<double>(now.total());
    const PatternClass pattern =
        unstable ? PatternClass::unstable : class_of_stable(now, black_percent);
    return {
        {"contacts_ww", static_cast<double>(now.white_white)},
        {"contacts_wb", static_cast<double>(now.white_black)},
        {"contacts_bb", static_cast<double>(now.black_black)},
        {"fitness", unstable && test.zeroes_fitness ? 0 : std::max(as_spots, as_stripes)},
        {"fitness_spots", as_spots},
        {"fitness_stripes", as_stripes},
        {"contact_change", change},
        {"black_percent", black_percent},
        {"pattern_class", static_cast<double>(pattern)},
    };
}

}  // namespace morphogen::young
