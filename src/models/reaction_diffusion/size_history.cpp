#include "models/reaction_diffusion/size_history.hpp"

#include <cmath>
#include <limits>

namespace morphogen::reaction_diffusion {

SizeHistory::SizeHistory(Domain& domain, double end) : domain_(domain) {
    // Uneven growth needs the whole mesh moved for each sample.
    const int samples = domain.growth().is_uniform() ? 256 : 32;
    for (int sample = 0; sample <= (domain.growth().is_driven ? 0 : samples); ++sample) {
        times_.push_back(end * sample / samples);
        sizes_.push_back(size_at(times_.back()));
    }
}

double SizeHistory::size_at(double time) const {
    domain_.move_to(Instant::at(time));
    return domain_.size();
}

double SizeHistory::smallest_size() const {
    return *std::min_element(sizes_.begin(), sizes_.end());
}

double SizeHistory::largest_size() const {
    return *std::max_element(sizes_.begin(), sizes_.end());
}

double SizeHistory::time_of_largest_size() const {
    return times_[std::max_element(sizes_.begin(), sizes_.end()) - sizes_.begin()];
}

double SizeHistory::time_of_size(double size) const {
    // A size that the domain has from the start, or only at the very end, must not hang on
    // rounding.
    const double slack = 1e-11 * size;
    if (std::abs(size - initial_size()) <= slack) {
        return 0;
    }
    const bool shrinks_first = size < initial_size();
    const auto is_past = [&](double value, double margin) {
        return shrinks_first ? value <= size - margin : value >= size + margin;
    };
    const auto first_past = std::find_if(sizes_.begin(), sizes_.end(),
                                         [&](double value) { return is_past(value, slack); });
    if (first_past == sizes_.end()) {
        return std::numeric_limits<double>::infinity();
    }
    double after = times_[first_past - sizes_.begin()];
    double before = times_[std::max<std::ptrdiff_t>(first_past - sizes_.begin() - 2, 0)];
    for (int halving = 0; halving < 50; ++halving) {
        const double middle = (before + after) / 2;
        (is_past(size_at(middle), 0) ? after : before) = middle;
    }
    return after;
}

}  // namespace morphogen::reaction_diffusion
