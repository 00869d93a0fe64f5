#include "ensemble/sampling.hpp"

#include <boost/random/sobol.hpp>
#include <numeric>

#include "core/random.hpp"

namespace morphogen {
namespace {

constexpr Purpose sample_order("hypercube order");
constexpr Purpose sample_offsets("hypercube offset");
constexpr Purpose sequence_shifts("sobol shift");

}  // namespace

Sampling::Sampling(Design design, std::int64_t samples, std::vector<std::size_t> axes)
    : design_(design), samples_(samples), axes_(std::move(axes)) {}

double Sampling::bytes() const {
    return static_cast<double>(samples_ * columns()) * sizeof(std::uint32_t);
}

void Sampling::draw(std::uint64_t seed) {
    seed_ = seed;
    slices_.assign(columns(), std::vector<std::uint32_t>(samples_));
    is_sobol() ? draw_sobol_sequence() : draw_hypercube();
}

void Sampling::draw_hypercube() {
    for (std::int64_t key = 0; key < keys(); ++key) {
        std::vector<std::uint32_t>& slices = slices_[key];
        std::iota(slices.begin(), slices.end(), 0);
        Random random(seed_, sample_order, axes_[key]);
        for (std::size_t left = slices.size(); left > 1; --left) {
            std::swap(slices[left - 1], slices[random.below(left)]);
        }
    }
}

/// Flipping the same random bits in all of a column keeps the sequence even, and makes it unbiased.
void Sampling::draw_sobol_sequence() {
    boost::random::sobol_engine<std::uint32_t, 32> sequence(columns());
    // The library leaves out the sequence's first point, which is 0.
    for (std::int64_t sample = 1; sample < samples_; ++sample) {
        for (std::vector<std::uint32_t>& slices : slices_) {
            slices[sample] = sequence();
        }
    }
    for (std::int64_t column = 0; column < columns(); ++column) {
        const auto flips =
            static_cast<std::uint32_t>(Random(seed_, sequence_shifts, column).bits());
        for (std::uint32_t& slice : slices_[column]) {
            slice ^= flips;
        }
    }
}

double Sampling::position(std::int64_t point, std::int64_t key) const {
    if (!is_sobol()) {
        const double offset = Random(seed_, sample_offsets, axes_[key], point).uniform();
        return (slices_[key][point] + offset) / static_cast<double>(samples_);
    }
    const std::int64_t part = point % points_per_sample();
    const bool is_from_b = part == b || part == first_mixed + key;
    return (slices_[is_from_b ? keys() + key : key][point / points_per_sample()] + 0.5) * 0x1p-32;
}

std::int64_t Sampling::seeded_like(std::int64_t point) const {
    const std::int64_t part = point % points_per_sample();
    return part == b ? point : point - part;
}

}  // namespace morphogen
