#include "stability/dispersion.hpp"

#include <cmath>
#include <limits>
#include <numbers>

#include "stability/small_matrix.hpp"
#include "stability/steady_state.hpp"

namespace morphogen {
namespace {

using Vector = std::vector<double>;

std::size_t side_of(std::span<const std::complex<double>> matrix) {
    return std::lround(std::sqrt(matrix.size()));
}

Vector sizes_of(std::span<const std::complex<double>> matrix) {
    Vector sizes(matrix.size());
    std::ranges::transform(matrix, sizes.begin(), [](auto entry) { return std::abs(entry); });
    return sizes;
}

/// A real matrix that has the same eigenvalues, and their conjugates.
Vector as_real(std::span<const std::complex<double>> matrix) {
    const std::size_t side = side_of(matrix);
    const bool is_real = std::ranges::all_of(matrix, [](auto entry) { return entry.imag() == 0; });
    const std::size_t width = is_real ? side : 2 * side;
    Vector real(width * width);
    for (std::size_t at = 0; at < matrix.size(); ++at) {
        const std::size_t first = at / side * width + at % side;
        real[first] = matrix[at].real();
        if (!is_real) {
            real[first + side] = matrix[at].imag();
            real[first + side * width] = -matrix[at].imag();
            real[first + side * width + side] = matrix[at].real();
        }
    }
    return real;
}

}  // namespace

Dispersion::Dispersion(const Equations& equations, const Vector& state)
    : terms_(equations.make_terms()),
      wave_(uniform_variables(*equations.symbols, equations.surroundings, state)),
      is_algebraic_(equations.is_algebraic),
      homes_(equations.symbols->homes),
      has_flows_(equations.has_flows()) {
    UniformSources sources(equations);
    jacobian_ = sources.local_jacobian(state);
    uniform_jacobian_ = sources.jacobian(state);
    reaction_rate_ = eigenvalue_bound(sizes_of(reduced({jacobian_.begin(), jacobian_.end()})));
    find_directions(equations.surroundings.axes);
}

/// Every five degrees in a plane, and every fifteen in space.
void Dispersion::find_directions(int axes) {
    const Matrix along_x = response_to({1, 0, 0});
    if (axes == 1 ||
        (along_x == response_to({0, 1, 0}) && (axes == 2 || along_x == response_to({0, 0, 1})) &&
         along_x == response_to({-1, 0, 0}))) {
        return;
    }
    const int turns = axes == 2 ? 36 : 12;
    const double angle = std::numbers::pi / turns;
    directions_.clear();
    for (int up = axes == 2 ? turns / 2 : 0; up < (axes == 2 ? turns / 2 + 1 : turns); ++up) {
        for (int round = 0; round < turns; ++round) {
            directions_.push_back({std::sin(up * angle) * std::cos(round * angle),
                                   std::sin(up * angle) * std::sin(round * angle),
                                   std::cos(up * angle)});
        }
    }
}

Dispersion::Matrix Dispersion::response_to(const Point& wave_vector) const {
    const Vector& sources = squared(wave_vector) > 0 ? jacobian_ : uniform_jacobian_;
    Matrix matrix(sources.begin(), sources.end());
    wave_.k = wave_vector;
    for (const auto& term : terms_) {
        term->add_wave_response(wave_, matrix);
    }
    return matrix;
}

Dispersion::Matrix Dispersion::reduced(Matrix matrix) const {
    const std::size_t count = homes_.size();
    std::vector<std::size_t> kept;
    for (std::size_t gone = 0; gone < count; ++gone) {
        if (homes_[gone] == inside && !is_algebraic_[gone]) {
            kept.push_back(gone);
        } else if (homes_[gone] == inside) {
            const Matrix before = matrix;
            for (std::size_t at = 0; at < matrix.size(); ++at) {
                const auto loop =
                    before[gone * count + at % count] * before[at / count * count + gone];
                matrix[at] -= loop == 0.0 ? loop : loop / before[gone * (count + 1)];
            }
        }
    }
    Matrix result;
    for (const std::size_t column : kept) {
        for (const std::size_t row : kept) {
            result.push_back(matrix[column * count + row]);
        }
    }
    return result.empty() ? Matrix{NAN} : result;
}

double Dispersion::growth_rate(const Point& wave_vector) const {
    return largest_real_eigenvalue(as_real(reduced(response_to(wave_vector))));
}

double Dispersion::growth_rate(double wavenumber) const {
    double fastest = growth_rate(wavenumber * directions_.front());
    for (const Point& direction : std::span(directions_).subspan(1)) {
        fastest = std::max(fastest, growth_rate(wavenumber * direction));
    }
    return fastest;
}

/// From waves so long that no species feels transport, to ones so short that all do.
Vector Dispersion::wavenumbers_to_scan() const {
    constexpr int per_decade = 40;
    const std::size_t count = homes_.size();
    Vector scales;  // at which a part of the transport is as fast as the reactions
    for (const Point& axis : {Point{1, 0, 0}, Point{0, 1, 0}, Point{0, 0, 1}}) {
        Matrix transport(count * count);
        wave_.k = axis;
        for (const auto& term : terms_) {
            term->add_wave_response(wave_, transport);
        }
        for (std::size_t at = 0; at < transport.size(); ++at) {
            const bool is_own = at % (count + 1) == 0;
            const bool sets_itself = is_algebraic_[at % count] && jacobian_[at] != 0;
            const double rate = sets_itself ? std::abs(jacobian_[at]) : reaction_rate();
            const double other_way = std::abs(transport[at % count * count + at / count]);
            const double size = is_own || sets_itself
                                    ? std::abs(transport[at].real())
                                    : std::sqrt(std::abs(transport[at]) * other_way);
            const double back = is_own ? 0 : std::abs(jacobian_[at % count * count + at / count]);
            scales.insert(scales.end(),
                          {std::sqrt(rate / size), rate / std::abs(transport[at].imag()),
                           rate / std::sqrt(std::abs(transport[at]) * back)});
        }
    }
    std::erase_if(scales, [](double scale) { return !std::isnormal(scale); });
    Vector wavenumbers;
    if (!scales.empty()) {
        const auto [lowest, highest] = std::ranges::minmax(scales);
        const double first = std::log10(lowest) - 3;
        for (int index = 0; index <= per_decade * (std::log10(highest) + 2 - first); ++index) {
            wavenumbers.push_back(std::pow(10, first + 1.0 * index / per_decade));
        }
    }
    return wavenumbers;
}

double Dispersion::edge_between(double stable, double unstable) const {
    for (int halving = 0; halving < 50; ++halving) {
        const double middle = (stable + unstable) / 2;
        (growth_rate(middle) > 0 ? unstable : stable) = middle;
    }
    return unstable;
}

double Dispersion::peak_between(double low, double high) const {
    for (int narrowing = 0; narrowing < 40; ++narrowing) {
        const double third = (high - low) / 3;
        if (growth_rate(low + third) < growth_rate(high - third)) {
            low += third;
        } else {
            high -= third;
        }
    }
    return (low + high) / 2;
}

std::optional<Dispersion::Band> Dispersion::unstable_band() const {
    Vector wavenumbers = wavenumbers_to_scan();
    Vector rates(wavenumbers.size());
    std::transform(wavenumbers.begin(), wavenumbers.end(), rates.begin(),
                   [&](double wavenumber) { return growth_rate(wavenumber); });
    // Just past onset the band may fit between two samples, so each local peak is sharpened.
    for (std::size_t at = 1; at + 1 < rates.size(); ++at) {
        if (rates[at] > rates[at - 1] && rates[at] >= rates[at + 1]) {
            wavenumbers[at] = peak_between(wavenumbers[at - 1], wavenumbers[at + 1]);
            rates[at] = growth_rate(wavenumbers[at]);
        }
    }
    const std::size_t best = std::max_element(rates.begin(), rates.end()) - rates.begin();
    // Rates within the rounding error of a double eigenvalue count as zero.
    if (rates.empty() || !(rates[best] > 1e-7 * reaction_rate())) {
        return std::nullopt;
    }
    std::size_t low = best;
    std::size_t high = best;
    while (low > 0 && rates[low - 1] > 0) {
        --low;
    }
    while (high + 1 < rates.size() && rates[high + 1] > 0) {
        ++high;
    }
    return Band{
        .lowest = low == 0 ? 0 : edge_between(wavenumbers[low - 1], wavenumbers[low]),
        .highest = high + 1 == rates.size()
                       ? std::numeric_limits<double>::infinity()
                       : edge_between(wavenumbers[high + 1], wavenumbers[high]),
        .fastest = best == 0 ? 0 : wavenumbers[best],
        .fastest_rate = rates[best],
    };
}

}  // namespace morphogen
