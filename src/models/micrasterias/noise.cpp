#include "models/micrasterias/noise.hpp"

#include <algorithm>

#include "core/random.hpp"

namespace morphogen::micrasterias {
namespace {

/// For a concentration of 1.
double variance_over(const Settings& settings, IndexRange iterations) {
    const Noise& noise = settings.noise;
    const std::int64_t early_end =
        std::clamp(settings.iterations_before(noise.early_until), iterations.begin, iterations.end);
    const auto early = static_cast<double>(early_end - iterations.begin);
    const std::int64_t continued = iterations.end / noise.every - early_end / noise.every;
    // A node of a finer mesh stands for fewer molecules than one of the paper's 120 segments.
    return static_cast<double>(settings.start.nodes - 1) / 120 *
           (early * noise.early * noise.early +
            static_cast<double>(continued) * noise.continued * noise.continued);
}

/// Marsaglia's polar method. Noise is most of a noisy run's time, and Random::normal would take
/// two logarithms and two cosines where this takes one logarithm.
std::pair<double, double> two_normals(Random& random) {
    while (true) {
        const double first = random.uniform(-1, 1);
        const double second = random.uniform(-1, 1);
        if (const double square = first * first + second * second; square < 1 && square > 0) {
            const double scale = std::sqrt(-2 * std::log(square) / square);
            return {first * scale, second * scale};
        }
    }
}

}  // namespace

std::int64_t next_noisy_iteration(const Settings& settings, std::int64_t iteration) {
    const Noise& noise = settings.noise;
    const std::int64_t early_end = settings.iterations_before(noise.early_until);
    if (noise.early > 0 && iteration < early_end) {
        return iteration;
    }
    if (noise.continued > 0) {
        return (std::max(iteration, early_end) / noise.every + 1) * noise.every - 1;
    }
    return std::int64_t{1} << 62U;
}

void add_noise(Outline& outline, const Settings& settings, std::uint64_t seed,
               IndexRange iterations) {
    const double variance = variance_over(settings, iterations);
    if (variance == 0) {
        return;
    }
    // Every rank holds every node, so one stream serves them all.
    Random random(seed, Purpose("micrasterias noise"), 0, iterations.end);
    for (Node& node : outline) {
        const auto [for_x, for_y] = two_normals(random);
        node.x = std::max(least_x, node.x + std::sqrt(variance * node.x) * for_x);
        node.y = std::max(0.0, node.y + std::sqrt(variance * node.y) * for_y);
    }
}

}  // namespace morphogen::micrasterias
