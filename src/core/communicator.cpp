#include "core/communicator.hpp"

#include <algorithm>
#include <limits>

#include "core/error.hpp"

namespace morphogen {
namespace {

constexpr int exchange_tag = 32001;
// MPI counts are ints, so longer messages travel in pieces.
constexpr std::size_t largest_message = std::size_t{1} << 30;

template <class Byte, class Post>
void post_in_pieces(std::span<Byte> bytes, std::vector<MPI_Request>& requests, Post post) {
    for (std::size_t done = 0; done < bytes.size(); done += largest_message) {
        const auto count = static_cast<int>(std::min(largest_message, bytes.size() - done));
        post(&bytes[done], count, &requests.emplace_back());
    }
}

}  // namespace

IndexRange even_share(std::int64_t total, int parts, int part) {
    const auto start = [&](std::int64_t index) {
        return index * (total / parts) + std::min(index, total % parts);
    };
    return {start(part), start(part + 1)};
}

int owner_in_even_shares(std::int64_t total, int parts, std::int64_t index) {
    const std::int64_t short_share = total / parts;
    const std::int64_t long_shares = total % parts;
    if (index < long_shares * (short_share + 1)) {
        return static_cast<int>(index / (short_share + 1));
    }
    return static_cast<int>((index - long_shares) / short_share);
}

Communicator::Communicator(MPI_Comm borrowed) : native_(borrowed) {
    MPI_Comm_rank(native_, &rank_);
    MPI_Comm_size(native_, &size_);
}

Communicator Communicator::owning(MPI_Comm created) {
    Communicator result(created);
    result.owner_ = {nullptr, [created](void*) mutable { MPI_Comm_free(&created); }};
    return result;
}

Communicator Communicator::split(int group) const {
    MPI_Comm created = MPI_COMM_NULL;
    MPI_Comm_split(native_, group, rank_, &created);
    return owning(created);
}

Communicator Communicator::split_by_machine() const {
    MPI_Comm created = MPI_COMM_NULL;
    MPI_Comm_split_type(native_, MPI_COMM_TYPE_SHARED, rank_, MPI_INFO_NULL, &created);
    return owning(created);
}

void Communicator::reduce(void* values, std::size_t count, MPI_Datatype type,
                          MPI_Op operation) const {
    if (size_ > 1) {
        MPI_Allreduce(MPI_IN_PLACE, values, static_cast<int>(count), type, operation, native_);
    }
}

std::int64_t Communicator::sum_before(std::int64_t value) const {
    std::int64_t up_to_here = 0;
    MPI_Scan(&value, &up_to_here, 1, MPI_INT64_T, MPI_SUM, native_);
    return up_to_here - value;
}

void Communicator::broadcast(std::string& text, int from) const {
    std::size_t length = text.size();
    broadcast(length, from);
    text.resize(length);
    MPI_Bcast(text.data(), static_cast<int>(length), MPI_CHAR, from, native_);
}

std::string Communicator::first_message(std::string mine) const {
    const int first = min(mine.empty() ? size_ : rank_);
    if (first < size_) {
        broadcast(mine, first);
    }
    return mine;
}

std::vector<IndexRange> Communicator::gather_shares(std::size_t mine) const {
    std::vector<std::int64_t> sizes(size_);
    const auto my_size = static_cast<std::int64_t>(mine);
    MPI_Allgather(&my_size, 1, MPI_INT64_T, sizes.data(), 1, MPI_INT64_T, native_);
    std::vector<IndexRange> shares;
    std::int64_t total = 0;
    for (const std::int64_t size : sizes) {
        shares.push_back({total, total + size});
        total += size;
    }
    if (total > std::numeric_limits<int>::max()) {
        throw RunError("cannot gather more than 2^31 items to one rank");
    }
    return shares;
}

void Communicator::gather_items(const void* mine, std::size_t item_bytes, void* gathered,
                                const std::vector<IndexRange>& shares) const {
    std::vector<int> counts;
    std::vector<int> offsets;
    for (const IndexRange& share : shares) {
        counts.push_back(static_cast<int>(share.size()));
        offsets.push_back(static_cast<int>(share.begin));
    }
    MPI_Datatype item = MPI_DATATYPE_NULL;
    MPI_Type_contiguous(static_cast<int>(item_bytes), MPI_BYTE, &item);
    MPI_Type_commit(&item);
    MPI_Allgatherv(mine, counts[rank_], item, gathered, counts.data(), offsets.data(), item,
                   native_);
    MPI_Type_free(&item);
}

void Communicator::exchange_bytes(
    const std::vector<std::span<const std::byte>>& sent,
    const std::function<std::span<std::byte>(int, std::size_t)>& inbox) const {
    std::vector<std::uint64_t> sizes(size_);
    std::transform(sent.begin(), sent.end(), sizes.begin(), [](auto part) { return part.size(); });
    MPI_Alltoall(MPI_IN_PLACE, 1, MPI_UINT64_T, sizes.data(), 1, MPI_UINT64_T, native_);

    std::vector<MPI_Request> requests;
    for (int peer = 0; peer < size_; ++peer) {
        post_in_pieces(inbox(peer, sizes[peer]), requests, [&](auto* at, int count, auto* request) {
            MPI_Irecv(at, count, MPI_BYTE, peer, exchange_tag, native_, request);
        });
        post_in_pieces(sent[peer], requests, [&](auto* at, int count, auto* request) {
            MPI_Isend(at, count, MPI_BYTE, peer, exchange_tag, native_, request);
        });
    }
    MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
}

void Communicator::together(const std::function<void()>& work) const {
    Failure failure;
    int failed_rank = size_;
    try {
        work();
    } catch (const std::exception& error) {
        failure = Failure::from(error);
        failed_rank = rank_;
    }
    const int first_failed = min(failed_rank);
    if (first_failed < size_) {
        broadcast(failure.code, first_failed);
        broadcast(failure.message, first_failed);
        failure.raise();
    }
}

void Communicator::on_root(const std::function<void()>& work) const {
    together([&] {
        if (is_root()) {
            work();
        }
    });
}

}  // namespace morphogen
