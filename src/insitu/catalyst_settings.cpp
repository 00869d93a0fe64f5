#include "insitu/catalyst_settings.hpp"

namespace morphogen {

CatalystSettings read_catalyst_settings(const Section& table) {
    CatalystSettings settings;
    const std::string script =
        table.file("script", "A ParaView Python pipeline. --catalyst replaces it.");
    if (!script.empty()) {
        settings.scripts.push_back(script);
    }
    settings.every = table.integer(
        "every", 1, at_least(0), "steps",
        "Between frames, or generations in an evolution; 0 for the first and last only.");
    settings.member =
        table.integer("member", 0, at_least(0), "", "The member of an ensemble to watch.");
    for (const Value& word :
         table.values("arguments", "Further words for the scripts' get_args().")) {
        const auto* text = std::get_if<std::string>(&word.content);
        settings.arguments.push_back(text != nullptr ? *text : word.to_toml());
    }
    return settings;
}

}  // namespace morphogen
