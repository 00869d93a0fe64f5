#include "converge/convergence.hpp"

#include <fmt/format.h>

#include "converge/convergence_report.hpp"
#include "core/failure_meeting.hpp"
#include "core/text.hpp"
#include "io/summary.hpp"
#include "run/console.hpp"
#include "run/simulation.hpp"

namespace morphogen {
namespace {

/// A study that cannot be built must cost no results, nor hours before its last run is refused.
void require_buildable(const ConvergencePlan& plan, const Communicator& ranks) {
    const Setup& given = plan.runs.front().setup;
    given.build(given.seed, ranks);
    try {
        plan.runs.back().setup.build(given.seed, ranks);
    } catch (const InputError& error) {
        throw InputError(fmt::format("{} (in the run with {})", error.what(),
                                     plan.describe(plan.runs.size() - 1)));
    }
}

class Study {
public:
    Study(const ConvergencePlan& plan, ModelList models, const RunOptions& options,
          const Communicator& ranks)
        : plan_(plan),
          models_(models),
          options_(options),
          ranks_(ranks),
          meeting_(ranks),
          console_(ranks, options.quiet),
          folder_(options.folder, options.existing, ranks, {"converge", plan.runs[0].input.name()}),
          summary_{.command = "converge",
                   .model = plan.runs[0].setup.model,
                   .seed = plan.runs[0].setup.seed,
                   .ranks = ranks.size(),
                   .warnings = plan.refinements.caveats} {}

    ExitCode run() {
        open_folder();
        for (std::size_t run = 0; run < plan_.runs.size(); ++run) {
            if (take_run(run) == ExitCode::stopped) {
                write_status("stopped", fmt::format("in run {}", run));
                console_.say(fmt::format("Stopped in run {}. Add --resume to go on.", run));
                return ExitCode::stopped;
            }
        }
        ranks_.on_root([&] { report(); });
        write_status("finished");
        return ExitCode::finished;
    }

private:
    std::filesystem::path folder_of(std::size_t run) const {
        return member_folder(folder_.path(), static_cast<std::int64_t>(run));
    }

    void open_folder() {
        if (options_.existing == ExistingResults::resume) {
            ranks_.on_root([&] { require_same_study(); });
        } else {
            folder_.start_afresh();
        }
        folder_.store_input(plan_.runs[0].setup.resolved_input);
        write_status("running");
        console_.say(fmt::format("Running {} {} times on {}, into {}", summary_.model,
                                 plan_.runs.size(), counted(ranks_.size(), "rank"),
                                 folder_.path().string()));
    }

    void require_same_study() const {
        const std::string name = folder_.path().string();
        const std::optional<Summary> earlier = read_summary(folder_.path());
        if (earlier && earlier->command != summary_.command) {
            throw InputError(fmt::format("cannot resume {}: it was written by `morphogen {}`", name,
                                         earlier->command));
        }
        for (std::size_t run = 0; run < plan_.runs.size(); ++run) {
            const std::filesystem::path path = folder_of(run) / "input.toml";
            const std::string stored = read_whole_file(path);
            if (!stored.empty() &&
                check_resumable(read_setup(Input::from_text(stored, path), models_).declarations,
                                plan_.runs[run].setup.declarations, folder_of(run))) {
                throw InputError(fmt::format(
                    "cannot resume {}: a convergence study cannot be taken to a later end", name));
            }
        }
    }

    ExitCode take_run(std::size_t run) {
        console_.say(fmt::format("  run {}: {}", run, plan_.describe(run)));
        RunOptions options = options_;
        options.folder = folder_of(run);
        options.existing = ExistingResults::resume;
        options.quiet = true;
        try {
            return run_simulation(plan_.runs[run].input, models_, options, ranks_);
        } catch (const std::exception& error) {
            Failure failure = Failure::from(error);
            meeting_.attend(failure);
            failure.message += fmt::format(" (in run {}, with {})", run, plan_.describe(run));
            try {
                write_status("failed", failure.message);
            } catch (const RunError&) {
                // The disk may be full, but the first cause is the one to report.
            }
            failure.raise();
        }
    }

    /// On the root.
    void report() {
        std::vector<std::vector<Observable>> results;
        for (std::size_t run = 0; run < plan_.runs.size(); ++run) {
            results.push_back(read_final_observables(folder_of(run)));
            const Summary summary = read_summary(folder_of(run)).value_or(Summary{});
            for (const std::string& warning : summary.warnings) {
                summary_.warnings.push_back(fmt::format("run {}: {}", run, warning));
            }
        }
        const ConvergenceReport report(plan_, results);
        report.write_tables(folder_.path());
        summary_.observables = report.best_values();
        console_.say(report.text());
        for (const std::string& caveat : plan_.refinements.caveats) {
            console_.warn(caveat);
        }
    }

    void write_status(const std::string& status, const std::string& reason = "") {
        summary_.status = status;
        summary_.reason = reason;
        ranks_.on_root([&] { write_summary(folder_.path(), summary_); });
    }

    const ConvergencePlan& plan_;
    ModelList models_;
    RunOptions options_;
    Communicator ranks_;
    FailureMeeting meeting_;
    Console console_;
    OutputFolder folder_;
    Summary summary_;
};

}  // namespace

ExitCode run_convergence(const Input& input, ModelList models, int levels,
                         const RunOptions& options, const Communicator& ranks) {
    const ConvergencePlan plan(input, models, levels);
    require_buildable(plan, ranks);
    return Study(plan, models, options, ranks).run();
}

}  // namespace morphogen
