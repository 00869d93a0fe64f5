#pragma once

#include <filesystem>
#include <memory>
#include <string>

#include "core/communicator.hpp"
#include "core/state.hpp"

namespace morphogen {

class Hdf5Handle;

/// Writes one HDF5 file from all ranks. It gets its name in `finish`, and vanishes without that.
/// All calls are collective, and all ranks throw alike.
class Hdf5Writer : public StateWriter {
public:
    /// `strong` gives each array a checksum, and waits for the disk before naming the file.
    enum class Protection { plain, strong };

    Hdf5Writer(std::filesystem::path path, Communicator ranks, Protection protection);
    Hdf5Writer(const Hdf5Writer&) = delete;
    Hdf5Writer& operator=(const Hdf5Writer&) = delete;
    ~Hdf5Writer() override;

    /// A Block gives a 2D dataset; so do Rows of several columns. Groups are made as needed.
    void write(const std::string& name, const Array& values, const Placement& where) override;

    /// Attributes of the file, the same on all ranks.
    void set_attribute(const std::string& name, std::int64_t value);
    void set_attribute(const std::string& name, double value);
    void set_attribute(const std::string& name, const std::string& text);

    void finish();

private:
    void abandon();
    void make_sure_of_room(std::int64_t bytes) const;
    void check(bool succeeded) const;
    Hdf5Handle create_dataset(const std::string& name, ElementType type, const Block& block,
                              int dimensions);
    void write_block(const std::string& name, ElementType type, std::span<const std::byte> values,
                     const Block& block, int dimensions);

    std::filesystem::path path_;
    Communicator ranks_;
    Protection protection_;
    std::unique_ptr<Hdf5Handle> file_;
};

}  // namespace morphogen
