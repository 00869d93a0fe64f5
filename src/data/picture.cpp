#include "data/picture.hpp"

#include <fmt/format.h>
#include <libexif/exif-data.h>

#include <array>
#include <cmath>
#include <fstream>
#include <memory>

#include "core/error.hpp"
#include "core/memory.hpp"
#include "data/decoders.hpp"
#include "data/file_bytes.hpp"

namespace morphogen {
namespace {

using namespace std::string_view_literals;

constexpr double most_pixels = 1e8;
constexpr double bytes_per_pixel_while_reading = 16;

struct PictureFormat {
    std::string_view opening;
    Picture (*decode)(const std::filesystem::path&);
};

constexpr std::array picture_formats{
    PictureFormat{"\x89PNG"sv, decode_png}, PictureFormat{"\xFF\xD8\xFF"sv, decode_jpeg},
    PictureFormat{"II*\0"sv, decode_tiff},  PictureFormat{"MM\0*"sv, decode_tiff},
    PictureFormat{"II+\0"sv, decode_tiff},  PictureFormat{"MM\0+"sv, decode_tiff},
};

const PictureFormat* format_of(const std::filesystem::path& path) {
    std::error_code ignored;
    std::string start(4, ' ');
    if (std::filesystem::is_regular_file(path, ignored)) {
        std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start));
    }
    for (const PictureFormat& format : picture_formats) {
        if (start.starts_with(format.opening)) {
            return &format;
        }
    }
    return nullptr;
}

}  // namespace

std::vector<std::string> Picture::warnings() const {
    if (has_transparency) {
        return {"it has transparent parts, which count as black"};
    }
    return {};
}

bool is_picture(const std::filesystem::path& path) {
    return format_of(path) != nullptr;
}

Picture read_picture(const std::filesystem::path& path) {
    if (const PictureFormat* format = format_of(path)) {
        return format->decode(path);
    }
    throw InputError(read_file_bytes(path).empty() ? "it is empty"
                                                   : "it is not a PNG, JPEG or TIFF picture");
}

Picture blank_picture(std::int64_t columns, std::int64_t rows) {
    const double pixels = static_cast<double>(columns) * static_cast<double>(rows);
    if (pixels < 1 || pixels > most_pixels) {
        throw InputError(fmt::format("it has {} x {} pixels, but from 1 to {:.0f} million work",
                                     columns, rows, most_pixels / 1e6));
    }
    require_memory_of_one_rank(bytes_per_pixel_while_reading * pixels, "the picture");
    return {static_cast<int>(columns), static_cast<int>(rows),
            std::vector<std::uint16_t>(columns * rows)};
}

void set_row(Picture& picture, int row, std::span<const std::uint16_t> samples, Channels channels) {
    for (std::size_t column = 0; column < static_cast<std::size_t>(picture.columns); ++column) {
        const auto pixel = samples.subspan(column * channels.count());
        double grey = channels.colours == 1
                          ? pixel[0]
                          : 0.299 * pixel[0] + 0.587 * pixel[1] + 0.114 * pixel[2];
        if (channels.has_alpha && pixel[channels.colours] < Picture::white) {
            picture.has_transparency = true;
            grey *= channels.is_premultiplied ? 1 : 1.0 * pixel[channels.colours] / Picture::white;
        }
        picture.levels[static_cast<std::size_t>(row) * picture.columns + column] =
            static_cast<std::uint16_t>(std::lround(grey));
    }
}

int exif_orientation(std::string_view block) {
    const std::unique_ptr<ExifData, void (*)(ExifData*)> exif(
        exif_data_new_from_data(reinterpret_cast<const unsigned char*>(block.data()), block.size()),
        exif_data_unref);
    const ExifEntry* entry =
        exif ? exif_content_get_entry(exif->ifd[EXIF_IFD_0], EXIF_TAG_ORIENTATION) : nullptr;
    if (entry == nullptr || entry->format != EXIF_FORMAT_SHORT || entry->size < 2) {
        return 1;
    }
    return exif_get_short(entry->data, exif_data_get_byte_order(exif.get()));
}

Picture upright(Picture stored, int orientation) {
    if (orientation < 2 || orientation > 8) {
        return stored;
    }
    const bool swaps_axes = orientation >= 5;
    const bool starts_at_right = orientation % 4 >= 2;
    const bool starts_at_bottom = orientation % 4 == 3 || orientation % 4 == 0;
    Picture shown = stored;
    if (swaps_axes) {
        std::swap(shown.columns, shown.rows);
    }
    auto level = shown.levels.begin();
    for (int row = 0; row < shown.rows; ++row) {
        for (int column = 0; column < shown.columns; ++column) {
            const int across = starts_at_right ? shown.columns - 1 - column : column;
            const int down = starts_at_bottom ? shown.rows - 1 - row : row;
            *level++ = swaps_axes ? stored.level(down, across) : stored.level(across, down);
        }
    }
    return shown;
}

void refuse_damaged(std::string_view format, std::string_view cause) {
    throw InputError(fmt::format("this {} picture is damaged or cut short ({})", format, cause));
}

}  // namespace morphogen
