#pragma once

#include <cstdint>
#include <vector>

namespace morphogen {

/// Points spread evenly over the ranges of an ensemble's keys.
///
/// A Latin hypercube has one point for each sample. Saltelli's design has, for each sample, two
/// points A and B of a Sobol sequence, and then for each key the point A with B's value of that
/// key.
class Sampling {
public:
    enum class Design { latin_hypercube, sobol };

    /// The parts of a sample of Saltelli's design. From `first_mixed` on, there is one for each
    /// key.
    enum Part { a, b, first_mixed };

    Sampling() = default;
    /// `axes` has the number of each sampled key among all that are varied.
    Sampling(Design design, std::int64_t samples, std::vector<std::size_t> axes);

    bool is_sobol() const { return design_ == Design::sobol; }
    std::int64_t samples() const { return samples_; }
    std::int64_t points_per_sample() const { return is_sobol() ? first_mixed + keys() : 1; }
    std::int64_t points() const { return samples_ * points_per_sample(); }
    double bytes() const;

    /// Call it before asking for positions.
    void draw(std::uint64_t seed);
    /// From 0 to 1, in the range of the sampled key of this number.
    double position(std::int64_t point, std::int64_t key) const;
    /// The point whose random numbers this one shares. A mixed point shares those of A, so that the
    /// two differ by its key alone.
    std::int64_t seeded_like(std::int64_t point) const;

private:
    std::int64_t keys() const { return std::ssize(axes_); }
    std::int64_t columns() const { return is_sobol() ? 2 * keys() : keys(); }
    void draw_hypercube();
    void draw_sobol_sequence();

    Design design_ = Design::latin_hypercube;
    std::int64_t samples_ = 1;
    std::vector<std::size_t> axes_;
    std::uint64_t seed_ = 0;
    /// For each column and sample: the slice of the range that it is in.
    std::vector<std::vector<std::uint32_t>> slices_;
};

}  // namespace morphogen
