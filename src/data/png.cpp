#include <png.h>

#include <cstring>

#include "data/decoders.hpp"
#include "data/file_bytes.hpp"

namespace morphogen {
namespace {

class PngReader {
public:
    explicit PngReader(std::string_view bytes)
        : unread_(bytes),
          png_(png_create_read_struct(PNG_LIBPNG_VER_STRING, this, fail, ignore)),
          info_(png_create_info_struct(png_)) {}
    PngReader(const PngReader&) = delete;
    PngReader& operator=(const PngReader&) = delete;
    ~PngReader() { png_destroy_read_struct(&png_, &info_, nullptr); }

    Picture read() {
        call([&] {
            png_set_read_fn(png_, this, take_bytes);
            png_read_info(png_, info_);
        });
        Picture picture =
            blank_picture(png_get_image_width(png_, info_), png_get_image_height(png_, info_));
        call([&] {
            png_set_expand_16(png_);  // also palettes, single bits and transparent colours
            png_set_interlace_handling(png_);
            png_read_update_info(png_, info_);
        });
        read_pixels(picture);
        return upright(std::move(picture), orientation());
    }

private:
    void read_pixels(Picture& picture) {
        const std::size_t row_bytes = png_get_rowbytes(png_, info_);
        std::vector<png_byte> bytes(row_bytes * picture.rows);
        std::vector<png_bytep> rows(picture.rows);
        for (int row = 0; row < picture.rows; ++row) {
            rows[row] = &bytes[row * row_bytes];
        }
        call([&] {
            png_read_image(png_, rows.data());
            png_read_end(png_, info_);
        });
        const int count = png_get_channels(png_, info_);
        std::vector<std::uint16_t> samples(row_bytes / 2);
        for (int row = 0; row < picture.rows; ++row) {
            for (std::size_t at = 0; at < samples.size(); ++at) {
                samples[at] = 256 * rows[row][2 * at] + rows[row][2 * at + 1];
            }
            set_row(picture, row, samples, {count < 3 ? 1 : 3, count % 2 == 0});
        }
    }

    int orientation() const {
        png_uint_32 size = 0;
        png_bytep exif = nullptr;
        if (png_get_eXIf_1(png_, info_, &size, &exif) == 0) {
            return 1;
        }
        return exif_orientation(std::string("Exif\0\0", 6) + std::string(exif, exif + size));
    }

    template <class Calls>
    void call(const Calls& calls) {
        if (!finishes(landing_, calls)) {
            refuse_damaged("PNG", error_);
        }
    }

    static void take_bytes(png_structp png, png_bytep target, std::size_t count) {
        std::string_view& unread = static_cast<PngReader*>(png_get_io_ptr(png))->unread_;
        if (count > unread.size()) {
            png_error(png, "it ends too soon");
        }
        std::memcpy(target, unread.data(), count);
        unread.remove_prefix(count);
    }

    static void fail(png_structp png, png_const_charp message) {
        auto* reader = static_cast<PngReader*>(png_get_error_ptr(png));
        reader->error_ = message;
        std::longjmp(reader->landing_, 1);
    }

    /// Warnings are about colour profiles and comments, which are not used.
    static void ignore(png_structp /*png*/, png_const_charp /*message*/) {}

    std::string_view unread_;
    std::string error_;
    std::jmp_buf landing_{};
    png_structp png_;
    png_infop info_;
};

}  // namespace

Picture decode_png(const std::filesystem::path& path) {
    return PngReader(read_file_bytes(path)).read();
}

}  // namespace morphogen
