#include "measure/box_counting.hpp"

#include <limits>

#include "measure/growth_factor.hpp"

namespace morphogen {

std::size_t BoxCounter::Hash::operator()(const Box& box) const noexcept {
    std::uint64_t hash = 0;
    for (const std::int64_t index : box) {
        hash = (hash + static_cast<std::uint64_t>(index)) * 0x9e3779b97f4a7c15U;
        hash ^= hash >> 32U;
    }
    return hash;
}

void BoxCounter::add(const Vector3& from, const Vector3& to) {
    const Vector3 start = from / side_;
    const Vector3 end = to / side_;
    const auto box_of = [](const Vector3& point) {
        const auto index = [](double place) {
            return static_cast<std::int64_t>(std::floor(place));
        };
        return Box{index(point.x), index(point.y), index(point.z)};
    };
    const Box last = box_of(end);
    Box box = box_of(start);
    boxes_.insert(box);
    while (box != last) {
        // Leave by the wall that the line meets first.
        int exit = 0;
        double soonest = std::numeric_limits<double>::infinity();
        for (int axis = 0; axis < 3; ++axis) {
            if (box[axis] != last[axis]) {
                const auto wall = static_cast<double>(box[axis] + (last[axis] > box[axis] ? 1 : 0));
                const double when = (wall - start[axis]) / (end - start)[axis];
                if (when < soonest) {
                    soonest = when;
                    exit = axis;
                }
            }
        }
        box[exit] += last[exit] > box[exit] ? 1 : -1;
        boxes_.insert(box);
    }
}

std::vector<double> BoxCounter::counts(int sizes, View view, const Communicator& ranks) const {
    std::vector<double> result;
    Boxes mine;
    for (int size = 0; size < sizes; ++size) {
        // Each box has one rank that counts it, however many have seen it.
        const int halvings = size == 0 ? 0 : 1;
        std::vector<std::vector<Box>> outgoing(ranks.size());
        for (const auto& [x, y, z] : size == 0 ? boxes_ : mine) {
            const Box box{x >> halvings, y >> halvings, view == View::along_z ? 0 : z >> halvings};
            outgoing[Hash()(box) % outgoing.size()].push_back(box);
        }
        mine.clear();
        for (const std::vector<Box>& received : ranks.exchange(outgoing)) {
            mine.insert(received.begin(), received.end());
        }
        result.push_back(ranks.sum(static_cast<double>(mine.size())));
    }
    return result;
}

double BoxCounter::dimension(int sizes, View view, const Communicator& ranks) const {
    return std::log2(1 / growth_factor(counts(sizes, view, ranks)));
}

}  // namespace morphogen
