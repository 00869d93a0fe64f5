#include "measure/pattern/canvas.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace morphogen::patterns {

Canvas::Canvas(Communicator ranks, int own_nodes, std::span<const std::int64_t> ghosts)
    : shares_(own_nodes),
      ranks_(std::move(ranks)),
      ghosts_(static_cast<int>(ghosts.size())),
      first_number_(ranks_.sum_before(own_nodes)),
      ghosts_from_(ranks_.size()) {
    const auto firsts = ranks_.gather_to_all<std::int64_t>({first_number_});
    std::vector<std::vector<int>> requests(ranks_.size());
    for (int ghost = 0; ghost < ghosts_; ++ghost) {
        const auto owner = std::ranges::upper_bound(firsts, ghosts[ghost]) - firsts.begin() - 1;
        requests[owner].push_back(static_cast<int>(ghosts[ghost] - firsts[owner]));
        ghosts_from_[owner].push_back(own_nodes + ghost);
    }
    nodes_wanted_ = ranks_.exchange(requests);
}

void Canvas::update_ghosts(Shades& shades) const {
    if (ranks_.size() == 1 && ghosts_ == 0) {
        return;
    }
    std::vector<Shades> outgoing(ranks_.size());
    for (int rank = 0; rank < ranks_.size(); ++rank) {
        for (const int node : nodes_wanted_[rank]) {
            outgoing[rank].push_back(shades[node]);
        }
    }
    const std::vector<Shades> incoming = ranks_.exchange(outgoing);
    for (int rank = 0; rank < ranks_.size(); ++rank) {
        for (std::size_t index = 0; index < incoming[rank].size(); ++index) {
            shades[ghosts_from_[rank][index]] = incoming[rank][index];
        }
    }
}

std::array<double, 2> Canvas::range(const Shades& shades) const {
    double lowest = INFINITY;
    double highest = -lowest;
    for (int node = 0; node < own_nodes(); ++node) {
        lowest = std::min(lowest, shades[node]);
        highest = std::max(highest, shades[node]);
    }
    return {ranks_.min(lowest), ranks_.max(highest)};
}

}  // namespace morphogen::patterns
