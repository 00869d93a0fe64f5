#include "run/mpi_session.hpp"

#include <mpi.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <map>
#include <string>
#include <string_view>

namespace morphogen {
namespace {

namespace fs = std::filesystem;

bool has_variable_starting(std::initializer_list<std::string_view> beginnings) {
    for (char** entry = environ; *entry != nullptr; ++entry) {
        const std::string_view variable = *entry;
        if (std::ranges::any_of(beginnings, [&](auto one) { return variable.starts_with(one); })) {
            return true;
        }
    }
    return false;
}

/// It errs towards yes, which only costs time.
bool may_be_launched() {
    return has_variable_starting({"OMPI_COMM_WORLD_", "OMPI_MCA_orte_hnp_uri", "PMIX_RANK",
                                  "PMIX_NAMESPACE", "PMI_", "SLURM_STEP_ID", "SLURM_STEPID",
                                  "ALPS_APP_", "PALS_", "FLUX_JOB_ID", "JSM_"});
}

/// The environment would overrule such a file.
bool has_own_settings_file() {
    const char* home = std::getenv("HOME");
    std::error_code unreadable;
    return has_variable_starting({"OMPI_MCA_mca_param_files", "OMPI_MCA_mca_base_param_file",
                                  "OMPI_MCA_mca_base_envar_file"}) ||
           (home != nullptr && fs::exists(fs::path(home) / ".openmpi/mca-params.conf", unreadable));
}

/// Empty if none can be made.
fs::path make_scratch_folder() {
    std::error_code missing;
    std::string name = fs::temp_directory_path(missing) / "morphogen-XXXXXX";
    return !missing && mkdtemp(name.data()) != nullptr ? fs::path(name) : fs::path();
}

/// Open MPI 5 has no setting for its own folder, and leaves it behind in TMPDIR.
void start_mpi_in(const fs::path& scratch) {
    const char* given = std::getenv("TMPDIR");
    const std::string usual = given != nullptr ? given : "";
    setenv("TMPDIR", scratch.c_str(), 1);
    MPI_Init(nullptr, nullptr);
    usual.empty() ? unsetenv("TMPDIR") : setenv("TMPDIR", usual.c_str(), 1);
}

}  // namespace

MpiSession::MpiSession() {
    std::map<std::string, std::string> settings;
    if (!may_be_launched() && !has_own_settings_file()) {
        if (!has_variable_starting({"OMPI_MCA_pml=", "OMPI_MCA_mtl=", "OMPI_MCA_btl="})) {
            settings["OMPI_MCA_pml"] = "ob1";
        }
        // Processes without a daemon all take one name, and would clash in a shared folder.
        if (!has_variable_starting({"OMPI_MCA_ess", "OMPI_MCA_orte_tmpdir_base",
                                    "OMPI_MCA_orte_local_tmpdir", "OMPI_MCA_orte_top_session"})) {
            scratch_ = make_scratch_folder();
        }
        if (!scratch_.empty()) {
            settings["OMPI_MCA_ess_singleton_isolated"] = "1";
            settings["OMPI_MCA_orte_tmpdir_base"] = scratch_;
        }
    }
    for (const auto& [name, value] : settings) {
        setenv(name.c_str(), value.c_str(), 0);
    }
    if (scratch_.empty()) {
        MPI_Init(nullptr, nullptr);
    } else {
        start_mpi_in(scratch_);
    }
}

MpiSession::~MpiSession() {
    MPI_Finalize();
    if (!scratch_.empty()) {
        std::error_code left_behind;
        fs::remove_all(scratch_, left_behind);
    }
}

}  // namespace morphogen
