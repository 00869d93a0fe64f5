#include "run/recorder.hpp"

#include "core/text.hpp"
#include "run/wall_clock.hpp"

namespace morphogen {

Recorder::Recorder(const std::filesystem::path& folder, const Cadences& cadences,
                   Communicator ranks, StateReader* earlier)
    : series_path_(folder / "series.csv"),
      cadences_(cadences),
      ranks_(std::move(ranks)),
      history_(folder, ranks_) {
    std::int64_t frame_count = 0;
    if (earlier != nullptr) {
        frame_count = earlier->read_value<std::int64_t>("recorder/frames");
        last_frame_step_ = earlier->read_value<std::int64_t>("recorder/last_frame_step");
        last_row_step_ = earlier->read_value<std::int64_t>("recorder/last_row_step");
        const auto series_bytes = earlier->read_value<std::int64_t>("recorder/series_bytes");
        ranks_.on_root([&] { series_ = std::make_unique<CsvFile>(series_path_, series_bytes); });
        history_.load(*earlier);
    }
    frames_ = std::make_unique<FrameSeries>(folder, ranks_, frame_count);
}

void Recorder::add_row(Model& model, std::int64_t step) {
    const std::vector<Observable> observables = model.observables();
    const double time = model.time();
    ranks_.on_root([&] {
        if (!series_) {
            std::vector<std::string> header{"step", "time"};
            for (const Observable& observable : observables) {
                header.push_back(observable.name);
            }
            series_ = std::make_unique<CsvFile>(series_path_, header);
        }
        std::vector<std::string> cells{std::to_string(step), format_number(time)};
        for (const Observable& observable : observables) {
            cells.push_back(format_number(observable.value));
        }
        series_->add_row(cells);
        if (wall_seconds() >= next_flush_seconds_) {
            series_->flush();
            next_flush_seconds_ = wall_seconds() + 0.5;
        }
    });
    last_row_step_ = step;
}

void Recorder::add_frame(Model& model, std::int64_t step) {
    const Snapshot snapshot = model.snapshot();
    frames_->add(snapshot, step, model.time());
    last_frame_step_ = step;  // first, since the frame stays even if the index fails
    if (step == 0) {
        history_.begin(snapshot, model.time());
    } else if (history_.is_due(step)) {
        history_.add(snapshot, step, model.time());
    }
    frames_->write_index_if_due();
}

void Recorder::record(Model& model, const Moment& now) {
    const std::int64_t step = now.step;
    if (cadences_.rows.is_due(now)) {
        add_row(model, step);
    }
    if (cadences_.frames.is_due(now)) {
        add_frame(model, step);
    } else if (history_.is_due(step)) {
        history_.add(model.snapshot(), step, model.time());
    }
}

void Recorder::record_last(Model& model, std::int64_t step) {
    if (last_row_step_ != step) {
        add_row(model, step);
    }
    if (last_frame_step_ != step) {
        add_frame(model, step);
    }
    if (history_.lacks(step)) {
        history_.add(model.snapshot(), step, model.time());
    }
}

void Recorder::save(StateWriter& state) {
    std::int64_t series_bytes = 0;
    ranks_.on_root([&] { series_bytes = series_->sync(); });
    ranks_.broadcast(series_bytes);
    state.write_value("recorder/series_bytes", series_bytes);
    state.write_value("recorder/frames", frames_->count());
    state.write_value("recorder/last_frame_step", last_frame_step_);
    state.write_value("recorder/last_row_step", last_row_step_);
    history_.save(state);
}

void Recorder::flush() {
    ranks_.on_root([&] {
        if (series_) {
            series_->flush();
        }
    });
    if (frames_->count() > 0) {
        frames_->write_index();
    }
    history_.write_file();
}

}  // namespace morphogen
