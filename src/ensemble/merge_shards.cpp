#include <fmt/format.h>

#include <map>

#include "core/text.hpp"
#include "ensemble/ensemble.hpp"

namespace morphogen {
namespace fs = std::filesystem;
namespace {

constexpr std::size_t block_bytes = 1U << 20U;

Input input_of_shard(const fs::path& shard, const Communicator& ranks) {
    ranks.on_root([&] {
        const auto summary = read_summary(shard);
        if (!summary || summary->command != "ensemble") {
            throw InputError(fmt::format("cannot merge {}: it holds no ensemble", shard.string()));
        }
    });
    return Input::from_file(shard / "input.toml", ranks);
}

std::map<std::string, std::string> shared_values(const EnsembleStudy& study) {
    std::map<std::string, std::string> values;
    for (const Declaration& declaration : study.declarations) {
        if (declaration.on_resume != OnResume::may_change && declaration.key != "ensemble.shard") {
            values[declaration.key] = declaration.value ? declaration.value->to_toml() : "not set";
        }
    }
    return values;
}

void require_same_ensemble(const EnsembleStudy& one, const EnsembleStudy& other) {
    const auto others = shared_values(other);
    for (const auto& [key, value] : shared_values(one)) {
        const std::string other_value = others.contains(key) ? others.at(key) : "not set";
        if (value != other_value) {
            throw InputError(fmt::format("cannot merge: {} is {} in {} and {} in {}", key, value,
                                         one.input.name(), other_value, other.input.name()));
        }
    }
}

/// Throws unless these are all the shards of one ensemble, each once and complete.
void check_shards(const std::vector<fs::path>& shards, ModelList models,
                  const Communicator& ranks) {
    const EnsembleStudy first(input_of_shard(shards[0], ranks), models);
    std::map<std::int64_t, fs::path> found;
    for (const fs::path& shard : shards) {
        const EnsembleStudy study(input_of_shard(shard, ranks), models);
        require_same_ensemble(first, study);
        require_same_ensemble(study, first);
        const EnsemblePlan& plan = study.plan;
        if (!found.emplace(plan.shard, shard).second) {
            throw InputError(fmt::format("cannot merge: {} and {} are both shard {}",
                                         found[plan.shard].string(), shard.string(), plan.shard));
        }
        ranks.on_root([&] {
            if (const std::int64_t done = Journal(shard).size(); done != plan.tasks()) {
                throw InputError(
                    fmt::format("cannot merge {}: it holds {} of its {}; resume it first",
                                shard.string(), done, counted(plan.tasks(), "member")));
            }
        });
    }
    std::vector<std::string> missing;
    for (std::int64_t shard = 0; shard < first.plan.shards; ++shard) {
        if (!found.contains(shard)) {
            missing.push_back(std::to_string(shard));
        }
    }
    if (!missing.empty()) {
        throw InputError(fmt::format("cannot merge: of {}, these are missing: {}",
                                     counted(first.plan.shards, "shard"), joined(missing)));
    }
}

void copy_shard(const fs::path& shard, FarmJob& job) {
    Journal journal(shard);
    OutcomePacker packer;
    std::string block;
    for (const Journal::Entry& entry : journal.entries()) {
        packer.append(journal.read(entry), block);
        if (block.size() > block_bytes) {
            job.journal->append(std::exchange(block, {}));
        }
    }
    job.journal->append(block);
    for (const std::int64_t member : members_with_folders(shard)) {
        fs::create_directories(member_folder(job.path(), member));
        fs::copy(member_folder(shard, member), member_folder(job.path(), member),
                 fs::copy_options::recursive | fs::copy_options::overwrite_existing);
    }
}

}  // namespace

ExitCode merge_shards(const std::vector<fs::path>& shards, ModelList models,
                      const RunOptions& options, const Communicator& ranks) {
    check_shards(shards, models, ranks);
    ranks.on_root([&] {
        for (const fs::path& shard : shards) {
            if (std::error_code missing; fs::equivalent(shard, options.folder, missing)) {
                throw InputError(fmt::format("--out {}: is one of the shards", shard.string()));
            }
        }
    });
    Input input = input_of_shard(shards[0], ranks);
    input.apply("ensemble.shard=0");
    input.apply("ensemble.shards=1");
    const EnsembleStudy study(input, models);
    FarmJob job(study, {options}, ranks);
    return job.run([&] {
        ranks.on_root([&] {
            for (const fs::path& shard : shards) {
                copy_shard(shard, job);
            }
        });
        conclude_ensemble(job, study.plan, ranks);
        return "";
    });
}

}  // namespace morphogen
