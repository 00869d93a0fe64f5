#include <fmt/format.h>

#include "commands.hpp"
#include "io/output_folder.hpp"
#include "io/summary.hpp"
#include "models/model_list.hpp"
#include "run/console.hpp"
#include "run/setup.hpp"
#include "turing_report.hpp"

namespace morphogen {
namespace {

using reaction_diffusion::Settings;
using reaction_diffusion::TuringAnalysis;

void store(const TuringAnalysis& analysis, const Settings& settings, const Setup& setup,
           const Input& input, const RunOptions& options, const Communicator& ranks) {
    const OutputFolder folder(options.folder, options.existing, ranks, {"turing", input.name()});
    folder.start_afresh();
    folder.store_input(setup.resolved_input);
    std::vector<std::string> warnings = setup.warnings;
    warnings.insert(warnings.end(), analysis.caveats.begin(), analysis.caveats.end());
    ranks.on_root([&] {
        write_whole_file(folder.path() / "dispersion.csv", dispersion_csv(analysis));
        write_whole_file(folder.path() / "modes.csv", modes_csv(analysis, settings));
        write_summary(folder.path(), {.command = "turing",
                                      .status = "finished",
                                      .model = setup.model,
                                      .seed = setup.seed,
                                      .ranks = ranks.size(),
                                      .observables = figures_of(analysis, settings),
                                      .warnings = warnings});
    });
}

ExitCode analyse(const Arguments& arguments, const Communicator& ranks) {
    const Input input = load_input(arguments, ranks);
    const Setup setup = read_setup(input, all_models());
    if (setup.model != "reaction_diffusion") {
        throw InputError(
            fmt::format("{}: model: turing analyses reaction_diffusion, but this is {}",
                        input.name(), setup.model));
    }
    Parameters parameters(input, Parameters::Mode::quick);
    const Settings settings = reaction_diffusion::read_settings(parameters.root());
    const TuringAnalysis analysis = TuringAnalysis::of(settings, ranks);
    Console(ranks, true).warn(setup.warnings);
    if (arguments.has("--out")) {
        store(analysis, settings, setup, input, read_run_options(arguments), ranks);
    }
    if (!arguments.has("--quiet")) {
        print_on_root(report_of(analysis, settings), ranks);
    }
    return ExitCode::finished;
}

}  // namespace

Command turing_command() {
    std::vector<Option> options = input_options();
    options.insert(
        options.end(),
        {{"--out", Option::Kind::value, "DIR", "Also store the analysis, for morphogen-plot"},
         {"--overwrite", Option::Kind::flag, "", "Replace the results in the folder"},
         {"--quiet", Option::Kind::flag, "", "Print only warnings and errors"}});
    return {"turing", "Find the steady state, the Turing conditions and the unstable modes",
            options, analyse};
}

}  // namespace morphogen
