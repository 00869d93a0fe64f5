#include "lattice/halo_exchange.hpp"

#include <algorithm>
#include <utility>

#include "lattice/bit_rows.hpp"

namespace morphogen {
namespace {

constexpr int halo_tag = 32010;

/// Along one axis, a run of sites that one part of the grid owns and another needs.
struct Run {
    int owner = 0;
    int reader = 0;
    IndexRange source;
    IndexRange target;  ///< where the reader sees it: past the lattice's ends, if it wraps round

    bool is_in_place() const { return owner == reader && source.begin == target.begin; }
};

/// The runs along an axis of `length` sites that part `mine` owns or needs.
std::vector<Run> runs_of(int mine, int parts, std::int64_t length, bool periodic, int halo) {
    std::vector<Run> runs;
    for (int reader = 0; reader < parts; ++reader) {
        const IndexRange piece = even_share(length, parts, reader);
        IndexRange needed{piece.begin - halo, piece.end + halo};
        if (!periodic) {
            needed = {std::max<std::int64_t>(needed.begin, 0), std::min(needed.end, length)};
        }
        for (std::int64_t at = needed.begin; at < needed.end;) {
            const std::int64_t source = (at % length + length) % length;
            const int owner = owner_in_even_shares(length, parts, source);
            const std::int64_t count =
                std::min(needed.end - at, even_share(length, parts, owner).end - source);
            if (owner == mine || reader == mine) {
                runs.push_back({owner, reader, {source, source + count}, {at, at + count}});
            }
            at += count;
        }
    }
    return runs;
}

IndexRange without_ends(IndexRange range, int margin) {
    const std::int64_t begin = std::min(range.begin + margin, range.end);
    return {begin, std::max(begin, range.end - margin)};
}

BitRows corner_of(const Rectangle& part, const HaloExchange::Layout& layout) {
    return {layout.start + (part.y.begin - layout.first_y) * layout.row_bytes,
            (part.x.begin - layout.first_x) * layout.site_bits, layout.row_bytes};
}

std::int64_t row_bytes_in_parcel(const Rectangle& part, const HaloExchange::Layout& layout) {
    return words_for(part.x.size() * layout.site_bits) * word_bytes;
}

}  // namespace

HaloExchange::HaloExchange(const Decomposition& pieces, int halo, const Layout& layout,
                           Communicator ranks)
    : layout_(layout), ranks_(std::move(ranks)) {
    find_interior(pieces, halo);
    if (!pieces.owned().empty() && (ranks_.size() > 1 || pieces.shape().periodic)) {
        find_parcels(pieces, halo);
    }
}

void HaloExchange::find_interior(const Decomposition& pieces, int halo) {
    const auto [x, y] = pieces.owned();
    const IndexRange inner_x = without_ends(x, pieces.columns() > 1 ? halo : 0);
    const IndexRange inner_y = without_ends(y, pieces.rows() > 1 ? halo : 0);
    interior_ = {inner_x, inner_y};
    for (const Rectangle& side : {Rectangle{x, {y.begin, inner_y.begin}},
                                  {x, {inner_y.end, y.end}},
                                  {{x.begin, inner_x.begin}, inner_y},
                                  {{inner_x.end, x.end}, inner_y}}) {
        if (!side.empty()) {
            sides_.push_back(side);
        }
    }
}

void HaloExchange::find_parcels(const Decomposition& pieces, int halo) {
    const LatticeShape& shape = pieces.shape();
    const auto along_x =
        runs_of(pieces.column(), pieces.columns(), shape.width, shape.periodic, halo);
    // Both ends of a message meet its parts in the same order, so it needs no table of contents.
    for (const Run& y : runs_of(pieces.row(), pieces.rows(), shape.height, shape.periodic, halo)) {
        for (const Run& x : along_x) {
            if (x.is_in_place() && y.is_in_place()) {
                continue;
            }
            const int owner = pieces.rank_at(x.owner, y.owner);
            const int reader = pieces.rank_at(x.reader, y.reader);
            if (owner == ranks_.rank() && reader == ranks_.rank()) {
                mirrors_.push_back({{x.source, y.source}, {x.target, y.target}});
            } else if (owner == ranks_.rank()) {
                add(outgoing_, reader, {x.source, y.source});
            } else if (reader == ranks_.rank()) {
                add(incoming_, owner, {x.target, y.target});
            }
        }
    }
}

void HaloExchange::add(std::vector<Parcel>& parcels, int peer, const Rectangle& part) const {
    const auto found = std::ranges::find(parcels, peer, &Parcel::peer);
    Parcel& parcel = found != parcels.end() ? *found : parcels.emplace_back();
    parcel.peer = peer;
    parcel.parts.push_back(part);
    parcel.bytes.resize(parcel.bytes.size() + part.y.size() * row_bytes_in_parcel(part, layout_));
}

/// Calls `visit(in the lattice, in the parcel, bits in a row, rows)`.
template <class Visit>
void HaloExchange::for_each_part(Parcel& parcel, Visit visit) const {
    std::byte* in_parcel = parcel.bytes.data();
    for (const Rectangle& part : parcel.parts) {
        const std::int64_t row_bytes = row_bytes_in_parcel(part, layout_);
        visit(corner_of(part, layout_), BitRows{in_parcel, 0, row_bytes},
              part.x.size() * layout_.site_bits, part.y.size());
        in_parcel += part.y.size() * row_bytes;
    }
}

void HaloExchange::start() {
    for (Parcel& parcel : incoming_) {
        MPI_Irecv(parcel.bytes.data(), static_cast<int>(parcel.bytes.size()), MPI_BYTE, parcel.peer,
                  halo_tag, ranks_.native(), &requests_.emplace_back());
    }
    for (Parcel& parcel : outgoing_) {
        for_each_part(parcel, copy_bits);
        MPI_Isend(parcel.bytes.data(), static_cast<int>(parcel.bytes.size()), MPI_BYTE, parcel.peer,
                  halo_tag, ranks_.native(), &requests_.emplace_back());
    }
    for (const auto& [source, target] : mirrors_) {
        copy_bits(corner_of(source, layout_), corner_of(target, layout_),
                  source.x.size() * layout_.site_bits, source.y.size());
    }
}

void HaloExchange::finish() {
    if (requests_.empty()) {
        return;
    }
    MPI_Waitall(static_cast<int>(requests_.size()), requests_.data(), MPI_STATUSES_IGNORE);
    requests_.clear();
    for (Parcel& parcel : incoming_) {
        for_each_part(parcel, [](BitRows in_lattice, BitRows in_parcel, auto bits, auto rows) {
            copy_bits(in_parcel, in_lattice, bits, rows);
        });
    }
}

}  // namespace morphogen
