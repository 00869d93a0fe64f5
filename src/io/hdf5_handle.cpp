#include "io/hdf5_handle.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstring>

#include "core/error.hpp"

namespace morphogen {
namespace {

template <class Bits>
std::uint64_t checksum_of_bits(const Block& block, const std::byte* values) {
    std::uint64_t sum = 0;
    for (std::int64_t row = 0; row < block.rows.size(); ++row) {
        const std::uint64_t first =
            (block.rows.begin + row) * block.total_columns + block.columns.begin;
        for (std::int64_t column = 0; column < block.columns.size(); ++column) {
            Bits bits = 0;
            std::memcpy(&bits, values + (row * block.stride() + column) * sizeof(Bits),
                        sizeof(Bits));
            // Each step can be undone, so a change of one element always changes the sum.
            std::uint64_t mixed = (bits ^ ((first + column + 1) * 0x9e3779b97f4a7c15U));
            mixed = (mixed ^ (mixed >> 32U)) * 0xd6e8feb86659fd93U;
            sum += mixed ^ (mixed >> 32U);
        }
    }
    return sum;
}

}  // namespace

hid_t hdf5_type(ElementType type) {
    switch (type) {
        case ElementType::uint8:
            return H5T_NATIVE_UINT8;
        case ElementType::int32:
            return H5T_NATIVE_INT32;
        case ElementType::int64:
            return H5T_NATIVE_INT64;
        case ElementType::float64:
            break;
    }
    return H5T_NATIVE_DOUBLE;
}

std::string hdf5_error() {
    std::string reason;
    const auto keep_innermost = [](unsigned depth, const H5E_error2_t* error, void* kept) {
        if (depth == 0 && error->desc != nullptr) {
            *static_cast<std::string*>(kept) = error->desc;
        }
        return herr_t{0};
    };
    H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_innermost, &reason);
    // The system's own words are the useful part of a long line.
    constexpr std::string_view marker = "error message = '";
    if (const std::size_t at = reason.find(marker); at != std::string::npos) {
        const std::size_t start = at + marker.size();
        return reason.substr(start, reason.find('\'', start) - start);
    }
    return reason.empty() ? "HDF5 gave no reason" : reason;
}

BlockSelection::BlockSelection(const Block& block, hid_t dataset) : in_file(H5Dget_space(dataset)) {
    using Pair = std::array<hsize_t, 2>;
    const auto pair = [](std::int64_t row, std::int64_t column) {
        return Pair{static_cast<hsize_t>(row), static_cast<hsize_t>(column)};
    };
    const Pair count = pair(block.rows.size(), block.columns.size());
    const Pair padded = pair(block.rows.size(), block.stride());
    in_memory =
        Hdf5Handle(H5Screate_simple(H5Sget_simple_extent_ndims(in_file), padded.data(), nullptr));
    if (count[0] * count[1] == 0) {
        H5Sselect_none(in_memory);
        H5Sselect_none(in_file);
        return;
    }
    const Pair corner = pair(block.rows.begin, block.columns.begin);
    H5Sselect_hyperslab(in_memory, H5S_SELECT_SET, Pair{}.data(), nullptr, count.data(), nullptr);
    H5Sselect_hyperslab(in_file, H5S_SELECT_SET, corner.data(), nullptr, count.data(), nullptr);
}

Block block_of_rows(std::int64_t total_rows, std::int64_t columns, IndexRange rows) {
    return {total_rows, columns, rows, {0, columns}};
}

void require_fit(const std::string& name, const Block& block, ElementType type,
                 std::size_t byte_count) {
    const bool empty = block.rows.size() == 0 || block.columns.size() == 0;
    const std::size_t needed =
        empty ? 0 : (block.rows.size() - 1) * block.stride() + block.columns.size();
    if (byte_count / bytes_per_element(type) < needed) {
        throw RunError(fmt::format("the array '{}' has {} elements, but its placement needs {}",
                                   name, byte_count / bytes_per_element(type), needed));
    }
}

std::uint64_t checksum_of(const Block& block, ElementType type, const std::byte* values) {
    switch (bytes_per_element(type)) {
        case 1:
            return checksum_of_bits<std::uint8_t>(block, values);
        case 4:
            return checksum_of_bits<std::uint32_t>(block, values);
        default:
            return checksum_of_bits<std::uint64_t>(block, values);
    }
}

}  // namespace morphogen
