#include "core/communicator.hpp"

#include <algorithm>
#include <limits>

#include "core/error.hpp"
#include "core/messages/relay.hpp"

namespace morphogen {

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
    std::vector<IndexRange> in_bytes;
    in_bytes.reserve(shares.size());
    const auto width = static_cast<std::int64_t>(item_bytes);
    for (const IndexRange& share : shares) {
        in_bytes.push_back({share.begin * width, share.end * width});
    }
    const std::span whole(static_cast<std::byte*>(gathered), in_bytes.back().end);
    if (mine != MPI_IN_PLACE) {
        std::copy_n(static_cast<const std::byte*>(mine), in_bytes[rank_].size(),
                    whole.begin() + in_bytes[rank_].begin);
    }
    relay_shares(whole, in_bytes, *this);
}

void Communicator::exchange_bytes(
    const std::vector<std::span<const std::byte>>& sent,
    const std::function<std::span<std::byte>(int, std::size_t)>& inbox) const {
    relay_parcels(sent, inbox, *this);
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
