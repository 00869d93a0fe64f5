#include "io/hdf5_writer.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <array>

#include "core/error.hpp"
#include "io/files.hpp"
#include "io/hdf5_handle.hpp"
#include "io/row_router.hpp"

namespace morphogen {
namespace {

// MPI-IO reports a full disk late, loudly or not at all, so room is checked before writing. The
// first check covers HDF5's own records and all the small arrays.
constexpr std::int64_t spare_bytes = std::int64_t{256} << 10U;
constexpr std::int64_t small_array_bytes = std::int64_t{16} << 10U;
/// MPI counts a plain write's bytes in an int, and Linux cuts one short just below 2 GiB.
constexpr std::size_t largest_plain_write = std::size_t{1} << 30U;

bool attach(hid_t owner, const std::string& name, hid_t type, const void* value) {
    const Hdf5Handle scalar(H5Screate(H5S_SCALAR));
    const Hdf5Handle attribute(
        H5Acreate2(owner, name.c_str(), type, scalar, H5P_DEFAULT, H5P_DEFAULT));
    return attribute.valid() && H5Awrite(attribute, type, value) >= 0;
}

}  // namespace

Hdf5Writer::Hdf5Writer(std::filesystem::path path, Communicator ranks, Protection protection)
    : path_(std::move(path)), ranks_(std::move(ranks)), protection_(protection) {
    make_sure_of_room(spare_bytes);
    const Hdf5Handle access(H5Pcreate(H5P_FILE_ACCESS));
    // From version 1.8 on, the format keeps checksums of its own records.
    H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18);
    if (ranks_.size() > 1) {
        H5Pset_fapl_mpio(access, ranks_.native(), MPI_INFO_NULL);
    }
    // Small arrays would otherwise be written when they are closed, where a failure goes unseen.
    H5Pset_sieve_buf_size(access, 0);
    file_ = std::make_unique<Hdf5Handle>(
        H5Fcreate(partial_path(path_).c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, access));
    try {
        check(file_->valid());
    } catch (const RunError&) {
        abandon();
        throw;
    }
}

Hdf5Writer::~Hdf5Writer() {
    abandon();
}

void Hdf5Writer::abandon() {
    // Closing is collective, and after an error the other ranks may not be here to join in.
    // HDF5 1.14 also crashes when it closes a file that it cannot write.
    file_->release();
    if (ranks_.is_root()) {
        std::error_code already_published;
        std::filesystem::remove(partial_path(path_), already_published);
    }
}

void Hdf5Writer::make_sure_of_room(std::int64_t bytes) const {
    if (ranks_.size() > 1) {
        ranks_.on_root([&] { require_room(path_, bytes); });
    }
}

void Hdf5Writer::check(bool succeeded) const {
    ranks_.together([&] {
        if (!succeeded) {
            throw RunError(fmt::format("cannot write {}: {}", path_.string(), hdf5_error()));
        }
    });
}

Hdf5Handle Hdf5Writer::create_dataset(const std::string& name, ElementType type, const Block& block,
                                      int dimensions) {
    const std::int64_t bytes =
        block.total_rows * block.total_columns * static_cast<std::int64_t>(bytes_per_element(type));
    if (bytes > small_array_bytes) {
        make_sure_of_room(bytes + spare_bytes);
    }
    const std::array shape{static_cast<hsize_t>(block.total_rows),
                           static_cast<hsize_t>(block.total_columns)};
    const Hdf5Handle space(H5Screate_simple(dimensions, shape.data(), nullptr));
    const Hdf5Handle linking(H5Pcreate(H5P_LINK_CREATE));
    H5Pset_create_intermediate_group(linking, 1);
    const Hdf5Handle creation(H5Pcreate(H5P_DATASET_CREATE));
    H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER);
    Hdf5Handle dataset(
        H5Dcreate2(*file_, name.c_str(), hdf5_type(type), space, linking, creation, H5P_DEFAULT));
    check(dataset.valid());
    return dataset;
}

void Hdf5Writer::write_block(const std::string& name, ElementType type,
                             std::span<const std::byte> values, const Block& block,
                             int dimensions) {
    ranks_.together([&] { require_fit(name, block, type, values.size()); });
    const Hdf5Handle dataset = create_dataset(name, type, block, dimensions);
    if (block.total_rows * block.total_columns > 0) {
        const Hdf5Handle transfer(H5Pcreate(H5P_DATASET_XFER));
        // Pieces of rows are best merged by MPI; whole rows are one plain write for each rank.
        const bool is_plain =
            block.columns.size() == block.total_columns && values.size() < largest_plain_write;
        if (ranks_.size() > 1 && !ranks_.all(is_plain)) {
            H5Pset_dxpl_mpio(transfer, H5FD_MPIO_COLLECTIVE);
        }
        const BlockSelection selection(block, dataset);
        const std::byte nothing{};
        check(H5Dwrite(dataset, hdf5_type(type), selection.in_memory, selection.in_file, transfer,
                       values.empty() ? &nothing : values.data()) >= 0);
    }
    if (protection_ == Protection::strong) {
        const std::uint64_t checksum = ranks_.sum(checksum_of(block, type, values.data()));
        check(attach(dataset, "checksum", H5T_NATIVE_UINT64, &checksum));
    }
}

void Hdf5Writer::write(const std::string& name, const Array& values, const Placement& where) {
    const ElementType type = values.type();
    if (const auto* block = std::get_if<Block>(&where)) {
        write_block(name, type, values.bytes(), *block, 2);
    } else if (const auto* rows = std::get_if<Rows>(&where)) {
        const IndexRange mine{0, std::ssize(rows->ids)};
        ranks_.together([&] {
            require_fit(name, block_of_rows(0, rows->columns, mine), type, values.bytes().size());
        });
        const Block share =
            block_of_rows(rows->total_rows, rows->columns, ranks_.share_of(rows->total_rows));
        const int dimensions = rows->columns > 1 ? 2 : 1;
        const std::size_t row_bytes = rows->columns * bytes_per_element(type);
        if (RowRouter::are_in_place(*rows, ranks_)) {
            write_block(name, type, values.bytes().first(mine.size() * row_bytes), share,
                        dimensions);
        } else {
            write_block(name, type, RowRouter(*rows, row_bytes, ranks_).to_share(values.bytes()),
                        share, dimensions);
        }
    } else {
        const std::int64_t count = std::ssize(values);
        write_block(name, type, values.bytes(),
                    block_of_rows(count, 1, {0, ranks_.is_root() ? count : 0}), 1);
    }
}

void Hdf5Writer::set_attribute(const std::string& name, std::int64_t value) {
    check(attach(*file_, name, H5T_NATIVE_INT64, &value));
}

void Hdf5Writer::set_attribute(const std::string& name, double value) {
    check(attach(*file_, name, H5T_NATIVE_DOUBLE, &value));
}

void Hdf5Writer::set_attribute(const std::string& name, const std::string& text) {
    const Hdf5Handle type(H5Tcopy(H5T_C_S1));
    H5Tset_size(type, text.size() + 1);
    H5Tset_cset(type, H5T_CSET_UTF8);
    check(attach(*file_, name, type, text.c_str()));
}

void Hdf5Writer::finish() {
    // Each rank's writes may still be in its own machine's cache. A lone rank has not checked for
    // room, and must learn of a full disk before it closes.
    if (protection_ == Protection::strong || ranks_.size() == 1) {
        check(H5Fflush(*file_, H5F_SCOPE_GLOBAL) >= 0);
    }
    check(H5Fclose(file_->release()) >= 0);
    ranks_.on_root([&] {
        if (protection_ == Protection::strong) {
            File(partial_path(path_), O_WRONLY).sync();
        }
        publish(path_);
    });
}

}  // namespace morphogen
