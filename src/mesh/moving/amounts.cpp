#include "mesh/moving/amounts.hpp"

#include <cmath>

#include "core/messages/exact_sums.hpp"
#include "mesh/moving/geometry.hpp"

namespace morphogen {
namespace {

/// A column's amount, and what that would be if no value were negative.
std::pair<double, double> amount_and_magnitude(const DividedForm& form,
                                               std::span<const double> sizes, int column) {
    std::vector<std::vector<double>> terms(2);
    for (int node = 0; node < form.node_count(); ++node) {
        if (form.owns_node(node)) {
            terms[0].push_back(sizes[node] * form.held.row(node)[column]);
            terms[1].push_back(std::abs(terms[0].back()));
        }
    }
    const std::vector<double> sums = sums_in_any_order(terms, form.ranks);
    return {sums[0], sums[1]};
}

}  // namespace

LocalMeans::LocalMeans(Form& form, std::span<const int> columns)
    : form_(form), columns_(columns), sizes_(node_sizes(form.shape)) {}

void LocalMeans::keep_during(std::span<const int> nodes, const std::function<void()>& change) {
    std::vector<Summary> before;
    before.reserve(columns_.size());
    for (const int column : columns_) {
        before.push_back(summarise(nodes, column));
    }
    change();
    for (std::size_t index = 0; index < columns_.size(); ++index) {
        restore(nodes, columns_[index], before[index]);
    }
}

void LocalMeans::share_out(std::span<const int> corners, double sign) {
    const double share =
        sign * cell_size(form_.shape.points, corners) / static_cast<double>(corners.size());
    for (const int node : corners) {
        sizes_[node] += share;
    }
}

LocalMeans::Summary LocalMeans::summarise(std::span<const int> nodes, int column) const {
    double size = 0;
    double amount = 0;
    double least = form_.row(nodes.front())[column];
    double most = least;
    for (const int node : nodes) {
        const double value = form_.row(node)[column];
        size += sizes_[node];
        amount += sizes_[node] * value;
        least = std::min(least, value);
        most = std::max(most, value);
    }
    return {amount / size, least, most};
}

/// Every value goes the same share of its way to the end of the range. For a smooth field the mean
/// is off only by the error of linear interpolation, so this is of second order too.
void LocalMeans::restore(std::span<const int> nodes, int column, const Summary& before) {
    const double mean = summarise(nodes, column).mean;
    const double bound = mean < before.mean ? before.most : before.least;
    const double share =
        bound == mean ? 0 : std::clamp((before.mean - mean) / (bound - mean), 0.0, 1.0);
    for (const int node : nodes) {
        double& value = form_.row(node)[column];
        value = std::clamp(value + share * (bound - value), before.least, before.most);
    }
}

std::vector<double> amounts_in(const DividedForm& form) {
    const std::vector<double> sizes = node_sizes(form.held.shape);
    std::vector<double> amounts(form.held.width);
    for (int column = 0; column < form.held.width; ++column) {
        amounts[column] = amount_and_magnitude(form, sizes, column).first;
    }
    return amounts;
}

void restore_amounts(DividedForm& form, std::span<const int> columns,
                     std::span<const double> amounts) {
    const std::vector<double> sizes = node_sizes(form.held.shape);
    for (const int column : columns) {
        const auto [amount, magnitude] = amount_and_magnitude(form, sizes, column);
        const double gain = magnitude > 0 ? (amounts[column] - amount) / magnitude : 0;
        for (int node = 0; node < form.node_count(); ++node) {
            double& value = form.held.row(node)[column];
            value += gain * std::abs(value);
        }
    }
}

}  // namespace morphogen
