#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "core/communicator.hpp"
#include "core/snapshot.hpp"
#include "core/state.hpp"

namespace morphogen {

/// A coarse record of how the species on a straight line changed, for history.h5. Every rank holds
/// all of it. All calls are collective.
class LineHistory {
public:
    LineHistory(const std::filesystem::path& folder, Communicator ranks);

    /// From a run's first state. If that is not a straight line, nothing is ever kept.
    void begin(const Snapshot& first, double time);

    bool is_due(std::int64_t step) const { return lacks(step) && step % stride_ == 0; }
    bool lacks(std::int64_t step) const { return is_kept() && steps_.back() != step; }
    /// A line that has bent loses its whole history.
    void add(const Snapshot& snapshot, std::int64_t step, double time);

    void save(StateWriter& state) const;
    void load(StateReader& state);
    void write_file() const;

private:
    bool is_kept() const { return !steps_.empty(); }
    void drop_every_other_row();

    std::filesystem::path path_;
    Communicator ranks_;
    std::vector<std::string> names_;
    std::int64_t columns_ = 0;
    std::int64_t stride_ = 1;  ///< steps from one row to the next

    std::vector<std::int64_t> steps_;
    std::vector<double> times_;
    std::vector<double> ends_;                 ///< left and right, for each row
    std::vector<std::vector<double>> fields_;  ///< for each name, row after row
};

}  // namespace morphogen
