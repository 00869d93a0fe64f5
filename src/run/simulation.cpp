#include "run/simulation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "core/failure_meeting.hpp"
#include "core/text.hpp"
#include "insitu/catalyst.hpp"
#include "io/checkpoints.hpp"
#include "io/summary.hpp"
#include "run/console.hpp"
#include "run/recorder.hpp"
#include "run/step_watch.hpp"
#include "run/wall_clock.hpp"

namespace morphogen {
namespace {

class Simulation {
public:
    Simulation(const Input& input, ModelList models, RunOptions options, const Communicator& ranks)
        : models_(models),
          options_(std::move(options)),
          ranks_(ranks),
          meeting_(ranks),
          console_(ranks, options_.quiet),
          setup_(read_setup(input, models)),
          // The model comes before the folder: an input that cannot be built must cost no results.
          model_(setup_.build(setup_.seed, ranks)),
          folder_(options_.folder, options_.existing, ranks, {"run", input.name()}),
          checkpoints_(options_.folder, ranks) {}

    ExitCode run() {
        std::unique_ptr<Checkpoint> checkpoint;
        if (options_.existing == ExistingResults::resume) {
            if (is_already_finished()) {
                console_.say(fmt::format("{} is already finished.", folder_name()));
                return ExitCode::finished;
            }
            checkpoint = find_checkpoint();
        }
        start_from(checkpoint.get());
        checkpoint.reset();
        try {
            return step_to_end();
        } catch (const std::exception& error) {
            const Failure failure = Failure::from(error);
            meeting_.attend(failure);
            keep_what_is_left(failure);
            throw;
        }
    }

private:
    std::string folder_name() const { return folder_.path().string(); }

    bool is_extension_of(const std::string& earlier_input, const std::string& source) const {
        const Setup earlier = read_setup(Input::from_text(earlier_input, source), models_);
        return check_resumable(earlier.declarations, setup_.declarations, folder_name());
    }

    /// Also takes over the timings and warnings of earlier legs.
    bool is_already_finished() {
        ranks_.on_root([&] { summary_ = read_summary(folder_.path()).value_or(Summary{}); });
        ranks_.broadcast(summary_.status);
        ranks_.broadcast(summary_.command);
        if (summary_.command != "run") {
            throw InputError(fmt::format("cannot resume {}: it was written by `morphogen {}`",
                                         folder_name(), summary_.command));
        }
        const std::string stored = folder_.stored_input();
        const bool same_end =
            !stored.empty() && !is_extension_of(stored, folder_.path() / "input.toml");
        return same_end && summary_.status == "finished";
    }

    std::unique_ptr<Checkpoint> find_checkpoint() {
        auto checkpoint = checkpoints_.newest([&](const auto& message) { warn(message); });
        if (checkpoint) {
            is_extension_of(checkpoint->input, checkpoint->path);
        } else if (summary_.status == "finished" || summary_.status == "stopped") {
            throw InputError(
                fmt::format("cannot resume {}: its checkpoints are gone; --overwrite starts again",
                            folder_name()));
        }
        return checkpoint;
    }

    void start_from(const Checkpoint* checkpoint) {
        if (checkpoint != nullptr) {
            step_ = checkpoint->step;
            checkpointed_step_ = step_;
            model_->load(*checkpoint->state);
            start_catalyst();
            // Before the new input is stored, which must never stand beside an old "finished".
            write_status("running");
            folder_.store_input(setup_.resolved_input);
        } else {
            summary_ = {};
            start_catalyst();
            folder_.start_afresh();
            folder_.store_input(setup_.resolved_input);
            write_status("running");
        }
        recorder_ =
            std::make_unique<Recorder>(folder_.path(), setup_.cadences, ranks_,
                                       checkpoint != nullptr ? checkpoint->state.get() : nullptr);
        console_.say(fmt::format("{} {} on {}, into {}",
                                 step_ > 0 ? fmt::format("Resuming at step {}:", step_) : "Running",
                                 setup_.model, counted(ranks_.size(), "rank"), folder_name()));
        for (const auto& warnings : {setup_.warnings, folder_.warnings()}) {
            for (const std::string& message : warnings) {
                warn(message);
            }
        }
    }

    /// Before anything in the folder changes, so that a broken script costs no results.
    void start_catalyst() {
        if (options_.catalyst.scripts.empty()) {
            return;
        }
        timed("catalyst", [&] {
            catalyst_.emplace(options_.catalyst, setup_.model, *model_, folder_.path(), ranks_);
            // A resumed run's first state was shown, if it was due, by the leg before.
            if (step_ == 0) {
                for (const std::string& failure : catalyst_->show(*model_, 0, model_->time())) {
                    throw InputError(failure);
                }
            }
        });
    }

    void show_to_catalyst() {
        if (catalyst_ && options_.catalyst.is_due(step_, model_->finished())) {
            timed("catalyst", [&] {
                for (const std::string& failure : catalyst_->show(*model_, step_, model_->time())) {
                    warn(failure + "; going on without it");
                }
            });
        }
    }

    ExitCode step_to_end() {
        report();
        if (checkpointed_step_ < 0) {
            timed("output", [&] { recorder_->record(*model_, {step_, model_->time()}); });
        }
        StepWatch watch(options_, setup_.cadences, ranks_);
        while (!model_->finished()) {
            Moment now;
            timed("steps", [&] { now = setup_.cadences.advance(*model_, step_); });
            step_ = now.step;
            timed("output", [&] { recorder_->record(*model_, now); });
            warn_if_overshot(now);
            show_to_catalyst();
            report();
            const StepWatch::Verdict verdict = watch.after_step(step_);
            if (!verdict.stop_reason.empty() && !model_->finished()) {
                return stop(verdict.stop_reason);
            }
            if (verdict.checkpoint) {
                watch.note_checkpoint(write_checkpoint());
            }
        }
        return finish();
    }

    void warn_if_overshot(const Moment& now) {
        const bool of_frames = setup_.cadences.frames.was_overshot(now);
        if ((of_frames || setup_.cadences.rows.was_overshot(now)) &&
            !std::exchange(has_overshot_, true)) {
            warn(fmt::format(
                "output.{}: it is no multiple of this model's fixed step of {:.6g}, "
                "so output is written at the first step after each time",
                of_frames ? "interval" : "series_interval", now.time - now.time_before));
        }
    }

    ExitCode stop(const std::string& reason) {
        write_checkpoint();
        recorder_->flush();
        summary_.observables = model_->observables();
        write_status("stopped", reason);
        console_.say(fmt::format("Stopped by {} at step {}, time {:.6g}. Add --resume to go on.",
                                 reason, step_, model_->time()));
        return ExitCode::stopped;
    }

    ExitCode finish() {
        // The checkpoint comes first, so that a run taken further drops this end's extra frame.
        write_checkpoint();
        timed("output", [&] { recorder_->record_last(*model_, step_); });
        recorder_->flush();
        summary_.observables = model_->observables();
        pass_on_warnings();
        write_status("finished");
        console_.say(fmt::format("Finished at step {}, time {:.6g}, in {}.", step_, model_->time(),
                                 format_duration(wall_seconds())));
        for (const auto& [name, value] : summary_.observables) {
            console_.say(fmt::format("  {} = {:.8g}", name, value));
        }
        point_out_slow_output();
        return ExitCode::finished;
    }

    /// Some observables, such as those of a pattern, cost far more than a step.
    void point_out_slow_output() {
        constexpr double noticeable_seconds = 2;
        const double output = timing("output");
        if (output > noticeable_seconds && output > 2 * timing("steps")) {
            console_.say(
                "Most of the time went into measuring and writing. To save it, raise "
                "output.series_every or write fewer frames.");
        }
    }

    /// Each part may fail in turn (the disk may be full), but the first cause is the one to report.
    void keep_what_is_left(const Failure& failure) {
        const auto attempt = [](const std::function<void()>& part) {
            try {
                part();
            } catch (const RunError&) {
                // The caller reports the first cause.
            }
        };
        attempt([&] {
            recorder_->record_last(*model_, step_);
            summary_.observables = model_->observables();
        });
        attempt([&] { recorder_->flush(); });
        attempt([&] { write_status("failed", failure.message); });
    }

    double write_checkpoint() {
        if (std::exchange(checkpointed_step_, step_) == step_) {
            return 0;
        }
        return timed("checkpoints", [&] {
            checkpoints_.write(step_, setup_.resolved_input, [&](StateWriter& state) {
                recorder_->save(state);
                model_->save(state);
            });
        });
    }

    void write_status(const std::string& status, const std::string& reason = "") {
        summary_.status = status;
        summary_.reason = reason;
        summary_.model = setup_.model;
        summary_.seed = setup_.seed;
        summary_.steps = step_;
        summary_.time = model_->time();
        summary_.ranks = ranks_.size();
        timing("total") += wall_seconds() - std::exchange(counted_seconds_, wall_seconds());
        ranks_.on_root([&] { write_summary(folder_.path(), summary_); });
    }

    void pass_on_warnings() {
        for (const std::string& message : model_->take_warnings()) {
            warn(message);
        }
    }

    void report() {
        pass_on_warnings();
        console_.show_progress(model_->progress(), [&] {
            return fmt::format("step {}, time {:.6g}", step_, model_->time());
        });
    }

    void warn(const std::string& message) {
        if (told_.insert(message).second) {
            console_.warn(message);
        }
        if (std::count(summary_.warnings.begin(), summary_.warnings.end(), message) == 0) {
            summary_.warnings.push_back(message);
        }
    }

    double& timing(std::string_view name) {
        for (Observable& timing : summary_.timings) {
            if (timing.name == name) {
                return timing.value;
            }
        }
        return summary_.timings.emplace_back(Observable{std::string(name)}).value;
    }

    template <class Work>
    double timed(std::string_view name, const Work& work) {
        const double start = wall_seconds();
        work();
        const double seconds = wall_seconds() - start;
        timing(name) += seconds;
        return seconds;
    }

    ModelList models_;
    RunOptions options_;
    Communicator ranks_;
    FailureMeeting meeting_;
    Console console_;
    Setup setup_;
    std::unique_ptr<Model> model_;
    OutputFolder folder_;
    Checkpoints checkpoints_;
    std::unique_ptr<Recorder> recorder_;
    std::optional<Catalyst> catalyst_;
    Summary summary_;
    std::set<std::string> told_;  ///< the warnings printed since this start
    std::int64_t step_ = 0;
    std::int64_t checkpointed_step_ = -1;
    double counted_seconds_ = 0;
    bool has_overshot_ = false;
};

}  // namespace

ExitCode run_simulation(const Input& input, ModelList models, const RunOptions& options,
                        const Communicator& ranks) {
    return Simulation(input, models, options, ranks).run();
}

}  // namespace morphogen
