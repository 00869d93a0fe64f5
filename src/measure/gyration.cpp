#include "measure/gyration.hpp"

#include <algorithm>
#include <functional>

namespace morphogen {
namespace {

using Tensor = std::array<std::array<double, 3>, 3>;

/// Jacobi's rotation, which clears the entry (p, q). Unlike the cubic's closed form, it keeps the
/// small axes of a rod or a disc accurate.
void rotate(Tensor& tensor, int p, int q) {
    if (tensor[p][q] == 0) {
        return;
    }
    const double cotangent = (tensor[q][q] - tensor[p][p]) / (2 * tensor[p][q]);
    const double tangent = 1 / (cotangent + std::copysign(std::hypot(cotangent, 1), cotangent));
    const double cosine = 1 / std::hypot(tangent, 1);
    const int r = 3 - p - q;
    const double with_p = tensor[r][p];
    const double with_q = tensor[r][q];
    tensor[p][p] -= tangent * tensor[p][q];
    tensor[q][q] += tangent * tensor[p][q];
    tensor[p][q] = tensor[q][p] = 0;
    tensor[r][p] = tensor[p][r] = cosine * (with_p - tangent * with_q);
    tensor[r][q] = tensor[q][r] = cosine * (with_q + tangent * with_p);
}

}  // namespace

std::array<double, 3> Gyration::principal_axes() const {
    std::array<double, 3> deviations{};
    if (length() == 0) {
        return deviations;
    }
    const auto mean = [&](int moment) { return moments[moment] / length(); };
    Tensor tensor{};
    for (int p = 0; p < 3; ++p) {
        for (int q = 0; q < 3; ++q) {
            tensor[p][q] = mean(p == q ? 4 + p : 6 + p + q) - mean(1 + p) * mean(1 + q);
        }
    }
    constexpr int sweeps = 6;  // each doubles the correct digits
    for (int sweep = 0; sweep < sweeps; ++sweep) {
        rotate(tensor, 0, 1);
        rotate(tensor, 0, 2);
        rotate(tensor, 1, 2);
    }
    for (int p = 0; p < 3; ++p) {
        deviations[p] = std::sqrt(std::max(tensor[p][p], 0.0));
    }
    std::ranges::sort(deviations, std::greater());
    return deviations;
}

}  // namespace morphogen
