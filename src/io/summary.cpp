#include "io/summary.hpp"

#include <cmath>
#include <nlohmann/json.hpp>

#include "core/error.hpp"
#include "core/text.hpp"
#include "io/files.hpp"
#include "io/formats.hpp"

namespace morphogen {
namespace {

using Json = nlohmann::ordered_json;

/// Spaces at the end of a running job's summary, which hold room on the disk.
constexpr std::size_t room_for_a_reason = 2048;

/// Counts are written as integers. JSON has no NaN, which becomes null.
Json by_name(const std::vector<Observable>& quantities) {
    Json object = Json::object();
    for (const auto& [name, value] : quantities) {
        const auto whole = whole_number(value);
        object[name] = whole ? Json(*whole) : Json(value);
    }
    return object;
}

std::string text_of(const Summary& summary) {
    Json document = {
        {"program", "morphogen"},
        {"version", program_version()},
        {"format", summary_format},
        {"command", summary.command},
        {"status", summary.status},
        {"reason", summary.reason},
        {"model", summary.model},
        {"seed", summary.seed},
        {"steps", summary.steps},
        {"time", summary.time},
        {"ranks", summary.ranks},
        {"timings", by_name(summary.timings)},
        {"observables", by_name(summary.observables)},
        {"warnings", summary.warnings},
    };
    if (!summary.members.empty()) {
        document["members"] = by_name(summary.members);
    }
    return document.dump(2, ' ', false, Json::error_handler_t::replace);
}

}  // namespace

const char* program_version() {
    return MORPHOGEN_VERSION;
}

void write_summary(const std::filesystem::path& folder, const Summary& summary) {
    const std::filesystem::path path = folder / "summary.json";
    try {
        const std::string room(summary.status == "running" ? room_for_a_reason : 0, ' ');
        write_whole_file(path, text_of(summary) + room + '\n');
    } catch (const RunError&) {
        if (summary.status != "failed") {
            throw;
        }
        // A full disk has no room for a new file, but the old one's room can be used again.
        Summary brief = summary;
        brief.observables.clear();
        if (!rewrite_in_place(path, text_of(brief))) {
            throw;
        }
    }
}

std::optional<Summary> read_summary(const std::filesystem::path& folder, const char* name) {
    try {
        const Json document = Json::parse(read_whole_file(folder / name));
        Summary summary;
        summary.command = document.at("command");
        summary.status = document.at("status");
        summary.warnings = document.at("warnings");
        for (const auto& timing : document.at("timings").items()) {
            summary.timings.push_back({timing.key(), timing.value()});
        }
        return summary;
    } catch (const Json::exception&) {
        return std::nullopt;
    }
}

std::vector<Observable> read_final_observables(const std::filesystem::path& folder) {
    const std::filesystem::path path = folder / "summary.json";
    try {
        const Json document = Json::parse(read_whole_file(path));
        std::vector<Observable> observables;
        for (const auto& entry : document.at("observables").items()) {
            const Json& value = entry.value();
            observables.push_back({entry.key(), value.is_null() ? NAN : value.get<double>()});
        }
        return observables;
    } catch (const Json::exception& error) {
        throw RunError("cannot read " + path.string() + ": " + error.what());
    }
}

}  // namespace morphogen
