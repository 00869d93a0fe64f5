#include "support/helpers.hpp"

#include <cstdlib>

#include "models/model_list.hpp"
#include "run/setup.hpp"

namespace morphogen {

Communicator world() {
    return Communicator(MPI_COMM_WORLD);
}

Communicator this_rank_alone() {
    return Communicator(MPI_COMM_SELF);
}

TemporaryFolder::TemporaryFolder() {
    std::string name = std::filesystem::temp_directory_path() / "morphogen-test-XXXXXX";
    world().on_root([&] {
        if (mkdtemp(name.data()) == nullptr) {
            throw RunError("cannot create " + name);
        }
    });
    world().broadcast(name);
    path_ = name;
}

TemporaryFolder::~TemporaryFolder() {
    MPI_Barrier(MPI_COMM_WORLD);
    if (world().is_root()) {
        std::error_code ignored;
        std::filesystem::remove_all(path_, ignored);
    }
}

std::unique_ptr<Model> build_model(const std::string& toml,
                                   const std::vector<std::string>& assignments,
                                   const Communicator& ranks) {
    Input input = Input::from_text(toml);
    for (const std::string& assignment : assignments) {
        input.apply(assignment);
    }
    const Setup setup = read_setup(input, all_models());
    return setup.build(setup.seed, ranks);
}

void run_to_end(Model& model) {
    while (!model.finished()) {
        model.advance();
    }
}

double observable(Model& model, const std::string& name) {
    for (const Observable& candidate : model.observables()) {
        if (candidate.name == name) {
            return candidate.value;
        }
    }
    throw RunError("no observable " + name);
}

testing::AssertionResult fails_with(ExitCode code, const std::vector<std::string>& phrases,
                                    const std::function<void()>& work) {
    try {
        work();
    } catch (const std::exception& error) {
        const Failure failure = Failure::from(error);
        for (const std::string& phrase : phrases) {
            if (failure.message.find(phrase) == std::string::npos) {
                return testing::AssertionFailure()
                       << "no '" << phrase << "' in: " << failure.message;
            }
        }
        return testing::AssertionResult(failure.code == code) << failure.message;
    }
    return testing::AssertionFailure() << "nothing was thrown";
}

}  // namespace morphogen
