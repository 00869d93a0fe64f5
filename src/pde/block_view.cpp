#include "pde/block_view.hpp"

#include <cmath>

#include "pde/column_math.hpp"

namespace morphogen {

BlockView::BlockView(const Symbols& symbols, bool with_position)
    : species_count_(symbols.species_count()),
      with_position_(with_position),
      copies_(symbols.variable_count(), block_length) {
    for (int variable = 0; variable < copies_.count(); ++variable) {
        columns_.push_back(copies_[variable]);
    }
    state_.variables = columns_;
}

void BlockView::look_at(const Domain& domain, double time, const SpeciesColumns& values,
                        NodeBlock block, std::span<const Interval> bounds) {
    state_.time = time;
    state_.count = block.count;
    for (int species = 0; species < species_count_; ++species) {
        columns_[species] = values[species] + block.first;
        if (!bounds.empty() &&
            (std::isfinite(bounds[species].low) || std::isfinite(bounds[species].high))) {
            clamp_column(columns_[species], bounds[species], block.count, copies_[species]);
            columns_[species] = copies_[species];
        }
    }
    for (int at = 0; with_position_ && at < block.count; ++at) {
        const Point point = domain.point(block.first + at);
        for (int axis = 0; axis < 3; ++axis) {
            copies_[species_count_ + 1 + axis][at] = point[axis];
        }
    }
    for (int variable = species_count_ + 4; variable < copies_.count(); ++variable) {
        columns_[variable] = domain.fields[variable - species_count_ - 4] + block.first;
    }
}

void BlockView::look_at(std::span<const double> variables) {
    state_.time = variables[species_count_];
    state_.count = 1;
    for (int variable = 0; variable < copies_.count(); ++variable) {
        std::fill_n(copies_[variable], widest_vector, variables[variable]);
        columns_[variable] = copies_[variable];
    }
}

void BlockView::keep_off_zero(std::span<const Interval> bounds, std::span<const double> floors) {
    for (int species = 0; species < species_count_; ++species) {
        if (bounds[species].low >= 0) {
            clamp_column(columns_[species], {floors[species], INFINITY}, state_.count,
                         copies_[species]);
            columns_[species] = copies_[species];
        }
    }
}

}  // namespace morphogen
