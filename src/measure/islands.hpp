#pragma once

#include <numeric>
#include <vector>

namespace morphogen {

/// Members that merge into groups (union-find). Each group is known by one member, its summit.
class Islands {
public:
    explicit Islands(std::size_t count) : parents_(count) {
        std::iota(parents_.begin(), parents_.end(), 0);
    }

    int summit_of(int member) {
        while (parents_[member] != member) {
            member = parents_[member] = parents_[parents_[member]];
        }
        return member;
    }
    void merge(int lower_summit, int higher_summit) { parents_[lower_summit] = higher_summit; }

private:
    std::vector<int> parents_;
};

}  // namespace morphogen
