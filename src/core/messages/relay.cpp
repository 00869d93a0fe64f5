// After Bruck et al. (1997). In the hop of length 1, 2, 4, ..., each rank passes to the rank so far
// ahead of it whatever has that bit set in the distance that it has to go.

#include "core/messages/relay.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <utility>

namespace morphogen {
namespace {

constexpr int hop_tag = 32000;
constexpr int direct_tag = 32001;
// MPI counts are ints, so longer messages travel in pieces.
constexpr std::size_t largest_message = std::size_t{1} << 30;

using Bytes = std::vector<std::byte>;

/// Messages that are under way.
class Posts {
public:
    explicit Posts(const Communicator& ranks) : native_(ranks.native()) {}

    void send(std::span<const std::byte> bytes, int peer, int tag) {
        in_pieces(bytes, [&](const std::byte* at, int count, MPI_Request* request) {
            MPI_Isend(at, count, MPI_BYTE, peer, tag, native_, request);
        });
    }
    void receive(std::span<std::byte> bytes, int peer, int tag) {
        in_pieces(bytes, [&](std::byte* at, int count, MPI_Request* request) {
            MPI_Irecv(at, count, MPI_BYTE, peer, tag, native_, request);
        });
    }
    void wait() {
        MPI_Waitall(static_cast<int>(requests_.size()), requests_.data(), MPI_STATUSES_IGNORE);
    }

private:
    template <class Byte, class Post>
    void in_pieces(std::span<Byte> bytes, Post post) {
        for (std::size_t done = 0; done < bytes.size(); done += largest_message) {
            const auto count = static_cast<int>(std::min(largest_message, bytes.size() - done));
            post(&bytes[done], count, &requests_.emplace_back());
        }
    }

    MPI_Comm native_;
    std::vector<MPI_Request> requests_;
};

/// It travels by hops, and unless `is_direct` its parcel follows it.
struct Label {
    std::int32_t source = 0;
    std::int32_t target = 0;
    std::uint64_t bytes : 63 = 0;
    std::uint64_t is_direct : 1 = 0;
};

void append(const Label& label, std::span<const std::byte> content, Bytes& bag) {
    const auto head = std::as_bytes(std::span(&label, 1));
    bag.insert(bag.end(), head.begin(), head.end());
    bag.insert(bag.end(), content.begin(), content.end());
}

template <class Visit>
void for_each_parcel(std::span<const std::byte> bag, const Visit& visit) {
    while (!bag.empty()) {
        Label label;
        std::memcpy(&label, bag.data(), sizeof label);
        const auto content = bag.subspan(sizeof label, label.is_direct ? 0 : label.bytes);
        visit(label, content);
        bag = bag.subspan(sizeof label + content.size());
    }
}

/// The largest parcels go straight to their ranks, and so do all where a rank has few neighbours.
std::vector<bool> choose_direct(const std::vector<std::span<const std::byte>>& parcels, int self) {
    std::vector<int> peers;
    for (int peer = 0; peer < std::ssize(parcels); ++peer) {
        peers.insert(peers.end(), peer != self && !parcels[peer].empty() ? 1 : 0, peer);
    }
    std::ranges::stable_sort(peers, std::greater(), [&](int peer) { return parcels[peer].size(); });
    // Beside the time that a megabyte takes, one more message does not count. The lower limit on
    // very many ranks keeps a bag within one message.
    const std::size_t most_bytes_relayed =
        std::min(std::size_t{1} << 20, largest_message / parcels.size());
    std::vector<bool> is_direct(parcels.size());
    for (std::size_t place = 0; place < peers.size(); ++place) {
        is_direct[peers[place]] = std::cmp_less(place, std::bit_width(parcels.size() - 1)) ||
                                  parcels[peers[place]].size() > most_bytes_relayed;
    }
    return is_direct;
}

/// Passes on what has to go, and returns what stays and what came.
Bytes hop(const Bytes& bag, int length, const Communicator& ranks) {
    Bytes staying;
    Bytes leaving;
    for_each_parcel(bag, [&](const Label& label, std::span<const std::byte> content) {
        const int distance = (label.target - ranks.rank() + ranks.size()) % ranks.size();
        append(label, content, (distance & length) != 0 ? leaving : staying);
    });
    const int behind = (ranks.rank() - length + ranks.size()) % ranks.size();
    MPI_Request sending = MPI_REQUEST_NULL;
    MPI_Isend(leaving.data(), static_cast<int>(leaving.size()), MPI_BYTE,
              (ranks.rank() + length) % ranks.size(), hop_tag, ranks.native(), &sending);
    MPI_Status status;
    int count = 0;
    MPI_Probe(behind, hop_tag, ranks.native(), &status);
    MPI_Get_count(&status, MPI_BYTE, &count);
    staying.resize(staying.size() + count);
    MPI_Recv(std::span(staying).last(count).data(), count, MPI_BYTE, behind, hop_tag,
             ranks.native(), MPI_STATUS_IGNORE);
    MPI_Wait(&sending, MPI_STATUS_IGNORE);
    return staying;
}

}  // namespace

void relay_parcels(const std::vector<std::span<const std::byte>>& parcels, const Inbox& inbox,
                   const Communicator& ranks) {
    const std::vector<bool> is_direct = choose_direct(parcels, ranks.rank());
    Posts posts(ranks);
    Bytes bag;
    for (int peer = 0; peer < ranks.size(); ++peer) {
        const std::span<const std::byte> parcel = parcels[peer];
        if (parcel.empty()) {
            continue;
        }
        if (peer == ranks.rank()) {
            std::ranges::copy(parcel, inbox(peer, parcel.size()).begin());
        } else if (is_direct[peer]) {
            append({ranks.rank(), peer, parcel.size(), 1}, {}, bag);
            posts.send(parcel, peer, direct_tag);
        } else {
            append({ranks.rank(), peer, parcel.size(), 0}, parcel, bag);
        }
    }
    for (int length = 1; length < ranks.size(); length *= 2) {
        bag = hop(bag, length, ranks);
    }
    for_each_parcel(bag, [&](const Label& label, std::span<const std::byte> content) {
        const std::span<std::byte> room = inbox(label.source, label.bytes);
        if (label.is_direct) {
            posts.receive(room, label.source, direct_tag);
        } else {
            std::ranges::copy(content, room.begin());
        }
    });
    posts.wait();
}

void relay_shares(std::span<std::byte> whole, const std::vector<IndexRange>& shares,
                  const Communicator& ranks) {
    const int size = ranks.size();
    // The shares of `count` ranks from `first` on, which may wrap round to the start.
    const auto runs_from = [&](int first, int count) {
        const int last = std::min(first + count, size) - 1;
        const std::int64_t wrapped =
            first + count > size ? shares[first + count - size - 1].end : 0;
        return std::array{
            whole.subspan(shares[first].begin, shares[last].end - shares[first].begin),
            whole.first(wrapped)};
    };
    for (int length = 1; length < size; length *= 2) {
        const int count = std::min(length, size - length);
        const int ahead = (ranks.rank() + length) % size;
        Posts posts(ranks);
        for (const std::span<std::byte> run : runs_from(ahead, count)) {
            posts.receive(run, ahead, direct_tag);
        }
        for (const std::span<std::byte> run : runs_from(ranks.rank(), count)) {
            posts.send(run, (ranks.rank() - length + size) % size, direct_tag);
        }
        posts.wait();
    }
}

}  // namespace morphogen
