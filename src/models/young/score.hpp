#pragma once

#include <vector>

#include "core/model.hpp"
#include "measure/contacts.hpp"

namespace morphogen::young {

/// The values of the observable `pattern_class`. Stored results hold them, so they never change.
enum class PatternClass { white = 0, black = 1, spots = 2, stripes = 3, unstable = 4 };

struct StabilityTest {
    bool zeroes_fitness = true;
    double threshold = 100;
};

/// Judges a pattern as Graván and Lahoz-Beltra do, by its contacts now and one step later.
std::vector<Observable> score(const Contacts& now, const Contacts& later,
                              const StabilityTest& test);

}  // namespace morphogen::young
