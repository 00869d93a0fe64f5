#pragma once

// What the readers of the picture formats share.

#include <csetjmp>
#include <span>
#include <string_view>

#include "data/picture.hpp"

namespace morphogen {

Picture decode_png(const std::filesystem::path& path);
Picture decode_jpeg(const std::filesystem::path& path);
Picture decode_tiff(const std::filesystem::path& path);

/// All black. It refuses a size that is too large, so call it before allocating anything else.
Picture blank_picture(std::int64_t columns, std::int64_t rows);

/// What is stored for each pixel: grey, or red, green and blue; and then perhaps opacity.
struct Channels {
    int colours = 1;
    bool has_alpha = false;
    bool is_premultiplied = false;  ///< the colours are already dimmed by the opacity

    int count() const { return colours + (has_alpha ? 1 : 0); }
};

/// Turns 16-bit samples into the grey of one row, laid over black.
void set_row(Picture& picture, int row, std::span<const std::uint16_t> samples, Channels channels);

/// The 16-bit sample that is as bright as this 8-bit one.
constexpr std::uint16_t widened(std::uint8_t sample) {
    return sample * 257;
}

/// The orientation, from 1 to 8, in a block that starts with "Exif"; 1 if it has none.
int exif_orientation(std::string_view block);

/// Turns and mirrors a picture as an orientation of Exif or TIFF asks.
Picture upright(Picture stored, int orientation);

[[noreturn]] void refuse_damaged(std::string_view format, std::string_view cause);

/// Runs calls to a C library that reports an error by jumping to `landing`, and says whether they
/// finished. A jump skips destructors, so `calls` must make no object that has one.
template <class Calls>
bool finishes(std::jmp_buf& landing, const Calls& calls) {
    if (setjmp(landing) != 0) {
        return false;
    }
    calls();
    return true;
}

}  // namespace morphogen
