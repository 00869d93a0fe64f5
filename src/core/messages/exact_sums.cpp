#include "core/messages/exact_sums.hpp"

#include <algorithm>
#include <cmath>

namespace morphogen {

std::vector<double> sums_in_any_order(const std::vector<std::vector<double>>& lists,
                                      const Communicator& ranks) {
    std::vector<double> largest(lists.size());
    std::vector<std::int64_t> counts(lists.size());
    for (std::size_t list = 0; list < lists.size(); ++list) {
        counts[list] = std::ssize(lists[list]);
        for (const double term : lists[list]) {
            largest[list] = std::max(largest[list], std::abs(term));
        }
    }
    ranks.max_each<double>(largest);
    ranks.sum_each<std::int64_t>(counts);

    std::vector<double> units(lists.size());
    std::vector<std::int64_t> wholes(lists.size());
    for (std::size_t list = 0; list < lists.size(); ++list) {
        const double most =
            std::clamp(largest[list] * static_cast<double>(counts[list]), 1e-280, 1e300);
        units[list] = std::ldexp(1, std::ilogb(most) - 60);
        for (const double term : lists[list]) {
            wholes[list] += std::llround(term / units[list]);
        }
    }
    ranks.sum_each<std::int64_t>(wholes);
    for (std::size_t list = 0; list < lists.size(); ++list) {
        units[list] *= static_cast<double>(wholes[list]);
    }
    return units;
}

}  // namespace morphogen
