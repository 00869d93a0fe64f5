#include "io/files.hpp"
#include "io/hdf5_reader.hpp"
#include "run/simulation.hpp"
#include "run/wall_clock.hpp"
#include "support/helpers.hpp"
#include "support/toy_models.hpp"

namespace morphogen {
namespace {

using enum ExistingResults;

class StepLoop : public testing::Test {
protected:
    ExitCode run(const std::string& settings, ExistingResults existing = refuse,
                 std::optional<std::int64_t> stop_after = {}) const {
        const auto input = Input::from_text(
            "model = 'counter'\noutput = {every = 4, series_every = 3}\n" + settings);
        const RunOptions options{.folder = folder.path(),
                                 .existing = existing,
                                 .stop_after_steps = stop_after,
                                 .quiet = true};
        return run_simulation(input, toy_models(), options, world());
    }

    std::string text_of(const std::string& name) const {
        std::string text;
        world().on_root([&] { text = read_whole_file(folder.path() / name); });
        world().broadcast(text);
        return text;
    }

    std::vector<std::int64_t> frame_steps() const {
        std::vector<std::int64_t> steps;
        for (const auto& frame : numbered_files(folder.path() / "frames")) {
            steps.push_back(Hdf5Reader(frame.second, world()).integer_attribute("step"));
        }
        return steps;
    }

    /// The 15 sites sum to 1530 at the start.
    void expect_ten_steps_recorded() const {
        EXPECT_EQ(text_of("series.csv"),
                  "step,time,total\n0,0,1530\n3,1.5,1575\n6,3,1620\n9,4.5,1665\n10,5,1680\n");
        EXPECT_EQ(frame_steps(), (std::vector<std::int64_t>{0, 4, 8, 10}));
        EXPECT_NE(text_of("summary.json").find("\"finished\""), std::string::npos);
    }

    TemporaryFolder folder;
};

TEST_F(StepLoop, RecordsAtItsCadencesAndAtBothEnds) {
    EXPECT_EQ(run(""), ExitCode::finished);
    expect_ten_steps_recorded();
}

TEST_F(StepLoop, OneCommandServesEveryLeg) {
    for (const ExitCode expected : {ExitCode::stopped, ExitCode::stopped, ExitCode::stopped,
                                    ExitCode::finished, ExitCode::finished}) {
        EXPECT_EQ(run("", resume, 3), expected);
    }
    expect_ten_steps_recorded();
}

TEST_F(StepLoop, AFinishedRunCanBeTakenFurtherButNotChanged) {
    run("steps = 5");
    EXPECT_TRUE(fails_with(ExitCode::bad_input, {"rows was 3 and is now 4"},
                           [&] { run("steps = 5\nrows = 4", resume); }));
    EXPECT_TRUE(fails_with(ExitCode::bad_input, {"steps was 5 and is now 4"},
                           [&] { run("steps = 4", resume); }));
    EXPECT_EQ(run("steps = 10", resume), ExitCode::finished);
    expect_ten_steps_recorded();
}

TEST_F(StepLoop, AFailureKeepsItsOutputAndResumingDoublesNothing) {
    EXPECT_TRUE(fails_with(ExitCode::failed, {"the counter broke"},
                           [&] { run("fail_at = 9\ncheckpoint.every = 5"); }));
    EXPECT_NE(text_of("summary.json").find("the counter broke"), std::string::npos);
    EXPECT_EQ(frame_steps(), (std::vector<std::int64_t>{0, 4, 8, 9}));
    run("", resume);
    expect_ten_steps_recorded();
}

TEST_F(StepLoop, OverwritingTakesAFlagAndSparesOtherFiles) {
    run("steps = 30");
    world().on_root([&] { write_whole_file(folder.path() / "frames/notes.h5", "mine"); });
    EXPECT_TRUE(fails_with(ExitCode::bad_input, {"already holds results"}, [&] { run(""); }));
    EXPECT_TRUE(fails_with(ExitCode::bad_input, {"stepz"}, [&] { run("stepz = 1", overwrite); }));
    EXPECT_EQ(frame_steps().size(), 9U);
    run("", overwrite);
    expect_ten_steps_recorded();
    EXPECT_EQ(text_of("frames/notes.h5"), "mine");
}

TEST_F(StepLoop, NeverReplacesAUsersOwnInputFile) {
    world().on_root([&] { write_whole_file(folder.path() / "input.toml", "# mine"); });
    EXPECT_TRUE(fails_with(ExitCode::bad_input, {"did not write it"}, [&] { run("", overwrite); }));
    EXPECT_EQ(text_of("input.toml"), "# mine");
}

TEST_F(StepLoop, TwoLiveJobsCannotShareAFolder) {
    const OutputFolder other_job(folder.path(), refuse, world());
    EXPECT_TRUE(fails_with(ExitCode::bad_input, {"in use"}, [&] { run("", resume); }));
}

TEST(Durations, AreReadInPlainAndSlurmForms) {
    const std::vector<std::pair<std::string, double>> forms{
        {"90s", 90},  {"2h", 7200},   {"1.5 H", 5400},    {"1h30m", 5400},
        {"30", 1800}, {"10:30", 630}, {"02:00:00", 7200}, {"1-01:00:00", 90000}};
    for (const auto& [text, seconds] : forms) {
        EXPECT_EQ(parse_duration(text), seconds) << text;
    }
    for (const char* text : {"", "soon", "-5m", "0", "2x", "1h30", "nan", "1:2:3:4", "5:"}) {
        EXPECT_TRUE(fails_with(ExitCode::bad_input, {"--walltime"}, [&] { parse_duration(text); }))
            << text;
    }
}

}  // namespace
}  // namespace morphogen
