#pragma once

#include <cmath>
#include <cstdint>
#include <unordered_map>
#include <vector>

#include "core/vector3.hpp"

namespace morphogen::hydroid_network {

/// Items in the plane, sorted into squares so that those near a point are quickly found.
template <class Item>
class Grid {
public:
    /// It is fastest if `side` is about as wide as a search.
    explicit Grid(double side) : side_(side) {}

    void add(const Vector3& position, const Item& item) {
        squares_[key_of(square_at(position.x), square_at(position.y))].push_back({position, item});
    }

    /// The items within `radius` of `centre`, in a straight line.
    std::vector<Item> near(const Vector3& centre, double radius) const {
        std::vector<Item> found;
        for_each_square(squares_, centre, radius, [&](const std::vector<Entry>& square) {
            for (const Entry& entry : square) {
                if (squared(entry.position - centre) <= radius * radius) {
                    found.push_back(entry.item);
                }
            }
        });
        return found;
    }

    /// Moves those items to the end of `taken`.
    void take_near(const Vector3& centre, double radius, std::vector<Item>& taken) {
        for_each_square(squares_, centre, radius, [&](std::vector<Entry>& square) {
            std::erase_if(square, [&](const Entry& entry) {
                const bool is_near = squared(entry.position - centre) <= radius * radius;
                if (is_near) {
                    taken.push_back(entry.item);
                }
                return is_near;
            });
        });
    }

    /// In no particular order.
    std::vector<Item> all() const {
        std::vector<Item> items;
        for (const auto& [key, square] : squares_) {
            for (const Entry& entry : square) {
                items.push_back(entry.item);
            }
        }
        return items;
    }

private:
    struct Entry {
        Vector3 position;
        Item item;
    };

    std::int64_t square_at(double coordinate) const {
        return static_cast<std::int64_t>(std::floor(coordinate / side_));
    }
    static std::int64_t key_of(std::int64_t column, std::int64_t row) {
        return row * (std::int64_t{1} << 32) + column;
    }

    template <class Squares, class Visit>
    void for_each_square(Squares& squares, const Vector3& centre, double radius,
                         Visit visit) const {
        for (auto y = square_at(centre.y - radius); y <= square_at(centre.y + radius); ++y) {
            for (auto x = square_at(centre.x - radius); x <= square_at(centre.x + radius); ++x) {
                if (const auto square = squares.find(key_of(x, y)); square != squares.end()) {
                    visit(square->second);
                }
            }
        }
    }

    double side_;
    std::unordered_map<std::int64_t, std::vector<Entry>> squares_;
};

}  // namespace morphogen::hydroid_network
