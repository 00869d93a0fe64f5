#pragma once

#include <filesystem>
#include <memory>
#include <string>

#include "core/communicator.hpp"
#include "core/state.hpp"

namespace morphogen {

class Hdf5Handle;

/// Reads a file from Hdf5Writer; each rank reads only its own part.
/// All calls are collective, and all ranks throw alike.
class Hdf5Reader : public StateReader {
public:
    Hdf5Reader(std::filesystem::path path, Communicator ranks);
    ~Hdf5Reader() override;

    bool has(const std::string& name) override;
    std::int64_t row_count(const std::string& name) override;
    std::int64_t column_count(const std::string& name) const;
    std::int64_t integer_attribute(const std::string& name) const;
    std::string text_attribute(const std::string& name) const;

    /// Throws if any array differs from its checksum.
    void verify() const;

protected:
    void read_bytes(const std::string& name, ElementType type, std::span<std::byte> values,
                    const Placement& where) override;

private:
    [[noreturn]] void fail(const std::string& cause) const;
    Hdf5Handle open_dataset(const std::string& name) const;
    void read_block(const std::string& name, ElementType type, std::span<std::byte> values,
                    const Block& block) const;
    std::uint64_t checksum_of_share(const std::string& name) const;

    std::filesystem::path path_;
    Communicator ranks_;
    std::unique_ptr<Hdf5Handle> file_;
};

}  // namespace morphogen
