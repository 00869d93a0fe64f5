#include "run/line_history.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <sstream>

#include "io/formats.hpp"
#include "io/hdf5_writer.hpp"

namespace morphogen {
namespace {

constexpr std::int64_t most_rows = 256;
constexpr std::int64_t most_columns = 256;
/// A line of few cells needs few columns, but may get more cells as it grows.
constexpr std::int64_t most_columns_per_cell = 8;
/// On a longer line the columns would show too little to be worth the time.
constexpr std::int64_t most_points = 50'000;
constexpr double infinity = std::numeric_limits<double>::infinity();

/// Segments that carry only real numbers at their points, unlike a colony's or an outline's.
bool shows_species_on_segments(const Snapshot& snapshot) {
    const auto* mesh = std::get_if<MeshPiece>(&snapshot.piece);
    const auto is_species = [](const Field& field) {
        return field.on == Field::On::points && field.values.type() == ElementType::float64;
    };
    return mesh != nullptr && mesh->points_per_cell == 2 && mesh->total_cells > 0 &&
           snapshot.tables.empty() && !snapshot.fields.empty() &&
           std::ranges::all_of(snapshot.fields, is_species);
}

/// The box around a whole mesh.
struct Extent {
    double left = 0;
    double right = 0;
    bool lies_along_x = false;

    double position(std::int64_t column, std::int64_t columns) const {
        return std::lerp(left, right,
                         static_cast<double>(column) / static_cast<double>(columns - 1));
    }
};

Extent extent_of(const MeshPiece& mesh, const Communicator& ranks) {
    const auto points = mesh.points.as<double>();
    // The greatest x, y and z, and then the greatest -x, -y and -z.
    std::vector<double> reach(6, -infinity);
    for (std::int64_t point = 0; point < mesh.owned_points; ++point) {
        for (int axis = 0; axis < 3; ++axis) {
            reach[axis] = std::max(reach[axis], points[3 * point + axis]);
            reach[3 + axis] = std::max(reach[3 + axis], -points[3 * point + axis]);
        }
    }
    ranks.max_each(std::span(reach));
    return {.left = -reach[3],
            .right = reach[0],
            .lies_along_x = reach[0] > -reach[3] && reach[1] == -reach[4] && reach[2] == -reach[5]};
}

/// The fields one after another, each at evenly spaced positions; NaN in a gap of the line.
/// Two cells that share a position give the same value there, so the ranks do not matter.
std::vector<double> resampled(const Snapshot& snapshot, const Extent& extent, std::int64_t columns,
                              const Communicator& ranks) {
    const auto& mesh = std::get<MeshPiece>(snapshot.piece);
    const auto corners = mesh.cells.as<std::int32_t>();
    const auto x_of = [points = mesh.points.as<double>()](std::int64_t point) {
        return points[3 * point];
    };
    std::vector<double> positions(columns);
    for (std::int64_t column = 0; column < columns; ++column) {
        positions[column] = extent.position(column, columns);
    }
    std::vector<double> samples(snapshot.fields.size() * columns, -infinity);
    for (std::size_t corner = 0; corner < corners.size(); corner += 2) {
        const auto [from, to] = std::ranges::minmax(corners[corner], corners[corner + 1], {}, x_of);
        std::int64_t column = std::ranges::lower_bound(positions, x_of(from)) - positions.begin();
        for (; column < columns && positions[column] <= x_of(to); ++column) {
            const double share = (positions[column] - x_of(from)) / (x_of(to) - x_of(from));
            for (std::size_t field = 0; field < snapshot.fields.size(); ++field) {
                const auto values = snapshot.fields[field].values.as<double>();
                double& sample = samples[field * columns + column];
                sample = std::max(sample, std::lerp(values[from], values[to], share));
            }
        }
    }
    ranks.max_each(std::span(samples));
    std::ranges::replace(samples, -infinity, std::numeric_limits<double>::quiet_NaN());
    return samples;
}

template <class T>
void keep_even_rows(std::vector<T>& table, std::int64_t columns) {
    const std::int64_t kept = (std::ssize(table) / columns + 1) / 2;
    for (std::int64_t row = 1; row < kept; ++row) {
        std::copy_n(table.begin() + 2 * row * columns, columns, table.begin() + row * columns);
    }
    table.resize(kept * columns);
}

std::string saved_name(const std::string& part) {
    return "recorder/history_" + part;
}

}  // namespace

LineHistory::LineHistory(const std::filesystem::path& folder, Communicator ranks)
    : path_(folder / "history.h5"), ranks_(std::move(ranks)) {}

void LineHistory::begin(const Snapshot& first, double time) {
    if (!ranks_.all(shows_species_on_segments(first))) {
        return;
    }
    const auto& mesh = std::get<MeshPiece>(first.piece);
    if (mesh.total_points > most_points) {
        return;
    }
    for (const Field& field : first.fields) {
        names_.push_back(field.name);
    }
    fields_.resize(names_.size());
    columns_ = std::min(most_columns, most_columns_per_cell * mesh.total_cells + 1);
    add(first, 0, time);
}

void LineHistory::add(const Snapshot& snapshot, std::int64_t step, double time) {
    const Extent extent = extent_of(std::get<MeshPiece>(snapshot.piece), ranks_);
    if (!extent.lies_along_x) {
        if (is_kept()) {
            ranks_.on_root([&] { std::filesystem::remove(path_); });  // from before a resume
        }
        *this = LineHistory(path_.parent_path(), ranks_);
        return;
    }
    const std::vector<double> samples = resampled(snapshot, extent, columns_, ranks_);
    auto next = samples.begin();
    for (std::vector<double>& field : fields_) {
        field.insert(field.end(), next, next + columns_);
        next += columns_;
    }
    steps_.push_back(step);
    times_.push_back(time);
    ends_.insert(ends_.end(), {extent.left, extent.right});
    // A last step between two strides is not thinned, since it would be the odd one out.
    if (std::ssize(steps_) > most_rows && step % stride_ == 0) {
        drop_every_other_row();
    }
}

void LineHistory::drop_every_other_row() {
    keep_even_rows(steps_, 1);
    keep_even_rows(times_, 1);
    keep_even_rows(ends_, 2);
    for (std::vector<double>& field : fields_) {
        keep_even_rows(field, columns_);
    }
    stride_ *= 2;
}

void LineHistory::save(StateWriter& state) const {
    if (!is_kept()) {
        return;
    }
    std::vector<std::uint8_t> lines;
    for (std::size_t field = 0; field < names_.size(); ++field) {
        lines.insert(lines.end(), names_[field].begin(), names_[field].end());
        lines.push_back('\n');
        state.write(saved_name(std::to_string(field)), Array::view(fields_[field]), Replicated{});
    }
    state.write(saved_name("names"), Array::view(lines), Replicated{});
    state.write(saved_name("steps"), Array::view(steps_), Replicated{});
    state.write(saved_name("times"), Array::view(times_), Replicated{});
    state.write(saved_name("ends"), Array::view(ends_), Replicated{});
    state.write_value(saved_name("columns"), columns_);
    state.write_value(saved_name("stride"), stride_);
}

void LineHistory::load(StateReader& state) {
    if (!state.has(saved_name("names"))) {
        return;
    }
    const auto text = state.read_replicated<std::uint8_t>(saved_name("names"));
    std::istringstream lines(std::string(text.begin(), text.end()));
    for (std::string name; std::getline(lines, name);) {
        fields_.push_back(state.read_replicated<double>(saved_name(std::to_string(names_.size()))));
        names_.push_back(name);
    }
    steps_ = state.read_replicated<std::int64_t>(saved_name("steps"));
    times_ = state.read_replicated<double>(saved_name("times"));
    ends_ = state.read_replicated<double>(saved_name("ends"));
    columns_ = state.read_value<std::int64_t>(saved_name("columns"));
    stride_ = state.read_value<std::int64_t>(saved_name("stride"));
}

void LineHistory::write_file() const {
    if (!is_kept()) {
        return;
    }
    const std::int64_t rows = std::ssize(steps_);
    const auto from_root = [&](std::int64_t columns) {
        return Block{rows, columns, {0, ranks_.is_root() ? rows : 0}, {0, columns}};
    };
    Hdf5Writer file(path_, ranks_, Hdf5Writer::Protection::plain);
    file.set_attribute("format", history_format);
    file.write("steps", Array::view(steps_), Replicated{});
    file.write("times", Array::view(times_), Replicated{});
    file.write("ends", Array::view(ends_), from_root(2));
    for (std::size_t field = 0; field < names_.size(); ++field) {
        file.write("fields/" + names_[field], Array::view(fields_[field]), from_root(columns_));
    }
    file.finish();
}

}  // namespace morphogen
