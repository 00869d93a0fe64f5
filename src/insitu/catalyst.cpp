#include "insitu/catalyst.hpp"

#include <dlfcn.h>
#include <fmt/format.h>

#include <csignal>
#include <cstdlib>
#include <sstream>

#include "core/text.hpp"
#include "core/text_file.hpp"
#include "insitu/bridge.hpp"

namespace morphogen {
namespace fs = std::filesystem;
namespace {

/// ParaView and Python put in handlers of their own, which would turn a clean stop into a crash.
/// Blocking the signals meanwhile keeps one that arrives from meeting those.
class SignalGuard {
public:
    SignalGuard() {
        sigset_t blocked;
        sigemptyset(&blocked);
        for (std::size_t index = 0; index < signals.size(); ++index) {
            sigaddset(&blocked, signals[index]);
            sigaction(signals[index], nullptr, &actions_[index]);
        }
        pthread_sigmask(SIG_BLOCK, &blocked, &mask_);
    }
    SignalGuard(const SignalGuard&) = delete;
    SignalGuard& operator=(const SignalGuard&) = delete;
    ~SignalGuard() {
        for (std::size_t index = 0; index < signals.size(); ++index) {
            sigaction(signals[index], &actions_[index], nullptr);
        }
        pthread_sigmask(SIG_SETMASK, &mask_, nullptr);
    }

private:
    static constexpr std::array signals{SIGTERM, SIGINT, SIGUSR1, SIGPIPE};
    std::array<struct sigaction, signals.size()> actions_{};
    sigset_t mask_{};
};

OpenBridge* load_module() {
    const fs::path path =
        fs::read_symlink("/proc/self/exe").parent_path().parent_path() / MORPHOGEN_CATALYST_MODULE;
    if (!fs::exists(path)) {
        throw InputError(
            "--catalyst: this morphogen was built without ParaView; run `./quickstart install "
            "paraview` and `./quickstart build`, or see docs/in-situ.md");
    }
    // Python's own extension modules look for its symbols among the global ones.
    void* module = dlopen(path.c_str(), RTLD_NOW | RTLD_GLOBAL);
    void* entry = module != nullptr ? dlsym(module, open_bridge_name) : nullptr;
    if (entry == nullptr) {
        throw InputError(fmt::format("--catalyst: cannot load ParaView: {}", dlerror()));
    }
    return reinterpret_cast<OpenBridge*>(entry);
}

/// As "POINTS:u,POINTS:v". A script cannot learn this from a rank whose piece is empty.
std::string list_fields(const Snapshot& snapshot) {
    std::vector<std::string> fields;
    fields.reserve(snapshot.fields.size());
    for (const Field& field : snapshot.fields) {
        const bool on_cells =
            field.on == Field::On::cells || std::holds_alternative<ImagePiece>(snapshot.piece);
        fields.push_back((on_cells ? "CELLS:" : "POINTS:") + field.name);
    }
    return joined(fields, ",");
}

/// Boils a Python traceback down to the script's last line in it, and the exception.
std::string describe_failure(const std::string& script, const std::string& traceback) {
    const std::string marker = fs::path(script).filename().string() + "\", line ";
    std::string place = script;
    std::string cause;
    std::istringstream lines(traceback);
    bool follows_frame = false;
    for (std::string line; std::getline(lines, line);) {
        if (const std::size_t at = line.find(marker); at != std::string::npos) {
            place = fmt::format("{}:{}", script, std::atoi(line.c_str() + at + marker.size()));
        }
        const bool is_frame = line.starts_with(' ');
        if (!is_frame && !line.empty() && (follows_frame || cause.empty())) {
            cause = line;
        }
        follows_frame = is_frame;
    }
    return fmt::format("{}: {}", place, cause);
}

}  // namespace

Catalyst::Catalyst(CatalystSettings settings, const std::string& model_name, Model& model,
                   const fs::path& folder, const Communicator& ranks)
    : settings_(std::move(settings)), ranks_(ranks.split(0)), meeting_(ranks) {
    ranks_.on_root([&] {
        for (const std::string& script : settings_.scripts) {
            read_text_file(script);  // for its plain message if the file is not there
        }
    });
    const fs::path extracts = fs::absolute(folder / "catalyst");
    setenv("PARAVIEW_OVERRIDE_EXTRACTS_OUTPUT_DIRECTORY", extracts.c_str(), 0);
    std::vector<std::string> arguments{"--model", model_name, "--folder",
                                       extracts,  "--fields", list_fields(model.snapshot())};
    arguments.insert(arguments.end(), settings_.arguments.begin(), settings_.arguments.end());
    {
        const SignalGuard guard;
        OpenBridge* open = nullptr;
        ranks_.together([&] { open = load_module(); });
        bridge_.reset(open(ranks_.native()));
        if (!ranks_.all(bridge_->can_render())) {
            bridge_->forbid_rendering();
        }
        for (const std::string& script : settings_.scripts) {
            bridge_->add_pipeline(script, arguments);
        }
    }
    if (const auto failures = process(model, 0, model.time(), false); !failures.empty()) {
        throw InputError("the Catalyst script " + failures.front());
    }
}

Catalyst::~Catalyst() {
    const SignalGuard guard;
    bridge_.reset();
}

std::vector<std::string> Catalyst::process(Model& model, std::int64_t step, double time,
                                           bool execute) {
    const Snapshot snapshot = model.snapshot();
    const SignalGuard guard;
    std::vector<std::string> here = bridge_->process(snapshot, step, time, execute);

    std::string any_failure;
    for (std::size_t index = 0; index < here.size(); ++index) {
        here[index] =
            here[index].empty() ? "" : describe_failure(settings_.scripts[index], here[index]);
        any_failure += here[index];
    }
    // A script that failed on some ranks only may have left the others waiting inside ParaView.
    if (any_failure.empty()) {
        meeting_.pass();
    } else {
        meeting_.attend({ExitCode::failed, "the Catalyst script " + any_failure}, 60);
    }

    std::vector<std::string> failures;
    for (std::size_t index = 0; index < here.size(); ++index) {
        if (const std::string failure = ranks_.first_message(here[index]); !failure.empty()) {
            failures.push_back(failure);
            bridge_->drop_pipeline(index);
        }
    }
    return failures;
}

std::vector<std::string> Catalyst::show(Model& model, std::int64_t step, double time) {
    std::vector<std::string> failures = process(model, step, time, true);
    for (std::string& message : failures) {
        message = fmt::format("the Catalyst script {} (at step {})", message, step);
    }
    return failures;
}

}  // namespace morphogen
