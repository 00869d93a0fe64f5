#include "core/text_file.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <optional>
#include <system_error>

#include "core/error.hpp"

namespace morphogen {
namespace {

constexpr std::size_t largest_file_bytes = std::size_t{16} << 20U;

std::optional<std::string> to_utf8(std::string bytes, const char* encoding) {
    const std::unique_ptr<void, int (*)(iconv_t)> converter(iconv_open("UTF-8", encoding),
                                                            iconv_close);
    std::string text(2 * bytes.size(), '\0');
    char* source = bytes.data();
    char* target = text.data();
    std::size_t source_left = bytes.size();
    std::size_t target_left = text.size();
    iconv(converter.get(), &source, &source_left, &target, &target_left);
    if (source_left != 0) {
        return std::nullopt;
    }
    text.resize(text.size() - target_left);
    return text;
}

/// Without a mark, wide encodings show in the zero bytes of the first character, which is ASCII.
const char* detect_encoding(std::string_view bytes) {
    const auto zero_at = [&](std::size_t at) { return at < bytes.size() && bytes[at] == '\0'; };
    if (zero_at(0) && zero_at(1)) {
        return "UTF-32BE";
    }
    if (zero_at(2) && zero_at(3)) {
        return "UTF-32LE";
    }
    if (bytes.starts_with("\xFE\xFF") || zero_at(0)) {
        return "UTF-16BE";
    }
    if (bytes.starts_with("\xFF\xFE") || zero_at(1)) {
        return "UTF-16LE";
    }
    return nullptr;
}

void replace_all(std::string& text, std::string_view from, std::string_view to) {
    std::string result;
    std::size_t done = 0;
    for (auto at = text.find(from); at != std::string::npos; at = text.find(from, done)) {
        result.append(text, done, at - done).append(to);
        done = at + from.size();
    }
    text = result.append(text, done);
}

}  // namespace

std::string decode_text(const std::string& bytes, const std::string& name) {
    constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
    constexpr std::string_view no_break_space = "\xC2\xA0";
    constexpr std::string_view dos_end_of_file = "\x1A";

    const char* wide_encoding = detect_encoding(bytes);
    auto text = to_utf8(bytes, wide_encoding != nullptr ? wide_encoding : "UTF-8");
    if (!text && wide_encoding == nullptr) {
        text = to_utf8(bytes.substr(bytes.starts_with(byte_order_mark) ? 3 : 0), "ISO-8859-1");
    }
    if (!text || text->find('\0') != std::string::npos) {
        throw InputError(fmt::format("{}: not a text file, or cut short; save it as UTF-8", name));
    }
    replace_all(*text, byte_order_mark, "");
    replace_all(*text, dos_end_of_file, "");
    replace_all(*text, no_break_space, " ");
    replace_all(*text, "\r\n", "\n");
    replace_all(*text, "\r", "\n");
    return *text;
}

std::string read_text_file(const std::filesystem::path& path) {
    const auto unreadable = [&] {
        return InputError(fmt::format("{}: cannot read it: {}", path.string(),
                                      std::generic_category().message(errno)));
    };
    const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"),
                                                               std::fclose);
    if (!file) {
        throw unreadable();
    }
    std::string bytes;
    std::array<char, 4096> buffer{};
    while (const std::size_t count = std::fread(buffer.data(), 1, buffer.size(), file.get())) {
        bytes.append(buffer.data(), count);
        if (bytes.size() > largest_file_bytes) {
            throw InputError(fmt::format("{}: over 16 MB, too large for an input", path.string()));
        }
    }
    if (std::ferror(file.get()) != 0) {
        throw unreadable();
    }
    return decode_text(bytes, path.string());
}

}  // namespace morphogen
