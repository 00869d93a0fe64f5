#include <fmt/format.h>

#include "commands.hpp"
#include "models/model_list.hpp"

namespace morphogen {

Command models_command() {
    return {"models", "List the models", {}, [](const Arguments&, const Communicator& ranks) {
                for (const ModelType& model : all_models()) {
                    print_on_root(fmt::format("{:<20}{}\n", model.name, model.summary), ranks);
                }
                return ExitCode::finished;
            }};
}

}  // namespace morphogen
