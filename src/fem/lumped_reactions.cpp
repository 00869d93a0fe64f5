#include "fem/lumped_system.hpp"

#include <numbers>

namespace morphogen {

LumpedSystem::LumpedSystem(const Operators& operators, int width)
    : operators_(operators),
      width_(width),
      ghosts_(operators.mesh, width),
      solver_({&operators}, {.block_size = width, .relative_tolerance = 1e-9},
              [this](const Linearisation&, int, BlockMatrix& matrix) { fill(matrix); }),
      spread_(static_cast<std::size_t>(operators.mesh.owned_nodes) * width),
      with_ghosts_(static_cast<std::size_t>(operators.mesh.node_count()) * width) {}

void LumpedSystem::fill(BlockMatrix& matrix) const {
    const Sparsity& sparsity = operators_.sparsity;
    const int per_block = width_ * width_;
    matrix.fill([&](int node, std::span<double> blocks) {
        std::fill(blocks.begin(), blocks.end(), 0);
        const double per_size = 1 / operators_.node_sizes[node];
        double* block = blocks.data();
        for (int slot = sparsity.row_starts[node]; slot < sparsity.row_starts[node + 1]; ++slot) {
            const bool is_diagonal = sparsity.columns[slot] == node;
            for (int entry = 0; is_diagonal && entry < per_block; ++entry) {
                block[entry] = -local_[node * per_block + entry];
            }
            const double coupling = operators_.stiffness[slot] * per_size;
            for (int part = 0; part < width_; ++part) {
                block[part * (width_ + 1)] +=
                    (is_diagonal ? 1 : 0) + spread_[node * width_ + part] * coupling;
            }
            block += per_block;
        }
    });
}

void LumpedSystem::start_system() {
    solver_.discard_preconditioner();
    fill(solver_.start_system({}, 0, 0));
}

void LumpedSystem::add_spreading(std::span<const double> values, std::span<double> sum) {
    std::copy(values.begin(), values.end(), with_ghosts_.begin());
    ghosts_.update(with_ghosts_);
    const Sparsity& sparsity = operators_.sparsity;
    for (int node = 0; node < operators_.mesh.owned_nodes; ++node) {
        const double per_size = 1 / operators_.node_sizes[node];
        for (int part = 0; part < width_; ++part) {
            double outflow = 0;
            for (int slot = sparsity.row_starts[node]; slot < sparsity.row_starts[node + 1];
                 ++slot) {
                outflow += operators_.stiffness[slot] *
                           with_ghosts_[sparsity.columns[slot] * width_ + part];
            }
            sum[node * width_ + part] -= spread_[node * width_ + part] * outflow * per_size;
        }
    }
}

bool LumpedSystem::react_and_diffuse(const Kinetics& kinetics,
                                     std::span<const double> diffusivities, double duration,
                                     std::span<double> values) {
    // With W = 1 - gamma h J:   W k1 = f(u),   W k2 = f(u + h k1) - 2 k1,
    // and the step is h (3 k1 + k2) / 2. The stages below are gamma h k.
    constexpr double gamma = 1 - 1 / std::numbers::sqrt2;
    const double scale = gamma * duration;
    const std::size_t count = values.size();
    kinetics.jacobians({values, {}}, local_);
    for (double& entry : local_) {
        entry *= scale;
    }
    for (std::size_t at = 0; at < count; at += width_) {
        for (int part = 0; part < width_; ++part) {
            spread_[at + part] = scale * diffusivities[part];
        }
    }
    start_system();

    std::vector<double> known(count);
    std::vector<double> first(count);
    std::vector<double> second(count);
    const auto solve_stage = [&](std::span<double> stage) {
        kinetics.rates({values, {}}, known);
        for (std::size_t at = 0; at < count; ++at) {
            known[at] = scale * known[at] - 2 * first[at];
        }
        add_spreading(values, known);
        return solver_.solve(known, stage);
    };
    if (!solve_stage(first)) {
        return false;
    }
    for (std::size_t at = 0; at < count; ++at) {
        values[at] += first[at] / gamma;
    }
    if (!solve_stage(second)) {
        return false;
    }
    for (std::size_t at = 0; at < count; ++at) {
        values[at] += (first[at] + second[at]) / (2 * gamma);
    }
    return true;
}

bool LumpedSystem::smooth(std::span<const double> spread, std::span<double> values) {
    local_.assign(values.size() * width_, 0);
    for (std::size_t node = 0; node < spread.size(); ++node) {
        std::fill_n(&spread_[node * width_], width_, spread[node]);
    }
    start_system();
    // Solved for the change, so that the solver's tolerance is a share of that.
    std::vector<double> known(values.size());
    std::vector<double> change(values.size());
    add_spreading(values, known);
    if (!solver_.solve(known, change)) {
        return false;
    }
    for (std::size_t at = 0; at < values.size(); ++at) {
        values[at] += change[at];
    }
    return true;
}

}  // namespace morphogen
