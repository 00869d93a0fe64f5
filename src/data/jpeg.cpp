#include <algorithm>
#include <array>
#include <cstdio>

// These need <cstdio> before them, and the second needs the first.
// clang-format off
#include <jpeglib.h>
#include <jerror.h>
// clang-format on

#include "core/error.hpp"
#include "data/decoders.hpp"
#include "data/file_bytes.hpp"

namespace morphogen {
namespace {

class JpegReader {
public:
    JpegReader() {
        jpeg_.err = jpeg_std_error(&errors_);
        jpeg_.client_data = this;
        errors_.error_exit = fail;
        errors_.emit_message = judge_message;
    }
    JpegReader(const JpegReader&) = delete;
    JpegReader& operator=(const JpegReader&) = delete;
    ~JpegReader() { jpeg_destroy_decompress(&jpeg_); }

    Picture read(std::string_view bytes) {
        call([&] {
            jpeg_create_decompress(&jpeg_);
            jpeg_mem_src(&jpeg_, reinterpret_cast<const unsigned char*>(bytes.data()),
                         bytes.size());
            jpeg_save_markers(&jpeg_, JPEG_APP0 + 1, 0xFFFF);
            jpeg_read_header(&jpeg_, TRUE);
        });
        if (jpeg_.out_color_space != JCS_GRAYSCALE && jpeg_.out_color_space != JCS_RGB) {
            throw InputError("its colours are those of printing inks; save it as RGB or grey");
        }
        Picture picture = blank_picture(jpeg_.image_width, jpeg_.image_height);
        const int turn = orientation();  // the markers are freed with the last row
        read_pixels(picture);
        return upright(std::move(picture), turn);
    }

private:
    void read_pixels(Picture& picture) {
        call([&] { jpeg_start_decompress(&jpeg_); });
        std::vector<JSAMPLE> line(std::size_t{1} * picture.columns * jpeg_.output_components);
        std::vector<std::uint16_t> samples(line.size());
        for (int row = 0; row < picture.rows; ++row) {
            JSAMPROW start = line.data();
            call([&] { jpeg_read_scanlines(&jpeg_, &start, 1); });
            std::ranges::transform(line, samples.begin(), widened);
            set_row(picture, row, samples, {jpeg_.output_components});
        }
        call([&] { jpeg_finish_decompress(&jpeg_); });
    }

    int orientation() const {
        for (const auto* marker = jpeg_.marker_list; marker != nullptr; marker = marker->next) {
            const std::string block(marker->data, marker->data + marker->data_length);
            if (block.starts_with("Exif")) {
                return exif_orientation(block);
            }
        }
        return 1;
    }

    template <class Calls>
    void call(const Calls& calls) {
        if (!finishes(landing_, calls)) {
            refuse_damaged("JPEG", error_.data());
        }
    }

    static void fail(j_common_ptr jpeg) {
        auto* reader = static_cast<JpegReader*>(jpeg->client_data);
        jpeg->err->format_message(jpeg, reader->error_.data());
        std::longjmp(reader->landing_, 1);
    }

    /// The library only warns of missing or corrupt data, and would paint them grey.
    static void judge_message(j_common_ptr jpeg, int level) {
        if (level < 0 && jpeg->err->msg_code != JWRN_JFIF_MAJOR) {
            fail(jpeg);
        }
    }

    jpeg_decompress_struct jpeg_{};
    jpeg_error_mgr errors_{};
    std::array<char, JMSG_LENGTH_MAX> error_{};
    std::jmp_buf landing_{};
};

}  // namespace

Picture decode_jpeg(const std::filesystem::path& path) {
    return JpegReader().read(read_file_bytes(path));
}

}  // namespace morphogen
