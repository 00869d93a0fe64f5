#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <string_view>

#include "core/error.hpp"

namespace morphogen {

/// Takes numbers from the front of a binary file's bytes.
class BinaryNumbers {
public:
    explicit BinaryNumbers(std::string_view bytes, std::endian order = std::endian::little)
        : unread_(bytes), order_(order) {}

    template <class Number>
    Number take() {
        std::array<char, sizeof(Number)> bytes{};
        if (unread_.copy(bytes.data(), bytes.size()) < bytes.size()) {
            throw InputError("it is cut short");
        }
        unread_.remove_prefix(bytes.size());
        if (order_ != std::endian::native) {
            std::ranges::reverse(bytes);
        }
        return std::bit_cast<Number>(bytes);
    }

    std::string_view unread() const { return unread_; }

private:
    std::string_view unread_;
    std::endian order_;
};

}  // namespace morphogen
