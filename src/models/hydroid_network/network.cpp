#include "models/hydroid_network/network.hpp"

namespace morphogen::hydroid_network {

bool Network::are_linked(Node one, Node other) const {
    bool found = false;
    for_each_edge_at(one, [&](Edge, Node far_end, double) { found = found || far_end == other; });
    return found;
}

Node Network::add_node(const Vector3& position) {
    const Node node = node_count();
    positions_.push_back(position);
    first_exit_.push_back(none);
    grid_.add(position, node);
    return node;
}

void Network::add_exit(int exit, Node from, Node to) {
    exits_[exit] = {to, first_exit_[from], norm(position(to) - position(from))};
    first_exit_[from] = exit;
}

void Network::link(Node from, Node to) {
    const Edge edge = edge_count();
    exits_.resize(exits_.size() + 2);
    add_exit(2 * edge, from, to);
    add_exit(2 * edge + 1, to, from);
}

void Network::split(Edge edge, Node middle) {
    const auto [first, last] = ends(edge);
    const int back = 2 * edge + 1;
    int* in_list = &first_exit_[last];
    while (*in_list != back) {
        in_list = &exits_[*in_list].next;
    }
    *in_list = exits_[back].next;

    add_exit(back, middle, first);
    exits_[2 * edge].to = middle;
    exits_[2 * edge].length = exits_[back].length;
    link(middle, last);
}

}  // namespace morphogen::hydroid_network
