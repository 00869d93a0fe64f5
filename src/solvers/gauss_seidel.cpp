// With each row divided by its diagonal, the matrix is 1 + L + U and the right side c. Then
//
//     forward:    t = c - L x,   x = t - U x
//     backward:                  x = t - U x
//
// where every x is the newest there is. Values on other ranks are fetched once, and moved into c.

#include "solvers/gauss_seidel.hpp"

#include <algorithm>
#include <array>
#include <memory>
#include <vector>

#include "petsc/diagonal_block.hpp"
#include "petsc/shell.hpp"
#include "petsc/vectors.hpp"

namespace morphogen {
namespace {

/// L or U. Rows have room for as many entries as most have on a mesh of triangles, since a loop of
/// changing length would cost more than its arithmetic.
class Triangle {
public:
    void reset(int size) {
        rows_.assign(size, {});
        more_.assign(1, {});
    }

    /// Rows must come in order.
    void add(int row, int column, double value) {
        Row& target = rows_[row];
        const Entry entry{column, static_cast<float>(value)};
        if (entry.value == 0) {
            return;
        }
        if (std::abs(column - row) == 1) {
            target.adjacent = entry.value;
        } else if (const auto room = std::ranges::find(target.usual, 0.0F, &Entry::value);
                   room != target.usual.end()) {
            *room = entry;
        } else {
            if (target.more == 0) {
                target.more = static_cast<int>(more_.size());
                more_.emplace_back();
            }
            more_.back() = entry;
            more_.emplace_back();
        }
    }

    /// The entry next to the diagonal. It multiplies the value found last, still in a register.
    double adjacent(int row) const { return rows_[row].adjacent; }

    /// Takes a row's other products with `values` from `sum`.
    double subtract(double sum, int row, const double* values) const {
        const Row& source = rows_[row];
        for (const Entry& entry : source.usual) {
            sum -= entry.value * values[entry.column];
        }
        if (source.more != 0) {
            for (const Entry* entry = &more_[source.more]; entry->value != 0; ++entry) {
                sum -= entry->value * values[entry->column];
            }
        }
        return sum;
    }

private:
    struct Entry {
        int column = 0;
        float value = 0;
    };
    struct Row {
        std::array<Entry, 2> usual{};
        float adjacent = 0;
        int more = 0;  ///< where any further entries start in `more_`; a zero ends them
    };

    std::vector<Row> rows_;
    std::vector<Entry> more_;
};

/// The part of a matrix that couples this rank's rows to other ranks' values.
class Coupling {
public:
    explicit Coupling(Mat matrix) {
        const PetscInt* ghost_rows = nullptr;
        PetscInt ghost_count = 0;
        Owned<Vec> whole;
        Owned<IS> wanted;
        check(MatMPIAIJGetSeqAIJ(matrix, nullptr, &block_, &ghost_rows));
        check(MatGetSize(block_, nullptr, &ghost_count));
        check(MatCreateVecs(block_, ghosts_.out(), product_.out()));
        check(MatCreateVecs(matrix, whole.out(), nullptr));
        check(ISCreateGeneral(PETSC_COMM_SELF, ghost_count, ghost_rows, PETSC_COPY_VALUES,
                              wanted.out()));
        check(VecScatterCreate(whole, wanted, ghosts_, nullptr, fetch_.out()));
    }

    /// Collective. The result is valid until the next call.
    Vec times(Vec values) {
        check(VecScatterBegin(fetch_, values, ghosts_, INSERT_VALUES, SCATTER_FORWARD));
        check(VecScatterEnd(fetch_, values, ghosts_, INSERT_VALUES, SCATTER_FORWARD));
        check(MatMult(block_, ghosts_, product_));
        return product_;
    }

private:
    Mat block_ = nullptr;
    Owned<Vec> ghosts_;
    Owned<Vec> product_;
    Owned<VecScatter> fetch_;
};

/// PETSc asks for a residual with only the matrix, so a pointer to its sweeps is attached to that.
constexpr const char* attachment = "morphogen_sweeps";

void attach(PC shell, Mat matrix) {
    Owned<PetscContainer> pointer;
    check(PetscContainerCreate(PETSC_COMM_SELF, pointer.out()));
    check(PetscContainerSetPointer(pointer, shell));
    check(PetscObjectCompose(reinterpret_cast<PetscObject>(matrix), attachment,
                             reinterpret_cast<PetscObject>(PetscContainer{pointer})));
}

class GaussSeidel {
public:
    void set_up(PC shell) {
        Mat matrix = nullptr;
        check(PCGetOperators(shell, nullptr, &matrix));
        attach(shell, matrix);
        const OwnBlock block(matrix);
        size_ = block.size();
        lower_.reset(size_);
        upper_.reset(size_);
        inverse_diagonal_.resize(size_);
        partial_.resize(size_);
        for (int row = 0; row < size_; ++row) {
            copy_row(block, row);
        }
        PetscBool is_spread = PETSC_FALSE;
        check(PetscObjectTypeCompare(reinterpret_cast<PetscObject>(matrix), MATMPIAIJ, &is_spread));
        coupling_ = is_spread == PETSC_TRUE ? std::make_unique<Coupling>(matrix) : nullptr;
    }

    void apply(Vec right_side, Vec solution) {
        check(VecZeroEntries(solution));  // unused entries multiply the first value by zero
        sweep_from_zero(Reading(right_side).data(), Writing(solution).data());
    }

    void improve(Vec right_side, Vec solution) {
        const Reading given(right_side);
        const double* known = without_other_ranks(given.data(), solution);
        const Writing values(solution);
        // PETSc's multigrid does not say so when it starts a level from zero.
        if (std::ranges::all_of(values.first(size_), [](double value) { return value == 0; })) {
            sweep_from_zero(known, values.data());
        } else {
            forward(known, values.data());
            backward(partial_.data(), values.data());
        }
    }

    void find_residual(Vec right_side, Vec solution, Vec residual) {
        const Reading given(right_side);
        const double* known = without_other_ranks(given.data(), solution);
        const Reading values(solution);
        const Writing result(residual);
        for (int row = 0; row < size_; ++row) {
            const double before = lower_.adjacent(row) * values[std::max(row - 1, 0)];
            const double after = upper_.adjacent(row) * values[std::min(row + 1, size_ - 1)];
            const double sum = lower_.subtract(-values[row] - before, row, values.data()) +
                               upper_.subtract(-after, row, values.data());
            result[row] = known[row] + sum / inverse_diagonal_[row];
        }
    }

private:
    /// The right side, less what other ranks' values contribute. Collective.
    const double* without_other_ranks(const double* right_side, Vec solution) {
        if (!coupling_) {
            return right_side;
        }
        const Reading outside(coupling_->times(solution));
        std::transform(right_side, right_side + size_, outside.data(), partial_.begin(),
                       std::minus());
        return partial_.data();
    }

    void copy_row(const OwnBlock& block, int row) {
        const double inverse = 1 / block.diagonal(row);
        inverse_diagonal_[row] = inverse;
        block.for_each_neighbour(row, [&](int column, double value) {
            (column < row ? lower_ : upper_).add(row, column, inverse * value);
        });
    }

    void sweep_from_zero(const double* known, double* values) const {
        double last = 0;
        for (int row = 0; row < size_; ++row) {
            last = lower_.subtract(inverse_diagonal_[row] * known[row], row, values) -
                   lower_.adjacent(row) * last;
            values[row] = last;
        }
        backward(values, values);
    }

    void forward(const double* known, double* values) {
        double last = 0;
        for (int row = 0; row < size_; ++row) {
            const double next = values[std::min(row + 1, size_ - 1)];
            const double ahead = upper_.subtract(-upper_.adjacent(row) * next, row, values);
            const double behind = lower_.subtract(inverse_diagonal_[row] * known[row], row, values);
            const double adjacent = lower_.adjacent(row) * last;
            partial_[row] = behind - adjacent;
            last = (behind + ahead) - adjacent;
            values[row] = last;
        }
    }

    void backward(const double* partial, double* values) const {
        double last = 0;
        for (int row = size_ - 1; row >= 0; --row) {
            last = upper_.subtract(partial[row], row, values) - upper_.adjacent(row) * last;
            values[row] = last;
        }
    }

    int size_ = 0;
    Triangle lower_;
    Triangle upper_;
    std::vector<double> inverse_diagonal_;
    std::vector<double> partial_;         ///< t
    std::unique_ptr<Coupling> coupling_;  ///< null on one rank
};

}  // namespace

PetscErrorCode residual_after_sweeps(Mat matrix, Vec right_side, Vec solution, Vec residual) {
    PetscObject pointer = nullptr;
    void* shell = nullptr;
    ignore(PetscObjectQuery(reinterpret_cast<PetscObject>(matrix), attachment, &pointer));
    if (pointer == nullptr) {
        return MatResidual(matrix, right_side, solution, residual);  // the user's own smoother
    }
    ignore(PetscContainerGetPointer(reinterpret_cast<PetscContainer>(pointer), &shell));
    return with_method_of<GaussSeidel>(static_cast<PC>(shell), [&](GaussSeidel* sweeps) {
        sweeps->find_residual(right_side, solution, residual);
    });
}

void use_scalar_gauss_seidel(PC preconditioner) {
    use_smoothing_shell(preconditioner, "symmetric Gauss-Seidel", std::make_unique<GaussSeidel>());
}

}  // namespace morphogen
