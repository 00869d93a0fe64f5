#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <type_traits>
#include <vector>

namespace morphogen {

enum class ElementType { uint8, int32, int64, float64 };

template <class T>
constexpr ElementType element_type_of() {
    if constexpr (std::is_same_v<T, std::uint8_t>) {
        return ElementType::uint8;
    } else if constexpr (std::is_same_v<T, std::int32_t>) {
        return ElementType::int32;
    } else if constexpr (std::is_same_v<T, std::int64_t>) {
        return ElementType::int64;
    } else {
        static_assert(std::is_same_v<T, double>, "arrays hold uint8_t, int32_t, int64_t or double");
        return ElementType::float64;
    }
}

constexpr std::size_t bytes_per_element(ElementType type) {
    if (type == ElementType::uint8) {
        return 1;
    }
    return type == ElementType::int32 ? 4 : 8;
}

/// Numbers that a model shows to the outside: a view of its own storage, or a vector it gives away.
class Array {
public:
    Array() = default;

    template <class T>
    static Array view(std::span<const T> values) {
        return {element_type_of<T>(), std::as_bytes(values), nullptr};
    }
    template <class T>
    static Array view(const std::vector<T>& values) {
        return view(std::span(values));
    }
    template <class T>
    static Array own(std::vector<T> values) {
        auto kept = std::make_shared<const std::vector<T>>(std::move(values));
        return {element_type_of<T>(), std::as_bytes(std::span(*kept)), kept};
    }

    ElementType type() const { return type_; }
    std::span<const std::byte> bytes() const { return bytes_; }
    std::size_t size() const { return bytes_.size() / bytes_per_element(type_); }

    /// The elements; T must be their type.
    template <class T>
    std::span<const T> as() const {
        return {reinterpret_cast<const T*>(bytes_.data()), bytes_.size() / sizeof(T)};
    }

private:
    Array(ElementType type, std::span<const std::byte> bytes, std::shared_ptr<const void> kept)
        : type_(type), bytes_(bytes), kept_(std::move(kept)) {}

    ElementType type_ = ElementType::float64;
    std::span<const std::byte> bytes_;
    std::shared_ptr<const void> kept_;
};

}  // namespace morphogen
