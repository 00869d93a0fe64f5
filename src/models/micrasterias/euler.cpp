// Highway compiles this file once for each instruction set.

#include "models/micrasterias/euler.hpp"

#include <algorithm>
#include <memory>
#include <utility>

#include "core/simd_targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "models/micrasterias/euler.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace morphogen::micrasterias::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::ScalableTag<double> doubles;
using Values = hn::Vec<decltype(doubles)>;
constexpr std::size_t lanes = hn::MaxLanes(doubles);

/// The outline as aligned arrays, padded on both sides with dead nodes that are coupled to nothing.
struct Columns {
    Columns(std::vector<double>& workspace, std::size_t nodes)
        : size((nodes + lanes - 1) / lanes * lanes) {
        const std::array columns{&x, &y, &next_x, &next_y, &a, &production, &live, &left, &right};
        const std::size_t pitch = size + lanes;
        workspace.assign(columns.size() * pitch + 2 * lanes, 0);
        void* start = workspace.data();
        std::size_t bytes = workspace.size() * sizeof(double);
        auto* next = static_cast<double*>(std::align(sizeof(Values), 1, start, bytes)) + lanes;
        for (double** column : columns) {
            *column = std::exchange(next, next + pitch);
        }
    }

    std::size_t size;
    double* x;
    double* y;
    double* next_x;
    double* next_y;
    double* a;
    double* production;
    double* live;  ///< 1 or 0
    double* left;
    double* right;
};

HWY_INLINE Values all(double value) {
    return hn::Set(doubles, value);
}

HWY_INLINE Values laplacian(const double* values, Values here, Values left, Values right) {
    return left * (hn::LoadU(doubles, values - 1) - here) +
           right * (hn::LoadU(doubles, values + 1) - here);
}

/// `rates` and the diffusivities have been multiplied by the time step. The arguments are copies,
/// which the compiler can keep in registers.
HWY_INLINE void iterate_once(const Columns nodes, const Reactions rates, double threshold,
                             double diffusion_of_x, double diffusion_of_y) {
    const Values dead_survival = all(1 - rates.dead_decay * rates.d);
    for (std::size_t at = 0; at < nodes.size; at += lanes) {
        const Values x = hn::Load(doubles, nodes.x + at);
        const Values y = hn::Load(doubles, nodes.y + at);
        const Values left = hn::Load(doubles, nodes.left + at);
        const Values right = hn::Load(doubles, nodes.right + at);
        const Values x_inflow = all(diffusion_of_x) * laplacian(nodes.x + at, x, left, right);
        const Values y_inflow = all(diffusion_of_y) * laplacian(nodes.y + at, y, left, right);
        Values new_x = dead_survival * x;
        Values new_y = y;
        // Most of a grown outline is dead, and needs no more than that.
        if (const auto was_live = hn::Load(doubles, nodes.live + at) > all(0);
            !hn::AllFalse(doubles, was_live)) {
            const auto live = hn::And(was_live, x > all(threshold));
            const Values a = hn::Load(doubles, nodes.a + at);
            const Values a_to_x = all(rates.a) * a;
            const Values y_to_x = (all(rates.c) * x * y - all(rates.b)) * x;
            const Values a_made = hn::Load(doubles, nodes.production + at) * x;
            const Values new_a = (a - a_to_x) + (a_made - all(rates.kd) * a * a);
            new_x = hn::IfThenElse(live, (all(1 - rates.d) * x + a_to_x) + y_to_x, new_x);
            new_y = hn::IfThenElse(live, y - y_to_x, y);
            hn::Store(hn::IfThenElse(live, new_a, a), doubles, nodes.a + at);
            hn::Store(hn::IfThenElseZero(live, all(1)), doubles, nodes.live + at);
        }
        hn::Store(new_x + x_inflow, doubles, nodes.next_x + at);
        hn::Store(new_y + y_inflow, doubles, nodes.next_y + at);
    }
}

void iterate_here(Outline& outline, const Settings& settings, const Euler::Batch& batch,
                  std::vector<double>& workspace) {
    const double step = settings.iteration_time;
    Columns nodes(workspace, outline.size());
    for (std::size_t index = 0; index < outline.size(); ++index) {
        const Node& node = outline[index];
        const auto [left, right] = couplings_at(outline, index);
        nodes.x[index] = node.x;
        nodes.y[index] = node.y;
        nodes.a[index] = node.a;
        nodes.production[index] = step * production_at(node, settings);
        nodes.live[index] = node.dead ? 0 : 1;
        nodes.left[index] = left;
        nodes.right[index] = right;
    }

    Reactions rates = settings.reactions;
    for (double* rate : {&rates.a, &rates.b, &rates.c, &rates.d, &rates.kd}) {
        *rate *= step;
    }
    double diffusion = step * batch.diffusion_of_x;
    for (std::int64_t iteration = 0; iteration < batch.iterations; ++iteration) {
        iterate_once(nodes, rates, batch.threshold, diffusion,
                     diffusion * settings.diffusion.y_over_x);
        std::swap(nodes.x, nodes.next_x);
        std::swap(nodes.y, nodes.next_y);
        diffusion *= batch.diffusion_factor;
    }

    for (std::size_t index = 0; index < outline.size(); ++index) {
        Node& node = outline[index];
        node.x = std::max(nodes.x[index], least_x);
        node.y = nodes.y[index];
        node.a = nodes.a[index];
        node.dead = nodes.live[index] == 0;
    }
}

}  // namespace morphogen::micrasterias::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace morphogen::micrasterias {

HWY_EXPORT(iterate_here);

void Euler::iterate(Outline& outline, const Settings& settings, const Batch& batch) {
    HWY_DYNAMIC_DISPATCH(iterate_here)(outline, settings, batch, workspace_);
}

}  // namespace morphogen::micrasterias
#endif
