#include "models/hydroid/picture.hpp"

#include <cmath>
#include <map>
#include <utility>

namespace morphogen::hydroid {
namespace {

/// Each link is drawn from its western or southern end.
constexpr Directions east_and_north = only(0) | only(1);

/// The points of this rank's piece: its own sites, then the other ranks' that its links end on.
class Points {
public:
    explicit Points(const Colony& colony)
        : colony_(colony),
          first_id_(colony.tiles().number(colony.sites_by_tile())),
          number_in_tile_(colony.map().size()),
          first_position_(colony.map().size()) {
        for (int tile = 0; tile < colony.map().size(); ++tile) {
            first_position_[tile] = static_cast<std::int32_t>(places.size());
            std::int16_t number = 0;
            for (const Site& site : colony.tiles().sites_of(tile)) {
                number_in_tile_[tile].push_back(number);
                if (site.occupied() && colony.tiles().owns(tile)) {
                    add({tile, static_cast<int>(number_in_tile_[tile].size()) - 1});
                }
                number += site.occupied() ? 1 : 0;
            }
        }
    }

    std::int64_t total() const { return first_id_.total; }

    std::int32_t position_of(Place place) {
        if (colony_.tiles().owns(place.tile)) {
            return first_position_[place.tile] + number_in_tile_[place.tile][place.index];
        }
        const auto [ghost, is_new] = ghosts_.emplace(place, places.size());
        if (is_new) {
            add(place);
        }
        return ghost->second;
    }

    std::vector<Place> places;
    std::vector<std::int64_t> ids;

private:
    void add(Place place) {
        places.push_back(place);
        ids.push_back(first_id_.first[place.tile] + number_in_tile_[place.tile][place.index]);
    }

    const Colony& colony_;
    Tiles<Site>::Numbering first_id_;
    std::vector<std::vector<std::int16_t>> number_in_tile_;
    std::vector<std::int32_t> first_position_;
    std::map<Place, std::int32_t> ghosts_;
};

MeshPiece mesh_of(const Colony& colony, Points& points) {
    std::vector<TileCount> links_by_tile(colony.map().size());
    colony.for_each_site([&](Place place, const Site& site) {
        links_by_tile[place.tile].corner = colony.map().corner(place.tile);
        links_by_tile[place.tile].count += count_of(site.links & east_and_north);
    });
    Tiles<Site>::Numbering next_id = colony.tiles().number(std::move(links_by_tile));

    const std::int64_t owned_points = std::ssize(points.places);
    std::vector<std::int64_t> link_ids;
    std::vector<std::int32_t> ends;
    colony.for_each_site([&](Place place, const Site& site) {
        for (int direction = 0; direction < direction_count; ++direction) {
            if (includes(site.links & east_and_north, direction)) {
                link_ids.push_back(next_id.first[place.tile]++);
                ends.push_back(points.position_of(place));
                ends.push_back(points.position_of(colony.map().next_place(place, direction)));
            }
        }
    });
    std::vector<double> coordinates;
    coordinates.reserve(3 * points.places.size());
    for (const Place place : points.places) {
        const auto [x, y] = colony.map().point_of(place);
        coordinates.insert(coordinates.end(), {static_cast<double>(x), static_cast<double>(y), 0});
    }
    return {.total_points = points.total(),
            .total_cells = next_id.total,
            .points_per_cell = 2,
            .owned_points = owned_points,
            .point_ids = Array::own(std::move(points.ids)),
            .points = Array::own(std::move(coordinates)),
            .cell_ids = Array::own(std::move(link_ids)),
            .cells = Array::own(std::move(ends))};
}

std::vector<Field> fields_of(const Colony& colony, const Generation& generation,
                             const std::vector<Place>& places) {
    const auto field = [&](const char* name, auto value_of) {
        std::vector<decltype(value_of(Site{}))> values;
        values.reserve(places.size());
        for (const Place place : places) {
            values.push_back(value_of(colony[place]));
        }
        return Field{name, Array::own(std::move(values))};
    };
    using Byte = std::uint8_t;
    return {
        field("zooid", [](const Site& site) { return static_cast<Byte>(site.zooid); }),
        field("born", [](const Site& site) { return site.born; }),
        field("red_point",
              [&](const Site& site) { return static_cast<Byte>(generation.is_red_point(site)); }),
        field("links", [](const Site& site) { return site.links; }),
        field("heading", [](const Site& site) { return site.heading; }),
        field("tips", [](const Site& site) { return site.tips; }),
        field("branches", [](const Site& site) { return site.branches; }),
        field("ended", [](const Site& site) { return site.ended; }),
    };
}

/// Entry r of each counts what lies from r up to r + 1 from the origin, as the crow flies.
std::vector<std::pair<std::string, Array>> radial_distributions(const Colony& colony) {
    std::vector<std::int64_t> sites;
    std::vector<std::int64_t> black;
    std::vector<std::int64_t> red;
    const auto make_room = [&](std::size_t rings) {
        for (auto* counts : {&sites, &black, &red}) {
            counts->resize(std::max(rings, counts->size()));
        }
    };
    colony.for_each_site([&](Place place, const Site& site) {
        const auto squared = static_cast<double>(colony.map().point_of(place).squared_length());
        const auto ring = static_cast<std::size_t>(std::sqrt(squared));
        make_room(ring + 1);
        ++sites[ring];
        black[ring] += site.zooid == Zooid::black ? 1 : 0;
        red[ring] += site.zooid == Zooid::red ? 1 : 0;
    });
    make_room(colony.ranks().max<std::uint64_t>(sites.size()));
    const auto summed = [&](std::vector<std::int64_t>& counts) {
        colony.ranks().sum_each<std::int64_t>(counts);
        return Array::own(std::move(counts));
    };
    return {{"radial_sites", summed(sites)},
            {"radial_black", summed(black)},
            {"radial_red", summed(red)}};
}

}  // namespace

Snapshot picture_of(const Colony& colony, const Generation& generation) {
    Points points(colony);
    const MeshPiece mesh = mesh_of(colony, points);
    return {mesh, fields_of(colony, generation, points.places), radial_distributions(colony)};
}

}  // namespace morphogen::hydroid
