#include "models/hydroid_network/contact.hpp"

#include <algorithm>
#include <optional>

namespace morphogen::hydroid_network {
namespace {

using With = Contact::With;

/// Every node stays this far from all edges but its own. That is far more than rounding, so the
/// side of an edge on which a node lies is never in doubt.
constexpr double clearance = 1e-9;

struct Ray {
    Vector3 start;
    Vector3 direction;

    double ahead(const Vector3& point) const { return dot(direction, point - start); }
    double to_the_left(const Vector3& point) const { return cross(direction, point - start).z; }

    /// Where its line cuts the piece between two points, if they lie on opposite sides.
    std::optional<Vector3> cut(const Vector3& one, const Vector3& other) const {
        const double first = to_the_left(one);
        const double second = to_the_left(other);
        if (std::min(first, second) > -clearance / 2 || std::max(first, second) < clearance / 2) {
            return std::nullopt;
        }
        return one + first / (first - second) * (other - one);
    }
};

bool grazes(const Vector3& point, const Vector3& one_end, const Vector3& other_end) {
    const Vector3 along = other_end - one_end;
    const double share = std::clamp(dot(point - one_end, along) / squared(along), 0.0, 1.0);
    return squared(point - one_end - share * along) < clearance * clearance;
}

/// The nodes and edges that a move from one node could meet.
class Surroundings {
public:
    Surroundings(const Network& network, Node from, const Vector3& goal)
        : network_(network), from_(from), start_(network.position(from)) {
        const double radius = (norm(goal - start_) + longest_move) / 2 + 10 * length_tolerance;
        nodes_ = network.nodes_near(halfway(start_, goal), radius);
        for (const Node node : nodes_) {
            network.for_each_edge_at(node,
                                     [&](Edge edge, Node, double) { edges_.push_back(edge); });
        }
    }

    Contact first_on(const Ray& ray, double length) const {
        Contact first{With::nothing, start_ + length * ray.direction};
        double nearest = length + length_tolerance;
        const auto consider = [&](const Contact& contact) {
            if (const double ahead = ray.ahead(contact.position); ahead > 0 && ahead < nearest) {
                first = contact;
                nearest = ahead;
            }
        };
        for (const Node node : nodes_) {
            if (std::abs(ray.to_the_left(network_.position(node))) < length_tolerance) {
                consider({With::node, network_.position(node), node});
            }
        }
        for (const Edge edge : edges_) {
            const auto [one, other] = end_points(edge);
            const auto cut = ends_at(edge, from_) ? std::nullopt : ray.cut(one, other);
            // A cut at the very end of an edge is a contact with that node.
            if (cut && std::min(norm(*cut - one), norm(*cut - other)) >= length_tolerance) {
                consider({With::edge, *cut, edge});
            }
        }
        return first;
    }

    /// Tests the edge that would really be made, which a node beside the ray bends a little.
    bool has_room_for(const Contact& contact) const {
        const bool is_old_node = contact.with == With::node;
        const Vector3& end = contact.position;
        const Ray ray{start_, unit_or(end - start_, {})};
        const auto is_grazed = [&](Node node) {
            return node != from_ && !(is_old_node && node == contact.number) &&
                   grazes(network_.position(node), start_, end);
        };
        const auto is_in_the_way = [&](Edge edge) {
            if (is_old_node ? ends_at(edge, contact.number) : edge == contact.number) {
                return false;
            }
            const auto [one, other] = end_points(edge);
            const auto cut = ends_at(edge, from_) ? std::nullopt : ray.cut(one, other);
            return grazes(end, one, other) ||
                   (cut && ray.ahead(*cut) > 0 && ray.ahead(*cut) < ray.ahead(end));
        };
        return std::ranges::none_of(nodes_, is_grazed) &&
               std::ranges::none_of(edges_, is_in_the_way);
    }

private:
    std::array<Vector3, 2> end_points(Edge edge) const {
        const auto [one, other] = network_.ends(edge);
        return {network_.position(one), network_.position(other)};
    }
    bool ends_at(Edge edge, Node node) const {
        const auto [one, other] = network_.ends(edge);
        return one == node || other == node;
    }

    const Network& network_;
    Node from_;
    Vector3 start_;
    std::vector<Node> nodes_;
    std::vector<Edge> edges_;  ///< some of them twice
};

}  // namespace

Contact first_contact(const Network& network, Node from, double heading, double length) {
    const Ray ray{network.position(from), direction_of(heading)};
    const Surroundings surroundings(network, from, ray.start + length * ray.direction);
    const Contact contact = surroundings.first_on(ray, length);
    return surroundings.has_room_for(contact) ? contact : Contact{With::no_room, ray.start};
}

}  // namespace morphogen::hydroid_network
