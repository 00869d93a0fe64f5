#include "data/data_field.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "core/error.hpp"
#include "core/memory.hpp"
#include "core/random.hpp"
#include "data/file_bytes.hpp"

namespace morphogen {
namespace {

/// Pixels along one axis that a window covers equally, and their share of the window.
struct PixelRun {
    IndexRange pixels;
    double share = 0;
};

/// The first pixel under a window, those that it covers wholly, and the last. `start` and `length`
/// place the picture's `count` pixels on the axis; a negative length counts them backwards.
std::array<PixelRun, 3> runs_under(double centre, double width, double start, double length,
                                   int count) {
    if (length == 0) {
        return {PixelRun{{0, count}, 1}};
    }
    const double middle = (centre - start) / length * count;
    const double reach = width / 2 / std::abs(length) * count;
    const double from = std::clamp<double>(middle - reach, 0, count);
    const double to = std::clamp<double>(middle + reach, 0, count);
    const int first = std::min(static_cast<int>(from), count - 1);
    const int last = std::min(static_cast<int>(to), count - 1);
    if (first == last) {
        return {PixelRun{{first, first + 1}, 1}};
    }
    return {PixelRun{{first, first + 1}, (first + 1 - from) / (to - from)},
            PixelRun{{first + 1, last}, (last - first - 1) / (to - from)},
            PixelRun{{last, last + 1}, (to - last) / (to - from)}};
}

std::int64_t digest_of(const Picture& picture, const Profile& profile) {
    const Purpose purpose("data");
    std::uint64_t digest = picture.columns;
    for (const std::uint16_t level : picture.levels) {
        digest = Random(digest, purpose, level).bits();
    }
    for (const auto [x, value] : profile.samples) {
        digest = Random(digest, purpose, std::bit_cast<std::uint64_t>(x),
                        std::bit_cast<std::uint64_t>(value))
                     .bits();
    }
    return static_cast<std::int64_t>(digest);
}

}  // namespace

DataField::DataField(const std::filesystem::path& file, const std::string& origin,
                     const Communicator& ranks) {
    const std::string source = fmt::format("{}: {}", origin, file.string());
    Picture picture;
    ranks.on_root([&] {
        try {
            if (is_picture(file)) {
                picture = read_picture(file);
            } else {
                profile_ = parse_profile(read_file_bytes(file));
            }
        } catch (const InputError& error) {
            throw InputError(fmt::format("{}: {}", source, error.what()));
        }
        fingerprint_ = digest_of(picture, profile_);
    });
    ranks.broadcast(fingerprint_);
    ranks.broadcast(picture.columns);
    ranks.broadcast(picture.rows);
    ranks.broadcast(picture.has_transparency);
    constexpr double bytes_per_pixel = sizeof(std::int64_t) + sizeof(std::uint16_t);
    require_memory(bytes_per_pixel * picture.columns * picture.rows * ranks.size(), ranks, source);
    picture.levels = ranks.gather_to_all(picture.levels);
    profile_.samples = ranks.gather_to_all(profile_.samples);
    sum_up(picture);
    for (const std::string& warning : picture.warnings()) {
        warnings_.push_back(fmt::format("{}: {}", source, warning));
    }
}

void DataField::sum_up(const Picture& picture) {
    columns_ = picture.columns;
    rows_ = picture.rows;
    const std::size_t stride = columns_ + 1;
    sums_.assign(stride * (rows_ + 1), 0);
    for (int row = 0; row < rows_; ++row) {
        std::int64_t in_row = 0;
        for (int column = 0; column < columns_; ++column) {
            in_row += picture.level(column, row);
            sums_[(row + 1) * stride + column + 1] = sums_[row * stride + column + 1] + in_row;
        }
    }
}

/// The sums are whole numbers, so a black part is exactly 0 however bright the rest is.
double DataField::mean_of(IndexRange columns, IndexRange rows) const {
    const auto above = [&](std::int64_t row) {
        const std::int64_t start = row * (columns_ + 1);
        return sums_[start + columns.end] - sums_[start + columns.begin];
    };
    return static_cast<double>(above(rows.end) - above(rows.begin)) /
           static_cast<double>(columns.size() * rows.size() * Picture::white);
}

double DataField::mean_near(const Vector3& point, double width, const Vector3& low,
                            const Vector3& high) const {
    if (!profile_.samples.empty()) {
        return profile_.at(point.x);
    }
    double mean = 0;
    const auto down = runs_under(point.y, width, high.y, low.y - high.y, rows_);
    for (const PixelRun& columns : runs_under(point.x, width, low.x, high.x - low.x, columns_)) {
        for (const PixelRun& rows : down) {
            if (columns.share > 0 && rows.share > 0) {
                mean += columns.share * rows.share * mean_of(columns.pixels, rows.pixels);
            }
        }
    }
    return std::min(mean, 1.0);  // the shares may add up to a rounding error more
}

}  // namespace morphogen
