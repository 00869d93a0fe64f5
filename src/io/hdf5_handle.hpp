#pragma once

#include <hdf5.h>

#include <cstdint>
#include <string>
#include <utility>

#include "core/array.hpp"
#include "core/placement.hpp"

namespace morphogen {

/// Owns an HDF5 identifier of any kind.
class Hdf5Handle {
public:
    explicit Hdf5Handle(hid_t id = H5I_INVALID_HID) : id_(id) {}
    Hdf5Handle(Hdf5Handle&& other) noexcept : id_(other.release()) {}
    Hdf5Handle& operator=(Hdf5Handle&& other) noexcept {
        std::swap(id_, other.id_);
        return *this;
    }
    ~Hdf5Handle() {
        if (valid()) {
            H5Idec_ref(id_);
        }
    }

    operator hid_t() const { return id_; }
    bool valid() const { return id_ >= 0; }
    hid_t release() { return std::exchange(id_, H5I_INVALID_HID); }

private:
    hid_t id_;
};

hid_t hdf5_type(ElementType type);

/// The innermost reason for the last failed call.
std::string hdf5_error();

/// A block's place in memory and in its dataset.
struct BlockSelection {
    BlockSelection(const Block& block, hid_t dataset);

    Hdf5Handle in_memory;
    Hdf5Handle in_file;
};

/// Whole rows of a table.
Block block_of_rows(std::int64_t total_rows, std::int64_t columns, IndexRange rows);

/// Throws unless `byte_count` bytes are enough for the block, so that a slip in a model is an
/// error and not a crash.
void require_fit(const std::string& name, const Block& block, ElementType type,
                 std::size_t byte_count);

/// A block's part of its table's checksum. The parts add up to the same however the table is cut.
std::uint64_t checksum_of(const Block& block, ElementType type, const std::byte* values);

}  // namespace morphogen
