#pragma once

#include <mpi.h>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <type_traits>
#include <vector>

namespace morphogen {

/// The indices [begin, end).
struct IndexRange {
    std::int64_t begin = 0;
    std::int64_t end = 0;

    std::int64_t size() const { return end - begin; }
};

/// Part number `part` of `total` items dealt into `parts` runs that differ by at most one.
IndexRange even_share(std::int64_t total, int parts, int part);

/// The part whose even share holds `index`.
int owner_in_even_shares(std::int64_t total, int parts, std::int64_t index);

/// Typed collectives over a group of ranks. Every rank must make the same calls in the same order.
class Communicator {
public:
    explicit Communicator(MPI_Comm borrowed);

    /// Ranks that give the same `group` get one new communicator, freed with its last copy.
    Communicator split(int group) const;
    /// The ranks that share this rank's memory.
    Communicator split_by_machine() const;

    MPI_Comm native() const { return native_; }
    int rank() const { return rank_; }
    int size() const { return size_; }
    bool is_root() const { return rank_ == 0; }
    IndexRange share_of(std::int64_t total) const { return even_share(total, size_, rank_); }

    template <class T>
    T sum(T value) const {
        reduce(&value, 1, type_of<T>(), MPI_SUM);
        return value;
    }
    template <class T>
    T min(T value) const {
        reduce(&value, 1, type_of<T>(), MPI_MIN);
        return value;
    }
    template <class T>
    T max(T value) const {
        reduce(&value, 1, type_of<T>(), MPI_MAX);
        return value;
    }
    template <class T>
    void sum_each(std::span<T> values) const {
        reduce(values.data(), values.size(), type_of<T>(), MPI_SUM);
    }
    template <class T>
    void max_each(std::span<T> values) const {
        reduce(values.data(), values.size(), type_of<T>(), MPI_MAX);
    }
    bool any(bool condition) const { return max(condition ? 1 : 0) == 1; }
    bool all(bool condition) const { return !any(!condition); }

    /// The sum of `value` over the ranks before this one.
    std::int64_t sum_before(std::int64_t value) const;

    template <class T>
    requires std::is_trivially_copyable_v<T>
    void broadcast(T& value, int from = 0) const {
        MPI_Bcast(&value, sizeof(T), MPI_BYTE, from, native_);
    }
    void broadcast(std::string& text, int from = 0) const;
    /// The message of the lowest rank that has one; empty if none has.
    std::string first_message(std::string mine) const;

    /// Everyone's items, in rank order.
    template <class T>
    requires std::is_trivially_copyable_v<T> std::vector<T> gather_to_all(
        const std::vector<T>& items)
    const {
        const std::vector<IndexRange> shares = gather_shares(items.size());
        std::vector<T> gathered(shares.back().end);
        gather_items(items.data(), sizeof(T), gathered.data(), shares);
        return gathered;
    }

    /// The same without fresh memory: rank r has filled `shares[r]` of `items`, and gets the rest.
    template <class T>
    requires std::is_trivially_copyable_v<T>
    void gather_in_place(std::span<T> items, const std::vector<IndexRange>& shares) const {
        gather_items(MPI_IN_PLACE, sizeof(T), items.data(), shares);
    }

    /// Sends `outgoing[r]` to rank r. Entry r of the result is what rank r sent here.
    template <class T>
    requires std::is_trivially_copyable_v<T> std::vector<std::vector<T>> exchange(
        const std::vector<std::vector<T>>& outgoing)
    const {
        std::vector<std::span<const std::byte>> sent;
        sent.reserve(outgoing.size());
        for (const auto& items : outgoing) {
            sent.push_back(std::as_bytes(std::span(items)));
        }
        std::vector<std::vector<T>> incoming(outgoing.size());
        exchange_bytes(sent, [&](int source, std::size_t bytes) {
            incoming[source].resize(bytes / sizeof(T));
            return std::as_writable_bytes(std::span(incoming[source]));
        });
        return incoming;
    }

    /// Runs `work`, which must not communicate. If it throws on any rank, all throw that error.
    void together(const std::function<void()>& work) const;
    /// Runs `work` on the root alone. If it throws, all ranks throw.
    void on_root(const std::function<void()>& work) const;

private:
    template <class T>
    static MPI_Datatype type_of() {
        if constexpr (std::is_same_v<T, double>) {
            return MPI_DOUBLE;
        } else if constexpr (std::is_same_v<T, int>) {
            return MPI_INT;
        } else if constexpr (std::is_same_v<T, std::int64_t>) {
            return MPI_INT64_T;
        } else {
            static_assert(std::is_same_v<T, std::uint64_t>, "no MPI type for this");
            return MPI_UINT64_T;
        }
    }

    static Communicator owning(MPI_Comm created);
    void reduce(void* values, std::size_t count, MPI_Datatype type, MPI_Op operation) const;
    std::vector<IndexRange> gather_shares(std::size_t mine) const;
    void gather_items(const void* mine, std::size_t item_bytes, void* gathered,
                      const std::vector<IndexRange>& shares) const;
    void exchange_bytes(const std::vector<std::span<const std::byte>>& sent,
                        const std::function<std::span<std::byte>(int, std::size_t)>& inbox) const;

    MPI_Comm native_;
    int rank_ = 0;
    int size_ = 1;
    std::shared_ptr<void> owner_;
};

}  // namespace morphogen
