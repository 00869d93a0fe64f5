#include "farm/member_runner.hpp"

#include <fmt/format.h>

#include <cmath>

#include "io/checkpoints.hpp"
#include "io/output_folder.hpp"
#include "io/summary.hpp"
#include "run/recorder.hpp"
#include "run/wall_clock.hpp"

namespace morphogen {
namespace {

/// A member that has run for less is quicker to run again than to save.
constexpr double seconds_worth_saving = 0.1;

/// A full disk is not the member's fault, so it passes the handler that would record it as such.
struct OutputFault {
    Failure failure;
};

template <class Action>
void write_output(const Action& action) {
    try {
        action();
    } catch (const std::exception& error) {
        throw OutputFault{Failure::from(error)};
    }
}

}  // namespace

/// One member, from its start or its checkpoint to its end or the job's.
class MemberRunner::Attempt {
public:
    Attempt(MemberRunner& runner, const Member& member, Outcome& outcome, bool can_be_saved)
        : runner_(runner), member_(member), outcome_(outcome), can_be_saved_(can_be_saved) {
        outcome_.member = member.number;
        outcome_.cause.clear();
        outcome_.warning.clear();
        outcome_.series.clear();
    }

    void run() {
        try {
            start();
            step_to_end();
        } catch (const std::exception& error) {
            const Failure failure = Failure::from(error);
            runner_.meeting_.attend(failure);
            outcome_.cause = failure.message.empty() ? "no cause given" : failure.message;
        } catch (const Interrupted&) {
            if (can_be_saved_ && is_recorded_ && has_run_for(seconds_worth_saving)) {
                save();
            }
            throw;
        }
        write_output([&] { tidy_up(); });
        if (outcome_.failed()) {
            outcome_.names.clear();
            outcome_.series.clear();
        }
    }

private:
    const Communicator& team() const { return runner_.queue_.team(); }
    std::filesystem::path folder() const { return member_folder(runner_.folder_, member_.number); }
    bool has_checkpoint() const {
        return can_be_saved_ && runner_.checkpointed_.contains(member_.number);
    }
    bool has_run_for(double seconds) const {
        return team().any(wall_seconds() - saved_at_ >= seconds);
    }

    void start() {
        setup_ = &member_.read();
        model_ = setup_->build(member_.seed, team());
        const auto checkpoint = has_checkpoint() ? find_checkpoint() : nullptr;
        if (checkpoint) {
            write_output([&] { load(*checkpoint); });
        }
        if (member_.record == Member::Record::folder) {
            write_output([&] { open_folder(checkpoint.get()); });
        }
        if (!checkpoint) {
            record({0, model_->time()});
        }
        is_recorded_ = true;
    }

    void step_to_end() {
        while (!model_->finished()) {
            runner_.between_steps();
            record(setup_->cadences.advance(*model_, step_));
            if (can_be_saved_ && checkpoint_is_due()) {
                save();
            }
        }
        is_recorded_ = false;
        if (outcome_.series.empty() || outcome_.time(outcome_.row_count() - 1) != model_->time()) {
            add_row();
        }
        for (std::size_t index = 0; index < outcome_.names.size(); ++index) {
            if (std::isinf(outcome_.final_values()[index])) {
                throw RunError(fmt::format("diverged: {} is infinite", outcome_.names[index]));
            }
        }
    }

    bool row_is_due(const Moment& now) const {
        const Cadence& rows = setup_->cadences.rows;
        return member_.record == Member::Record::final_values ? rows.is_at_listed_time(now)
                                                              : rows.is_due(now);
    }

    bool checkpoint_is_due() const {
        const Cadences& cadences = setup_->cadences;
        return (cadences.checkpoint_is_due(step_) && has_run_for(seconds_worth_saving)) ||
               (cadences.checkpoint_minutes > 0 && has_run_for(60 * cadences.checkpoint_minutes));
    }

    void record(const Moment& now) {
        step_ = now.step;
        is_recorded_ = false;
        if (row_is_due(now)) {
            add_row();
        }
        if (recorder_) {
            write_output([&] { recorder_->record(*model_, now); });
        }
        if (member_.watch) {
            member_.watch(*model_, step_);
        }
        for (const std::string& warning : model_->take_warnings()) {
            outcome_.warning = outcome_.warning.empty() ? warning : outcome_.warning;
        }
        is_recorded_ = true;
    }

    void add_row() {
        const std::vector<Observable> observables = model_->observables();
        if (outcome_.series.empty()) {
            outcome_.names.resize(observables.size());
            for (std::size_t index = 0; index < observables.size(); ++index) {
                outcome_.names[index] = observables[index].name;
            }
        }
        outcome_.series.push_back(model_->time());
        for (const Observable& observable : observables) {
            outcome_.series.push_back(observable.value);
        }
    }

    void save() {
        std::string record;
        OutcomePacker().append(outcome_, record);
        write_output([&] {
            Checkpoints(folder(), team()).write(step_, "a member", [&](StateWriter& state) {
                state.write("farm/outcome",
                            Array::own(std::vector<std::uint8_t>(record.begin(), record.end())),
                            Replicated{});
                if (recorder_) {
                    recorder_->save(state);
                }
                model_->save(state);
            });
        });
        runner_.checkpointed_.insert(member_.number);
        saved_at_ = wall_seconds();
    }

    /// A member whose checkpoints are damaged comes out the same if it starts again.
    std::unique_ptr<Checkpoint> find_checkpoint() const {
        try {
            return Checkpoints(folder(), team()).newest([](const std::string&) {});
        } catch (const RunError&) {
            return nullptr;
        }
    }

    void load(const Checkpoint& checkpoint) {
        const auto bytes = checkpoint.state->read_replicated<std::uint8_t>("farm/outcome");
        const std::string block(bytes.begin(), bytes.end());
        Unpacker record(Unpacker(block).text());
        unpack_heading(record, outcome_);
        unpack_body(record, outcome_);
        model_->load(*checkpoint.state);
        step_ = checkpoint.step;
    }

    void open_folder(const Checkpoint* checkpoint) {
        if (checkpoint == nullptr) {
            team().on_root([&] { remove_member_folder(runner_.folder_, member_.number); });
            OutputFolder(folder(), ExistingResults::overwrite, team())
                .store_input(setup_->resolved_input);
        }
        recorder_ =
            std::make_unique<Recorder>(folder(), setup_->cadences, team(),
                                       checkpoint != nullptr ? checkpoint->state.get() : nullptr);
    }

    void tidy_up() {
        if (recorder_) {
            close_folder();
        }
        if (has_checkpoint()) {
            runner_.checkpointed_.erase(member_.number);
            team().on_root([&] {
                if (recorder_) {
                    remove_numbered_files(folder() / "checkpoints");
                } else {
                    remove_member_folder(runner_.folder_, member_.number);
                }
            });
        }
    }

    void close_folder() {
        recorder_->record_last(*model_, step_);
        recorder_->flush();
        Summary summary{.status = outcome_.failed() ? "failed" : "finished",
                        .reason = outcome_.cause,
                        .model = setup_->model,
                        .seed = member_.seed,
                        .steps = step_,
                        .time = model_->time(),
                        .ranks = team().size(),
                        .observables = model_->observables()};
        if (!outcome_.warning.empty()) {
            summary.warnings.push_back(outcome_.warning);
        }
        team().on_root([&] { write_summary(folder(), summary); });
    }

    MemberRunner& runner_;
    const Member& member_;
    Outcome& outcome_;
    bool can_be_saved_;
    const Setup* setup_ = nullptr;
    std::unique_ptr<Model> model_;
    std::unique_ptr<Recorder> recorder_;
    std::int64_t step_ = 0;
    bool is_recorded_ = false;  ///< an evolution can be interrupted even while it is looked at
    double saved_at_ = wall_seconds();
};

MemberRunner::MemberRunner(WorkQueue& queue, std::filesystem::path folder,
                           const Communicator& ranks)
    : queue_(queue), folder_(std::move(folder)), meeting_(queue.team()) {
    // Looked up once, to spare the file system a question for each of a million members.
    std::vector<std::int64_t> members;
    ranks.on_root([&] {
        members = members_with_folders(folder_);
        std::erase_if(members, [&](std::int64_t member) {
            return !std::filesystem::exists(member_folder(folder_, member) / "checkpoints");
        });
    });
    members = ranks.gather_to_all(members);
    checkpointed_.insert(members.begin(), members.end());
}

void MemberRunner::run(const Member& member, std::string& results) {
    try {
        Attempt(*this, member, outcome_, true).run();
        packer_.append(outcome_, results);
    } catch (const Interrupted&) {
        // It has no record, so the next leg takes it up.
    } catch (const OutputFault& fault) {
        meeting_.attend(fault.failure);
        fault.failure.raise();
    }
}

const Outcome& MemberRunner::run_within(const Member& member) {
    Attempt(*this, member, inner_outcome_, false).run();
    return inner_outcome_;
}

void MemberRunner::between_steps() {
    if (queue_.should_stop()) {
        throw Interrupted{};
    }
}

Setup read_member_setup(Input& input, ModelList models, const Member& member) {
    if (member.record != Member::Record::folder) {
        return read_setup(input, models, Parameters::Mode::quick);
    }
    input.set("seed", {static_cast<std::int64_t>(member.seed)});
    return read_setup(input, models);
}

}  // namespace morphogen
