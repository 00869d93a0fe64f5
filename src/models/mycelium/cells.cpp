#include "models/mycelium/cells.hpp"

#include "models/mycelium/kd_order.hpp"
#include "models/mycelium/pair_sums.hpp"

namespace morphogen::mycelium {
namespace {

/// Sorting so many sources into the tree costs as much as sensing for one group of tips.
constexpr int sources_per_unit_of_work = 256;
/// A colony within the usual max_tips stays one cell, so that a seed gives it the same form in
/// every version.
constexpr std::size_t most_samples_uncut = 400;

}  // namespace

Cells::Cells(std::span<Source> sources, int sample_spacing, const Communicator& ranks) {
    std::vector<Vector3> sample;
    if (sample_spacing > 0) {
        for (const Source& source : sources) {
            if (source.number % sample_spacing == 0) {
                sample.push_back(source.position);
            }
        }
        const bool is_large = ranks.sum<std::uint64_t>(sample.size()) > most_samples_uncut;
        sample = is_large ? ranks.gather_to_all(sample) : std::vector<Vector3>();
    }
    cut(sample);
    probes_.resize(sources_.size());
    for (Source& source : sources) {
        source.cell = cell_of(source.position);
        ++sources_[source.cell];
        probes_[source.cell] += source.is_probe;
    }
    ranks.sum_each<std::int64_t>(sources_);
    ranks.sum_each<std::int64_t>(probes_);
    share_out(ranks);
}

/// Across the longest side at the median, so the order of the sample does not matter.
void Cells::cut(std::span<Vector3> sample) {
    const std::size_t part = parts_.size();
    parts_.push_back({.cell = count()});
    std::size_t below = 0;
    if (sample.size() > most_samples) {
        const Bounds bounds = bounds_of(sample);
        const int axis = largest_axis(bounds.high - bounds.low);
        const auto along = [axis](const Vector3& point) { return point[axis]; };
        select(sample, sample.size() / 2, along);
        const double median = along(sample[sample.size() / 2]);
        // If most lie on the lower side itself, the cut goes just above them.
        const double position =
            median > bounds.low[axis] ? median : std::nextafter(median, INFINITY);
        const auto is_below = [&](const Vector3& point) { return along(point) < position; };
        below = std::partition(sample.begin(), sample.end(), is_below) - sample.begin();
        parts_[part] = {axis, position};
    }
    if (below == 0 || below == sample.size()) {
        parts_[part].cell = count();
        sources_.push_back(0);
        return;
    }
    cut(sample.first(below));
    parts_[part].upper_half = static_cast<int>(parts_.size());
    cut(sample.subspan(below));
}

int Cells::cell_of(const Vector3& position) const {
    const std::array<double, 3> coordinates{position.x, position.y, position.z};
    int index = 0;
    while (parts_[index].upper_half != 0) {
        const Part& part = parts_[index];
        // Without a branch, which would be mispredicted half of the time.
        const int is_above = coordinates[part.axis] >= part.position ? 1 : 0;
        index += 1 + is_above * (part.upper_half - index - 1);
    }
    return parts_[index].cell;
}

void Cells::share_out(const Communicator& ranks) {
    for (int cell = 0; cell < count(); ++cell) {
        work_before_.push_back(work_before_.back() + leaves_for(probes_[cell], TipGroup::size) +
                               leaves_for(sources_[cell], sources_per_unit_of_work));
    }
    const std::int64_t total = work_before_.back();
    own_work_ = ranks.share_of(total);
    for (int cell = 0; cell < count(); ++cell) {
        holders_.push_back(
            {owner_in_even_shares(total, ranks.size(), work_before_[cell]),
             owner_in_even_shares(total, ranks.size(), work_before_[cell + 1] - 1) + 1});
    }
}

IndexRange Cells::own_probes(int cell) const {
    const std::int64_t work = work_before_[cell + 1] - work_before_[cell];
    const auto probes_before = [&](std::int64_t mark) {
        const std::int64_t done = std::clamp<std::int64_t>(mark - work_before_[cell], 0, work);
        const std::int64_t groups = done * leaves_for(probes_[cell], TipGroup::size) / work;
        return std::min(groups * TipGroup::size, probes_[cell]);
    };
    return {probes_before(own_work_.begin), probes_before(own_work_.end)};
}

}  // namespace morphogen::mycelium
