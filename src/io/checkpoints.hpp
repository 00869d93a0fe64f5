#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <string>

#include "core/communicator.hpp"
#include "core/state.hpp"
#include "io/hdf5_reader.hpp"

namespace morphogen {

/// A checkpoint that has passed its checksums.
struct Checkpoint {
    std::filesystem::path path;
    std::int64_t step = 0;
    std::string input;  ///< the resolved input of the run that wrote it
    std::unique_ptr<Hdf5Reader> state;
};

/// A folder's checkpoints/, which holds the last two. All calls are collective.
class Checkpoints {
public:
    Checkpoints(const std::filesystem::path& output_folder, Communicator ranks);

    void write(std::int64_t step, const std::string& input,
               const std::function<void(StateWriter&)>& save) const;

    /// The newest sound checkpoint, or null if there are no files. Each damaged one is passed to
    /// `warn`; if all are damaged, throws.
    std::unique_ptr<Checkpoint> newest(const std::function<void(const std::string&)>& warn) const;

private:
    std::unique_ptr<Checkpoint> open(std::int64_t step) const;

    std::filesystem::path folder_;
    Communicator ranks_;
};

}  // namespace morphogen
