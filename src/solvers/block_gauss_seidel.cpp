// With the matrix as L + D + U in blocks, and the right side b:
//
//     forward:    t = b - L x,   D x = t - U x
//     backward:                  D x = t - U x
//
// where every x is the newest there is. Values on other ranks are fetched once, and moved into b.

#include "solvers/block_gauss_seidel.hpp"

#include <algorithm>
#include <array>
#include <memory>
#include <vector>

#include "fem/ghosts.hpp"
#include "petsc/shell.hpp"
#include "petsc/vectors.hpp"
#include "solvers/dense.hpp"

namespace morphogen {
namespace {

constexpr int any_width = 0;

/// Loops of a `Width` that the compiler knows are several times as fast.
template <int Width>
class BlockGaussSeidel {
public:
    explicit BlockGaussSeidel(const BlockMatrix& matrix)
        : matrix_(matrix),
          sparsity_(matrix.operators().sparsity),
          nodes_(matrix.operators().mesh.owned_nodes),
          ghosts_(matrix.operators().mesh, width()),
          partial_(nodes_ * stride()),
          own_starts_(1, 0) {
        const auto is_own = [&](int node) { return node < nodes_; };
        for (int node = 0; node < nodes_; ++node) {
            own_starts_.push_back(own_starts_.back() + std::ranges::count_if(row(node), is_own));
        }
    }

    void set_up(PC /*shell*/) {
        inverse_diagonal_.resize(nodes_ * block_length());
        matrix_.read_arrays(
            [&](std::span<const double> own, std::span<const double> /*of_ghosts*/) {
                for (int node = 0; node < nodes_; ++node) {
                    double* inverse = &inverse_diagonal_[node * block_length()];
                    std::copy_n(&own[(own_starts_[node] + lower_count(node)) * block_length()],
                                block_length(), inverse);
                    invert({inverse, width(), width(), width()});
                }
            });
    }

    void apply(Vec right_side, Vec solution) {
        check(VecZeroEntries(solution));
        improve(right_side, solution);
    }

    void improve(Vec right_side, Vec solution) {
        const Writing values(solution);
        std::copy_n(Reading(right_side).data(), partial_.size(), partial_.begin());
        // PETSc's multigrid does not say so when it starts a level from zero.
        const bool starts_from_zero = std::ranges::all_of(values.first(partial_.size()),
                                                          [](double value) { return value == 0; });
        matrix_.read_arrays([&](std::span<const double> blocks, std::span<const double> of_ghosts) {
            const double* own = blocks.data();
            subtract_other_ranks(of_ghosts.data(), values.data());
            for (int node = 0; node < nodes_; ++node) {
                subtract(own + own_starts_[node] * block_length(),
                         row(node).first(lower_count(node)), values.data(),
                         &partial_[node * stride()]);
                solve_at(node, own, values.data(), !starts_from_zero);
            }
            for (int node = nodes_ - 1; node >= 0; --node) {
                solve_at(node, own, values.data(), true);
            }
        });
    }

private:
    std::ptrdiff_t stride() const { return Width == any_width ? matrix_.block_size() : Width; }
    int width() const { return static_cast<int>(stride()); }
    std::ptrdiff_t block_length() const { return stride() * stride(); }

    std::span<const int> row(int node) const {
        return {sparsity_.columns.data() + sparsity_.row_starts[node],
                sparsity_.columns.data() + sparsity_.row_starts[node + 1]};
    }
    int lower_count(int node) const {
        return sparsity_.diagonals[node] - sparsity_.row_starts[node];
    }
    std::ptrdiff_t own_count(int node) const { return own_starts_[node + 1] - own_starts_[node]; }

    /// Takes from `sums` the products of consecutive blocks with the values at `columns`.
    void subtract(const double* blocks, std::span<const int> columns, const double* values,
                  double* __restrict sums) const {
        for (const int column : columns) {
            for (int across = 0; across < width(); ++across) {
                const double value = values[column * stride() + across];
                for (int down = 0; down < width(); ++down) {
                    sums[down] -= *blocks++ * value;
                }
            }
        }
    }

    /// Collective.
    void subtract_other_ranks(const double* blocks, const double* values) {
        const Mesh& mesh = matrix_.operators().mesh;
        if (mesh.ranks.size() == 1) {
            return;
        }
        with_ghosts_.resize(mesh.node_count() * stride());
        std::copy_n(values, partial_.size(), with_ghosts_.begin());
        ghosts_.update(with_ghosts_);
        for (int node = 0; node < nodes_; ++node) {
            const std::span<const int> ghosts = row(node).subspan(own_count(node));
            subtract(blocks, ghosts, with_ghosts_.data(), &partial_[node * stride()]);
            blocks += std::ssize(ghosts) * block_length();
        }
    }

    void solve_at(int node, const double* own, double* values, bool with_upper) {
        std::array<double, Width> in_registers{};
        double* sums = Width == any_width ? sums_.data() : in_registers.data();
        std::copy_n(&partial_[node * stride()], width(), sums);
        if (with_upper) {
            const int first = lower_count(node) + 1;
            subtract(own + (own_starts_[node] + first) * block_length(),
                     row(node).first(own_count(node)).subspan(first), values, sums);
        }
        const double* inverse = &inverse_diagonal_[node * block_length()];
        for (int down = 0; down < width(); ++down) {
            double value = inverse[down] * sums[0];
            for (int across = 1; across < width(); ++across) {
                value += inverse[across * stride() + down] * sums[across];
            }
            values[node * stride() + down] = value;
        }
    }

    const BlockMatrix& matrix_;
    const Sparsity& sparsity_;
    int nodes_;
    Ghosts ghosts_;
    std::vector<double> partial_;             ///< t
    std::vector<std::ptrdiff_t> own_starts_;  ///< each row's first block among those of own nodes
    std::vector<double> inverse_diagonal_;
    std::vector<double> with_ghosts_;
    std::vector<double> sums_ = std::vector<double>(width());
};

template <int Width>
void use_sweeps(PC preconditioner, const BlockMatrix& matrix) {
    use_smoothing_shell(preconditioner, "symmetric block Gauss-Seidel",
                        std::make_unique<BlockGaussSeidel<Width>>(matrix));
}

}  // namespace

void use_block_gauss_seidel(PC preconditioner, const BlockMatrix& matrix) {
    constexpr std::array by_width{use_sweeps<any_width>, use_sweeps<any_width>, use_sweeps<2>,
                                  use_sweeps<3>, use_sweeps<4>};
    const std::size_t width = matrix.block_size();
    by_width.at(width < by_width.size() ? width : any_width)(preconditioner, matrix);
}

}  // namespace morphogen
