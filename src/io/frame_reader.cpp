#include "io/frame_reader.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/error.hpp"
#include "io/files.hpp"
#include "io/formats.hpp"
#include "io/hdf5_reader.hpp"

namespace morphogen {
namespace {

std::filesystem::path find_frame(const std::filesystem::path& path) {
    std::error_code ignored;
    if (std::filesystem::is_regular_file(path, ignored)) {
        return path;
    }
    if (!std::filesystem::is_directory(path, ignored)) {
        throw RunError("there is no such folder or file");
    }
    const auto frames = numbered_files(path.filename() == "frames" ? path : path / "frames");
    if (frames.empty()) {
        throw RunError("this folder has no frames; name the output folder of a single run");
    }
    return frames.rbegin()->second;
}

/// The root looks, so that all ranks take the same frame of a run that is still writing.
std::filesystem::path agreed_frame(const std::filesystem::path& path, const Communicator& ranks) {
    std::string frame;
    ranks.on_root([&] { frame = find_frame(path); });
    ranks.broadcast(frame);
    return frame;
}

Block whole_table(std::int64_t rows, std::int64_t columns) {
    return {rows, columns, {0, rows}, {0, columns}};
}

std::span<double> coordinates_of(std::vector<Vector3>& points) {
    static_assert(sizeof(Vector3) == 3 * sizeof(double));
    return {reinterpret_cast<double*>(points.data()), 3 * points.size()};
}

}  // namespace

FrameReader::FrameReader(const std::filesystem::path& path, const Communicator& ranks)
    : path_(agreed_frame(path, ranks)), file_(std::make_unique<Hdf5Reader>(path_, ranks)) {
    if (!file_->has("fields")) {
        throw RunError("it is not a frame; those are in the folder frames/ of a run");
    }
    if (file_->integer_attribute("format") > frame_format) {
        throw RunError("a later version of morphogen wrote it");
    }
}

FrameReader::~FrameReader() = default;

bool FrameReader::is_mesh() const {
    return file_->has("cells");
}

std::int64_t FrameReader::point_count() const {
    return file_->row_count("points");
}

int FrameReader::corners_per_cell() const {
    return static_cast<int>(file_->column_count("cells"));
}

bool FrameReader::has_point_field(const std::string& name) const {
    const std::string on_cells = '\n' + file_->text_attribute("cell_fields");
    return file_->has("fields/" + name) && on_cells.find('\n' + name + '\n') == std::string::npos;
}

std::vector<Vector3> FrameReader::points() const {
    std::vector<Vector3> points(point_count());
    file_->read("points", coordinates_of(points), whole_table(std::ssize(points), 3));
    return points;
}

std::vector<Vector3> FrameReader::points(std::span<const std::int64_t> ids) const {
    std::vector<Vector3> points(ids.size());
    file_->read("points", coordinates_of(points), Rows{point_count(), ids, 3});
    return points;
}

std::vector<double> FrameReader::field(const std::string& name) const {
    std::vector<double> values(point_count());
    file_->read("fields/" + name, std::span(values), Replicated{});
    return values;
}

std::vector<double> FrameReader::field(const std::string& name,
                                       std::span<const std::int64_t> ids) const {
    std::vector<double> values(ids.size());
    file_->read("fields/" + name, std::span(values), Rows{point_count(), ids});
    return values;
}

std::vector<std::int64_t> FrameReader::corners() const {
    const Block table = whole_table(file_->row_count("cells"), corners_per_cell());
    std::vector<std::int64_t> corners(table.total_rows * table.total_columns);
    file_->read("cells", std::span(corners), table);
    const std::int64_t points = point_count();
    if (std::ranges::any_of(corners, [&](std::int64_t id) { return id < 0 || id >= points; })) {
        throw RunError(
            fmt::format("{} is damaged: a cell uses a point that is not there", path_.string()));
    }
    return corners;
}

}  // namespace morphogen
