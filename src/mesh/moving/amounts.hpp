#pragma once

#include <functional>
#include <span>
#include <vector>

#include "mesh/divided/divided_form.hpp"

// A column's amount is the sum over the nodes of lumped size times value. Remeshing keeps it in two
// stages. Each local change keeps the mean over the nodes that it touches, so nothing is carried
// far and a uniform field stays uniform. What is then left is due to the slight change in the
// form's size, and is made up at the end by one factor for the whole column.

namespace morphogen {

/// Keeps the means of some columns through local changes to a form's cells.
class LocalMeans {
public:
    LocalMeans(Form& form, std::span<const int> columns);

    /// Runs `change`, which may alter the values of `nodes` and the cells among them. It must
    /// report each such cell to `remove_cell` as it was, and to `add_cell` as it becomes. The
    /// values are then adjusted to have their old mean, within their old range.
    void keep_during(std::span<const int> nodes, const std::function<void()>& change);

    void add_cell(std::span<const int> corners) { share_out(corners, 1); }
    void remove_cell(std::span<const int> corners) { share_out(corners, -1); }

private:
    struct Summary {
        double mean;
        double least;
        double most;
    };

    void share_out(std::span<const int> corners, double sign);
    Summary summarise(std::span<const int> nodes, int column) const;
    void restore(std::span<const int> nodes, int column, const Summary& before);

    Form& form_;
    std::span<const int> columns_;
    std::vector<double> sizes_;
};

/// Of every column, to the same last bit on any rank count. Collective.
std::vector<double> amounts_in(const DividedForm& form);

/// Scales each of `columns` to have its entry of `amounts`. Negative values are scaled the opposite
/// way to positive ones, so that an amount near zero needs no large factor. Collective.
void restore_amounts(DividedForm& form, std::span<const int> columns,
                     std::span<const double> amounts);

}  // namespace morphogen
