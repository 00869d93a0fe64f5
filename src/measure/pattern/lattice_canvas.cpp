#include "measure/pattern/lattice_canvas.hpp"

#include <algorithm>
#include <numbers>

namespace morphogen::patterns {
namespace {

constexpr double side_weight = 4.0 / 6;
constexpr double corner_weight = 1.0 / 6;

/// Which of `count` rows or columns stands for one that may lie just beyond them.
std::int64_t within(std::int64_t index, std::int64_t count, bool is_periodic) {
    return is_periodic ? (index + count) % count : std::clamp<std::int64_t>(index, 0, count - 1);
}

/// The row before this rank's band and the row after it, unless the band is all or nothing.
std::vector<std::int64_t> ghost_sites(const LatticeShape& shape, IndexRange band) {
    std::vector<std::int64_t> sites;
    if (band.size() > 0 && band.size() < shape.height) {
        for (const std::int64_t row : {band.begin - 1, band.end}) {
            const std::int64_t first = within(row, shape.height, shape.periodic) * shape.width;
            const std::vector<std::int64_t> ids = ids_in({first, first + shape.width});
            sites.insert(sites.end(), ids.begin(), ids.end());
        }
    }
    return sites;
}

}  // namespace

LatticeCanvas::LatticeCanvas(const LatticeShape& shape, const Communicator& ranks)
    : Canvas(ranks, static_cast<int>(ranks.share_of(shape.height).size() * shape.width),
             ghost_sites(shape, ranks.share_of(shape.height))),
      shape_(shape),
      band_(ranks.share_of(shape.height)),
      width_(static_cast<int>(shape.width)),
      height_(static_cast<int>(band_.size())) {
    const std::int64_t sites = shape.width * shape.height;
    const bool is_line = std::min(shape.width, shape.height) == 1;
    geometry_ = {.dimension = is_line ? 1 : 2,
                 .size = static_cast<double>(sites),
                 .extent = static_cast<double>(std::max(shape.width, shape.height)),
                 .has_edge = !shape.periodic,
                 .is_evenly_divided = true,
                 .eigenvalue_bound = 8 * side_weight,
                 .nodes = sites};
    std::ranges::fill(shares_, 1 / geometry_.size);
}

Shades LatticeCanvas::shades_from(const Block& block, std::span<const std::uint8_t> sites) const {
    std::vector<std::vector<std::uint8_t>> outgoing(ranks().size());
    for (std::int64_t row = block.rows.begin; row < block.rows.end; ++row) {
        auto& message = outgoing[owner_in_even_shares(shape_.height, ranks().size(), row)];
        const auto part =
            sites.subspan((row - block.rows.begin) * block.stride(), block.columns.size());
        message.insert(message.end(), part.begin(), part.end());
    }
    const auto incoming = ranks().exchange(outgoing);
    const auto pieces = ranks().gather_to_all<Rectangle>({{block.columns, block.rows}});
    Shades shades(node_count());
    for (int rank = 0; rank < ranks().size(); ++rank) {
        const auto [columns, rows] = pieces[rank].overlap({{0, shape_.width}, band_});
        auto site = incoming[rank].begin();
        for (std::int64_t row = rows.begin; row < rows.end; ++row, site += columns.size()) {
            std::copy_n(site, columns.size(),
                        shades.begin() + (row - band_.begin) * width_ + columns.begin);
        }
    }
    return shades;
}

int LatticeCanvas::start_of(int row) const {
    if (row >= 0 && row < height_) {
        return row * width_;
    }
    if (node_count() > own_nodes()) {
        return own_nodes() + (row < 0 ? 0 : width_);
    }
    return static_cast<int>(within(row, height_, shape_.periodic)) * width_;
}

int LatticeCanvas::column_at(int column) const {
    const bool is_inside = column >= 0 && column < width_;
    return is_inside ? column : static_cast<int>(within(column, width_, shape_.periodic));
}

void LatticeCanvas::apply_laplacian(const Shades& shades, Shades& result) const {
    for (int row = 0; row < height_; ++row) {
        const double* before = &shades[start_of(row - 1)];
        const double* here = &shades[start_of(row)];
        const double* after = &shades[start_of(row + 1)];
        double* out = &result[start_of(row)];
        const auto at = [&](int left, int x, int right) {
            return 4 * (side_weight + corner_weight) * here[x] -
                   side_weight * (here[left] + here[right] + before[x] + after[x]) -
                   corner_weight * (before[left] + before[right] + after[left] + after[right]);
        };
        for (int x = 1; x < width_ - 1; ++x) {
            out[x] = at(x - 1, x, x + 1);
        }
        for (const int x : {0, width_ - 1}) {
            out[x] = at(column_at(x - 1), x, column_at(x + 1));
        }
    }
}

Vector3 LatticeCanvas::gradient(const Shades& shades, int node) const {
    // Across a square of four sites, since a centred difference is blind to the finest stripes.
    // Neighbours look opposite ways, so that all sides of a patch are seen.
    const int column = node % width_;
    const int row = node / width_;
    const int across = (band_.begin + row) % 2 == 0 ? 1 : -1;
    const int down = column % 2 == 0 ? 1 : -1;
    const int beside = column_at(column + across);
    const int next = start_of(row + down);
    const double rising = shades[next + beside] - shades[node];
    const double falling = shades[start_of(row) + beside] - shades[next + column];
    return {across * (rising + falling) / 2, down * (rising - falling) / 2, 0};
}

Tensor LatticeCanvas::projection(int /*node*/) const {
    return {Vector3{1, 0, 0}, Vector3{0, 1, 0}, Vector3{}};
}

double LatticeCanvas::edge_at(int node) const {
    const int column = node % width_;
    const std::int64_t row = band_.begin + node / width_;
    const bool is_outermost =
        column == 0 || column == width_ - 1 || row == 0 || row == shape_.height - 1;
    return is_outermost && !shape_.periodic ? 1 : 0;
}

void LatticeCanvas::list_neighbours(int node, std::vector<Neighbour>& neighbours) const {
    constexpr double side_border = side_weight * std::numbers::pi / 4;
    constexpr double corner_border = corner_weight * std::numbers::sqrt2 * std::numbers::pi / 4;
    neighbours.clear();
    for (int down = -1; down <= 1; ++down) {
        for (int across = -1; across <= 1; ++across) {
            const bool is_beside = down == 0 || across == 0;
            neighbours.push_back(
                {start_of(node / width_ + down) + column_at(node % width_ + across),
                 is_beside ? side_border : corner_border, is_beside});
        }
    }
}

}  // namespace morphogen::patterns
