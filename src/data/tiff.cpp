#include <fmt/format.h>
#include <tiffio.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <memory>

#include "core/error.hpp"
#include "core/memory.hpp"
#include "data/decoders.hpp"

namespace morphogen {
namespace {

/// The library has one handler of errors for the whole program.
std::array<char, 256> last_tiff_error{};

void note_tiff_error(const char* /*module*/, const char* format, va_list arguments) {
    std::vsnprintf(last_tiff_error.data(), last_tiff_error.size(), format, arguments);
}

void require_sound(bool succeeded) {
    if (!succeeded) {
        refuse_damaged("TIFF", last_tiff_error.data());
    }
}

template <class Number = std::uint16_t>
Number tag_of(TIFF* tiff, std::uint32_t tag) {
    Number value = 0;
    TIFFGetFieldDefaulted(tiff, tag, &value);
    return value;
}

/// Smaller copies of the first picture, for previews, do not count.
void require_one_picture(TIFF* tiff) {
    while (TIFFReadDirectory(tiff) != 0) {
        if ((tag_of<std::uint32_t>(tiff, TIFFTAG_SUBFILETYPE) & FILETYPE_REDUCEDIMAGE) == 0) {
            throw InputError("it is a stack of several pictures; save the one that you want alone");
        }
    }
    require_sound(last_tiff_error[0] == '\0' && TIFFSetDirectory(tiff, 0) != 0);
}

Channels channels_of(TIFF* tiff) {
    std::uint16_t extras = 0;
    const std::uint16_t* kinds = nullptr;
    TIFFGetFieldDefaulted(tiff, TIFFTAG_EXTRASAMPLES, &extras, &kinds);
    const int kind = extras > 0 ? kinds[0] : EXTRASAMPLE_UNSPECIFIED;
    const Channels channels{tag_of(tiff, TIFFTAG_PHOTOMETRIC) == PHOTOMETRIC_RGB ? 3 : 1,
                            kind != EXTRASAMPLE_UNSPECIFIED, kind == EXTRASAMPLE_ASSOCALPHA};
    if (const int stored = tag_of(tiff, TIFFTAG_SAMPLESPERPIXEL); stored != channels.count()) {
        throw InputError(fmt::format(
            "it has {} channels, which are not grey or colour; save the one that you want alone",
            stored));
    }
    return channels;
}

/// Reads grey or RGB samples of 8 or 16 bits, which are stored in strips or tiles.
class SampleReader {
public:
    SampleReader(TIFF* tiff, const Picture& picture, int channels)
        : tiff_(tiff),
          columns_(picture.columns),
          rows_(picture.rows),
          channels_(channels),
          planes_(tag_of(tiff, TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE ? channels : 1),
          bytes_per_sample_(tag_of(tiff, TIFFTAG_BITSPERSAMPLE) / 8),
          is_tiled_(TIFFIsTiled(tiff) != 0),
          block_columns_(is_tiled_ ? tag_of<std::uint32_t>(tiff, TIFFTAG_TILEWIDTH) : columns_),
          block_rows_(
              tag_of<std::uint32_t>(tiff, is_tiled_ ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP)) {}

    std::vector<std::uint16_t> read() && {
        const tmsize_t size = is_tiled_ ? TIFFTileSize(tiff_) : TIFFStripSize(tiff_);
        require_sound(size > 0 && block_columns_ > 0 && block_rows_ > 0);
        require_memory_of_one_rank(2 * static_cast<double>(size), "a tile of the picture");
        block_.resize(size);
        samples_.resize(columns_ * rows_ * channels_);
        for (std::size_t plane = 0; plane < planes_; ++plane) {
            for (std::size_t top = 0; top < rows_; top += block_rows_) {
                for (std::size_t left = 0; left < columns_; left += block_columns_) {
                    read_block(left, top, plane);
                }
            }
        }
        return std::move(samples_);
    }

private:
    void read_block(std::size_t left, std::size_t top, std::size_t plane) {
        const tmsize_t size = is_tiled_
                                  ? TIFFReadTile(tiff_, block_.data(), left, top, 0, plane)
                                  : TIFFReadEncodedStrip(tiff_, TIFFComputeStrip(tiff_, top, plane),
                                                         block_.data(), std::ssize(block_));
        const std::size_t per_pixel = channels_ / planes_;
        const std::size_t rows = std::min(block_rows_, rows_ - top);
        const std::size_t count = std::min(block_columns_, columns_ - left) * per_pixel;
        const std::size_t row_length = block_columns_ * per_pixel;
        require_sound(size >= static_cast<tmsize_t>(rows * row_length * bytes_per_sample_));
        for (std::size_t row = 0; row < rows; ++row) {
            const std::size_t first = ((top + row) * columns_ + left) * channels_ + plane;
            for (std::size_t at = 0; at < count; ++at) {
                samples_[first + at * planes_] = sample_at(row * row_length + at);
            }
        }
    }

    std::uint16_t sample_at(std::size_t index) const {
        if (bytes_per_sample_ == 1) {
            return widened(block_[index]);
        }
        std::uint16_t sample = 0;
        std::memcpy(&sample, &block_[2 * index], 2);
        return sample;
    }

    TIFF* tiff_;
    std::size_t columns_, rows_, channels_, planes_, bytes_per_sample_;
    bool is_tiled_;
    std::size_t block_columns_, block_rows_;
    std::vector<std::uint8_t> block_;
    std::vector<std::uint16_t> samples_;
};

void read_at_full_depth(TIFF* tiff, Picture& picture) {
    const Channels channels = channels_of(tiff);
    std::vector<std::uint16_t> samples = SampleReader(tiff, picture, channels.count()).read();
    if (tag_of(tiff, TIFFTAG_PHOTOMETRIC) == PHOTOMETRIC_MINISWHITE) {
        for (std::size_t at = 0; at < samples.size(); at += channels.count()) {
            samples[at] = Picture::white - samples[at];
        }
    }
    const std::size_t row_length = samples.size() / picture.rows;
    for (int row = 0; row < picture.rows; ++row) {
        set_row(picture, row, std::span(samples).subspan(row * row_length), channels);
    }
}

/// The library turns palettes, single bits and other colour spaces into 8-bit RGB.
void read_as_rgb(TIFF* tiff, Picture& picture) {
    std::array<char, 1024> obstacle{};
    if (TIFFRGBAImageOK(tiff, obstacle.data()) == 0) {
        throw InputError(
            fmt::format("this kind of TIFF cannot be read ({}); save it as PNG", obstacle.data()));
    }
    std::vector<std::uint32_t> pixels(picture.levels.size());
    // Asking for the file's own orientation keeps the rows as they are stored.
    require_sound(TIFFReadRGBAImageOriented(tiff, picture.columns, picture.rows, pixels.data(),
                                            tag_of(tiff, TIFFTAG_ORIENTATION), 1) != 0);
    for (int row = 0; row < picture.rows; ++row) {
        std::vector<std::uint16_t> samples;
        for (const std::uint32_t pixel :
             std::span(pixels).subspan(std::size_t{1} * row * picture.columns, picture.columns)) {
            samples.insert(samples.end(), {widened(TIFFGetR(pixel)), widened(TIFFGetG(pixel)),
                                           widened(TIFFGetB(pixel)), widened(TIFFGetA(pixel))});
        }
        set_row(picture, row, samples, {.colours = 3, .has_alpha = true, .is_premultiplied = true});
    }
}

}  // namespace

Picture decode_tiff(const std::filesystem::path& path) {
    TIFFSetErrorHandler(note_tiff_error);
    TIFFSetWarningHandler(nullptr);  // microscopes add many tags of their own
    const std::unique_ptr<TIFF, void (*)(TIFF*)> file(TIFFOpen(path.c_str(), "rm"), TIFFClose);
    TIFF* tiff = file.get();
    require_sound(tiff != nullptr);
    last_tiff_error = {};
    require_one_picture(tiff);

    const int bits = tag_of(tiff, TIFFTAG_BITSPERSAMPLE);
    if (bits > 16 || tag_of(tiff, TIFFTAG_SAMPLEFORMAT) != SAMPLEFORMAT_UINT) {
        throw InputError(
            "its pixels are signed, floating-point or 32-bit numbers, which do not say what is "
            "white; save it with 8 or 16 bits");
    }
    Picture picture = blank_picture(tag_of<std::uint32_t>(tiff, TIFFTAG_IMAGEWIDTH),
                                    tag_of<std::uint32_t>(tiff, TIFFTAG_IMAGELENGTH));
    const bool is_grey_or_rgb = tag_of(tiff, TIFFTAG_PHOTOMETRIC) <= PHOTOMETRIC_RGB;
    is_grey_or_rgb && (bits == 8 || bits == 16) ? read_at_full_depth(tiff, picture)
                                                : read_as_rgb(tiff, picture);
    return upright(std::move(picture), tag_of(tiff, TIFFTAG_ORIENTATION));
}

}  // namespace morphogen
