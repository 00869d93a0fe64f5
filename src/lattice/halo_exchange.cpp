#include "lattice/halo_exchange.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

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

}  // namespace

HaloExchange::HaloExchange(const Decomposition& pieces, int halo, const Layout& layout,
                           Communicator ranks)
    : owned_(pieces.owned()), layout_(layout), ranks_(std::move(ranks)) {
    const LatticeShape& shape = pieces.shape();
    if (owned_.empty() || (ranks_.size() == 1 && !shape.periodic)) {
        return;
    }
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
            if (owner == ranks_.rank()) {
                add(outgoing_, reader, {x.source, y.source});
            }
            if (reader == ranks_.rank()) {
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
    parcel.bytes.resize(parcel.bytes.size() + part.x.size() * part.y.size() * layout_.site_bytes);
}

template <class Visit>
void HaloExchange::for_each_row(Parcel& parcel, Visit visit) const {
    std::byte* in_parcel = parcel.bytes.data();
    for (const Rectangle& part : parcel.parts) {
        const std::int64_t bytes = part.x.size() * layout_.site_bytes;
        const std::int64_t indent = (part.x.begin - owned_.x.begin) * layout_.site_bytes;
        for (std::int64_t y = part.y.begin; y < part.y.end; ++y, in_parcel += bytes) {
            visit(layout_.first_owned + (y - owned_.y.begin) * layout_.row_bytes + indent,
                  in_parcel, bytes);
        }
    }
}

void HaloExchange::pack(Parcel& parcel) const {
    for_each_row(parcel, [](const std::byte* in_lattice, std::byte* in_parcel, std::size_t bytes) {
        std::memcpy(in_parcel, in_lattice, bytes);
    });
}

void HaloExchange::unpack(Parcel& parcel) const {
    for_each_row(parcel, [](std::byte* in_lattice, const std::byte* in_parcel, std::size_t bytes) {
        std::memcpy(in_lattice, in_parcel, bytes);
    });
}

void HaloExchange::start() {
    for (Parcel& parcel : incoming_) {
        if (parcel.peer != ranks_.rank()) {
            MPI_Irecv(parcel.bytes.data(), static_cast<int>(parcel.bytes.size()), MPI_BYTE,
                      parcel.peer, halo_tag, ranks_.native(), &requests_.emplace_back());
        }
    }
    for (Parcel& parcel : outgoing_) {
        pack(parcel);
        if (parcel.peer != ranks_.rank()) {
            MPI_Isend(parcel.bytes.data(), static_cast<int>(parcel.bytes.size()), MPI_BYTE,
                      parcel.peer, halo_tag, ranks_.native(), &requests_.emplace_back());
        } else {
            Parcel& mirror = *std::ranges::find(incoming_, parcel.peer, &Parcel::peer);
            mirror.bytes.swap(parcel.bytes);
            unpack(mirror);
        }
    }
}

void HaloExchange::finish() {
    if (requests_.empty()) {
        return;
    }
    MPI_Waitall(static_cast<int>(requests_.size()), requests_.data(), MPI_STATUSES_IGNORE);
    requests_.clear();
    for (Parcel& parcel : incoming_) {
        if (parcel.peer != ranks_.rank()) {
            unpack(parcel);
        }
    }
}

}  // namespace morphogen
