#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>

#include "core/model.hpp"
#include "io/csv_file.hpp"
#include "io/frame_series.hpp"
#include "run/line_history.hpp"
#include "run/setup.hpp"

namespace morphogen {

/// Writes a run's frames and series at their cadences, and a line's history.
/// All calls are collective.
class Recorder {
public:
    /// With the state of an earlier leg, it goes back to exactly what had been recorded by then.
    Recorder(const std::filesystem::path& folder, const Cadences& cadences, Communicator ranks,
             StateReader* earlier);

    /// Records what is due at this step.
    void record(Model& model, const Moment& now);
    /// Records the last step, unless `record` already did.
    void record_last(Model& model, std::int64_t step);

    void save(StateWriter& state);
    void flush();

private:
    void add_row(Model& model, std::int64_t step);
    void add_frame(Model& model, std::int64_t step);

    std::filesystem::path series_path_;
    Cadences cadences_;
    Communicator ranks_;
    std::unique_ptr<CsvFile> series_;  ///< on the root
    std::unique_ptr<FrameSeries> frames_;
    LineHistory history_;
    std::int64_t last_row_step_ = -1;
    std::int64_t last_frame_step_ = -1;
    double next_flush_seconds_ = 0;
};

}  // namespace morphogen
