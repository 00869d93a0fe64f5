#include "io/checkpoints.hpp"

#include <fmt/format.h>

#include "core/error.hpp"
#include "io/files.hpp"
#include "io/formats.hpp"
#include "io/hdf5_writer.hpp"

namespace morphogen {

Checkpoints::Checkpoints(const std::filesystem::path& output_folder, Communicator ranks)
    : folder_(output_folder / "checkpoints"), ranks_(std::move(ranks)) {}

void Checkpoints::write(std::int64_t step, const std::string& input,
                        const std::function<void(StateWriter&)>& save) const {
    ranks_.on_root([&] { std::filesystem::create_directories(folder_); });
    Hdf5Writer file(folder_ / numbered_name(step), ranks_, Hdf5Writer::Protection::strong);
    file.set_attribute("format", checkpoint_format);
    file.write("input", Array::own(std::vector<std::uint8_t>(input.begin(), input.end())),
               Replicated{});
    save(file);
    file.finish();

    ranks_.on_root([&] {
        // Any later ones were found damaged when this run resumed.
        remove_numbered_files(folder_, step + 1);
        auto files = numbered_files(folder_);
        for (; files.size() > 2; files.erase(files.begin())) {
            std::filesystem::remove(files.begin()->second);
        }
    });
}

std::unique_ptr<Checkpoint> Checkpoints::open(std::int64_t step) const {
    const std::filesystem::path path = folder_ / numbered_name(step);
    auto file = std::make_unique<Hdf5Reader>(path, ranks_);
    if (const auto format = file->integer_attribute("format"); format > checkpoint_format) {
        throw InputError(
            fmt::format("{} has format {}, which needs a newer morphogen", path.string(), format));
    }
    file->verify();
    const auto input = file->read_replicated<std::uint8_t>("input");
    return std::make_unique<Checkpoint>(
        Checkpoint{path, step, std::string(input.begin(), input.end()), std::move(file)});
}

std::unique_ptr<Checkpoint> Checkpoints::newest(
    const std::function<void(const std::string&)>& warn) const {
    std::vector<std::int64_t> steps;
    ranks_.on_root([&] {
        for (const auto& file : numbered_files(folder_)) {
            steps.push_back(file.first);
        }
    });
    for (steps = ranks_.gather_to_all(steps); !steps.empty(); steps.pop_back()) {
        try {
            return open(steps.back());
        } catch (const RunError& damage) {
            if (steps.size() == 1) {
                throw RunError(fmt::format(
                    "no sound checkpoint is left ({}); --overwrite starts again", damage.what()));
            }
            warn(fmt::format("{}; trying the checkpoint before it", damage.what()));
        }
    }
    return nullptr;
}

}  // namespace morphogen
