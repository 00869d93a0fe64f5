#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "core/communicator.hpp"
#include "core/vector3.hpp"

namespace morphogen::mycelium {

/// A tip or a branch point, as the tips sense it.
struct Source {
    /// A branch point has the number of the tip that it gave rise to, plus this.
    static constexpr std::int32_t first_branch_point = 1 << 30;

    Vector3 position;
    std::int32_t number = 0;
    std::uint32_t is_probe : 1 = 0;  ///< a tip that needs to know its surroundings
    std::uint32_t cell : 31 = 0;
};

/// Space, halved again and again into cells of some thousands of sources, which are the top of the
/// tree. The cuts follow from a sample of the sources, and not from the number of ranks. The cells
/// are then shared out in order, by their work; one on the border of two shares goes to both ranks.
class Cells {
public:
    /// Once space is cut, a cell has up to this many times `sample_spacing` sources.
    static constexpr std::size_t most_samples = 64;

    /// Stored depth first. A part that is cut is followed by its lower half.
    struct Part {
        int axis = 0;
        double position = 0;
        int upper_half = 0;  ///< 0 if it is a cell
        int cell = 0;
    };

    /// Sets the `cell` of this rank's sources. With a `sample_spacing` of 0 there is only one.
    /// Collective.
    Cells(std::span<Source> sources, int sample_spacing, const Communicator& ranks);

    int count() const { return static_cast<int>(sources_.size()); }
    std::span<const Part> parts() const { return parts_; }
    std::int64_t sources_in(int cell) const { return sources_[cell]; }
    std::int64_t probes_in(int cell) const { return probes_[cell]; }

    bool has_probes() const { return std::ranges::max(probes_) > 0; }

    /// The ranks that get a cell's sources. No cell is empty, since each has a part of the sample.
    IndexRange holders_of(int cell) const { return holders_[cell]; }
    bool is_held_by(int rank, int cell) const {
        return holders_[cell].begin <= rank && rank < holders_[cell].end;
    }
    /// Which of a cell's probes, in whole groups, are this rank's work.
    IndexRange own_probes(int cell) const;

private:
    void cut(std::span<Vector3> sample);
    int cell_of(const Vector3& position) const;
    void share_out(const Communicator& ranks);

    std::vector<Part> parts_;
    std::vector<std::int64_t> sources_;
    std::vector<std::int64_t> probes_;
    std::vector<std::int64_t> work_before_{0};
    std::vector<IndexRange> holders_;
    IndexRange own_work_;
};

}  // namespace morphogen::mycelium
