#include "models/reaction_diffusion/driven/form_columns.hpp"

#include <numeric>

#include "models/reaction_diffusion/boundary_schedule.hpp"

namespace morphogen::reaction_diffusion {

FormColumns::FormColumns(Settings& settings, const MeshRecipe& geometry)
    : species_count_(settings.reactions.equations.species_count()),
      data_count_(static_cast<int>(settings.data.size())),
      is_algebraic_(settings.reactions.equations.is_algebraic) {
    const auto adopt = [&](TypedPlace& place) {
        parts_.push_back(part_at(place, geometry.places));
        place = {parts_.back().name, std::nullopt, place.origin};
    };
    std::ranges::for_each(std::span(settings.reactions.equations.places).subspan(1), adopt);
    for (Boundary& boundary : settings.boundaries) {
        adopt(boundary.place);
    }
}

std::vector<int> FormColumns::labels() const {
    std::vector<int> columns(width());
    std::iota(columns.begin(), columns.end(), 0);
    std::erase_if(columns,
                  [&](int column) { return column < species_count_ && !is_algebraic_[column]; });
    return columns;
}

Form FormColumns::first_form(Chemistry& chemistry) const {
    const Domain& domain = chemistry.problem().domain();
    const Mesh& mesh = domain.mesh();
    std::vector<double> rows;
    for (int node = 0; node < mesh.owned_nodes; ++node) {
        rows.resize(rows.size() + first_data());
        for (int field = 0; field < data_count_; ++field) {
            rows.push_back(domain.fields[field][node]);
        }
        for (const NamedPart& part : parts_) {
            rows.push_back(part.holds(mesh.points[node], mesh.node_ids[node]) ? 1 : 0);
        }
    }
    return gather_form(mesh, own_nodes(chemistry, std::move(rows)), width());
}

OwnNodes FormColumns::own_nodes(Chemistry& chemistry, std::vector<double> rows) const {
    Domain& domain = chemistry.problem().domain();
    for (std::size_t node = 0; node < static_cast<std::size_t>(domain.mesh().owned_nodes); ++node) {
        std::copy_n(&chemistry.values()[node * species_count_], species_count_,
                    &rows[node * width()]);
    }
    const std::span<const Point> points = domain.points();
    return {{points.begin(), points.end()}, std::move(rows)};
}

void FormColumns::hand_over(const Form& whole, const Equations& equations,
                            Handover& handover) const {
    const std::span own_ids = std::span(handover.mesh.node_ids).first(handover.mesh.owned_nodes);
    for (const std::int64_t id : own_ids) {
        std::copy_n(whole.row(id).begin(), species_count_, std::back_inserter(handover.values));
    }
    for (int column = first_data(); column < first_place(); ++column) {
        std::vector<double> values(own_ids.size());
        std::ranges::transform(own_ids, values.begin(),
                               [&](std::int64_t id) { return whole.row(id)[column]; });
        handover.furnishings.data.emplace_back([values](const Domain&) { return values; });
    }
    for (int column = first_place(); column < width(); ++column) {
        std::vector<bool> holds(whole.node_count());
        for (int id = 0; id < whole.node_count(); ++id) {
            holds[id] = whole.row(id)[column] > 0.99;
        }
        handover.places.push_back({parts_[column - first_place()].name,
                                   [holds](const Point&, std::int64_t id) { return holds[id]; }});
    }
    for (std::size_t place = 1; place < equations.places.size(); ++place) {
        handover.furnishings.places.push_back({handover.places[place - 1].holds});
    }
}

Point FormColumns::acceleration(const Form& whole, std::size_t node) const {
    const std::span<const double> parts = whole.row(node).subspan(species_count_);
    return {parts[0], parts[1], parts[2]};
}

void FormColumns::set_acceleration(Form& whole, std::size_t node, const Point& value) const {
    std::ranges::copy(std::array{value.x, value.y, value.z}, &whole.row(node)[species_count_]);
}

void number_along(Form& curve) {
    std::vector<int>& corners = curve.shape.corners;
    std::vector<int> next(curve.node_count(), -1);
    std::vector<bool> is_start(next.size(), true);
    for (std::size_t at = 0; at < corners.size(); at += 2) {
        next[corners[at]] = corners[at + 1];
        is_start[corners[at + 1]] = false;
    }
    const Form before = curve;
    std::vector<int> numbers(next.size(), -1);
    int count = 0;
    for (const bool is_open : {true, false}) {
        for (int first = 0; first < std::ssize(next); ++first) {
            for (int node = first; (is_start[first] || !is_open) && node >= 0 && numbers[node] < 0;
                 node = next[node]) {
                curve.shape.points[count] = before.shape.points[node];
                std::ranges::copy(before.row(node), curve.row(count).begin());
                numbers[node] = count++;
            }
        }
    }
    std::ranges::transform(corners, corners.begin(), [&](int node) { return numbers[node]; });
}

}  // namespace morphogen::reaction_diffusion
