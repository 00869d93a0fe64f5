#include "io/hdf5_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "core/error.hpp"
#include "io/hdf5_handle.hpp"
#include "io/row_router.hpp"

namespace morphogen {
namespace {

/// Rows and columns.
std::array<std::int64_t, 2> shape_of(hid_t dataset) {
    const Hdf5Handle space(H5Dget_space(dataset));
    std::array<hsize_t, H5S_MAX_RANK> shape{0, 1};
    H5Sget_simple_extent_dims(space, shape.data(), nullptr);
    return {static_cast<std::int64_t>(shape[0]), static_cast<std::int64_t>(shape[1])};
}

ElementType type_of(hid_t dataset) {
    const Hdf5Handle stored(H5Dget_type(dataset));
    if (H5Tget_class(stored) == H5T_FLOAT) {
        return ElementType::float64;
    }
    if (H5Tget_size(stored) == 1) {
        return ElementType::uint8;
    }
    return H5Tget_size(stored) == 4 ? ElementType::int32 : ElementType::int64;
}

herr_t collect_dataset(hid_t group, const char* name, const H5L_info_t* /*link*/, void* names) {
    const Hdf5Handle object(H5Oopen(group, name, H5P_DEFAULT));
    if (!object.valid()) {
        return -1;
    }
    if (H5Iget_type(object) == H5I_DATASET) {
        static_cast<std::vector<std::string>*>(names)->emplace_back(name);
    }
    return 0;
}

}  // namespace

Hdf5Reader::Hdf5Reader(std::filesystem::path path, Communicator ranks)
    : path_(std::move(path)),
      ranks_(std::move(ranks)),
      file_(std::make_unique<Hdf5Handle>(H5Fopen(path_.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT))) {
    ranks_.together([&] {
        if (!file_->valid()) {
            fail(hdf5_error());
        }
    });
}

Hdf5Reader::~Hdf5Reader() = default;

void Hdf5Reader::fail(const std::string& cause) const {
    throw RunError(fmt::format("cannot read {}: {}", path_.string(), cause));
}

Hdf5Handle Hdf5Reader::open_dataset(const std::string& name) const {
    Hdf5Handle dataset(H5Dopen2(*file_, name.c_str(), H5P_DEFAULT));
    if (!dataset.valid()) {
        fail(fmt::format("it has no array '{}'", name));
    }
    return dataset;
}

bool Hdf5Reader::has(const std::string& name) {
    return ranks_.all(H5Lexists(*file_, name.c_str(), H5P_DEFAULT) > 0);
}

std::int64_t Hdf5Reader::row_count(const std::string& name) {
    std::int64_t count = 0;
    ranks_.together([&] { count = shape_of(open_dataset(name))[0]; });
    return count;
}

std::int64_t Hdf5Reader::column_count(const std::string& name) const {
    std::int64_t count = 0;
    ranks_.together([&] { count = shape_of(open_dataset(name))[1]; });
    return count;
}

std::int64_t Hdf5Reader::integer_attribute(const std::string& name) const {
    std::int64_t value = 0;
    ranks_.together([&] {
        const Hdf5Handle attribute(H5Aopen(*file_, name.c_str(), H5P_DEFAULT));
        if (H5Aread(attribute, H5T_NATIVE_INT64, &value) < 0) {
            fail(fmt::format("it has no attribute '{}'", name));
        }
    });
    return value;
}

std::string Hdf5Reader::text_attribute(const std::string& name) const {
    std::string text;
    ranks_.together([&] {
        const Hdf5Handle attribute(H5Aopen(*file_, name.c_str(), H5P_DEFAULT));
        const Hdf5Handle type(H5Aget_type(attribute));
        text.resize(H5Tget_size(type));
        if (text.empty() || H5Aread(attribute, type, text.data()) < 0) {
            fail(fmt::format("it has no attribute '{}'", name));
        }
        text.pop_back();  // the closing zero
    });
    return text;
}

void Hdf5Reader::read_block(const std::string& name, ElementType type, std::span<std::byte> values,
                            const Block& block) const {
    const Hdf5Handle dataset = open_dataset(name);
    const auto [rows, columns] = shape_of(dataset);
    if (rows != block.total_rows || columns != block.total_columns) {
        fail(fmt::format("'{}' is {} x {}, but {} x {} is needed", name, rows, columns,
                         block.total_rows, block.total_columns));
    }
    require_fit(name, block, type, values.size());
    const BlockSelection selection(block, dataset);
    if (!values.empty() && H5Dread(dataset, hdf5_type(type), selection.in_memory, selection.in_file,
                                   H5P_DEFAULT, values.data()) < 0) {
        fail(hdf5_error());
    }
}

void Hdf5Reader::read_bytes(const std::string& name, ElementType type, std::span<std::byte> values,
                            const Placement& where) {
    if (const auto* block = std::get_if<Block>(&where)) {
        ranks_.together([&] { read_block(name, type, values, *block); });
    } else if (const auto* rows = std::get_if<Rows>(&where)) {
        const std::size_t row_bytes = rows->columns * bytes_per_element(type);
        const RowRouter router(*rows, row_bytes, ranks_);
        std::vector<std::byte> share(router.share().size() * row_bytes);
        ranks_.together([&] {
            const IndexRange mine{0, std::ssize(rows->ids)};
            require_fit(name, block_of_rows(0, rows->columns, mine), type, values.size());
            read_block(name, type, share,
                       block_of_rows(rows->total_rows, rows->columns, router.share()));
        });
        router.from_share(share, values);
    } else {
        const auto count = static_cast<std::int64_t>(values.size() / bytes_per_element(type));
        ranks_.together([&] {
            read_block(name, type, values, block_of_rows(count, 1, {0, count}));
        });
    }
}

std::uint64_t Hdf5Reader::checksum_of_share(const std::string& name) const {
    constexpr std::int64_t elements_at_once = 1 << 20;
    const Hdf5Handle dataset = open_dataset(name);
    const ElementType type = type_of(dataset);
    const auto [rows, columns] = shape_of(dataset);
    const IndexRange share = ranks_.share_of(rows);
    const std::int64_t rows_at_once = 1 + elements_at_once / (columns + 1);

    std::uint64_t checksum = 0;
    std::vector<std::byte> buffer;
    for (std::int64_t first = share.begin; first < share.end; first += rows_at_once) {
        const Block block =
            block_of_rows(rows, columns, {first, std::min(first + rows_at_once, share.end)});
        buffer.resize(block.rows.size() * columns * bytes_per_element(type));
        read_block(name, type, buffer, block);
        checksum += checksum_of(block, type, buffer.data());
    }
    return checksum;
}

void Hdf5Reader::verify() const {
    std::vector<std::string> names;
    ranks_.together([&] {
        if (H5Lvisit(*file_, H5_INDEX_NAME, H5_ITER_INC, collect_dataset, &names) < 0) {
            fail("its table of contents is damaged");
        }
    });
    for (const std::string& name : names) {
        std::uint64_t found = 0;
        std::uint64_t stored = 0;
        ranks_.together([&] {
            found = checksum_of_share(name);
            const Hdf5Handle attribute(H5Aopen(open_dataset(name), "checksum", H5P_DEFAULT));
            if (H5Aread(attribute, H5T_NATIVE_UINT64, &stored) < 0) {
                fail(fmt::format("'{}' has no checksum", name));
            }
        });
        if (ranks_.sum(found) != stored) {
            fail(fmt::format("'{}' does not match its checksum", name));
        }
    }
}

}  // namespace morphogen
