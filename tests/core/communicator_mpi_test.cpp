#include "core/communicator.hpp"
#include "core/memory.hpp"
#include "core/random.hpp"
#include "support/helpers.hpp"

namespace morphogen {
namespace {

TEST(EvenShares, CoverEverythingOnceAndKnowTheirOwner) {
    for (const std::int64_t total : {0, 1, 2, 7, 12}) {
        std::int64_t next = 0;
        for (int part = 0; part < 5; ++part) {
            const IndexRange share = even_share(total, 5, part);
            EXPECT_EQ(share.begin, next);
            for (; next < share.end; ++next) {
                EXPECT_EQ(owner_in_even_shares(total, 5, next), part);
            }
        }
        EXPECT_EQ(next, total);
    }
}

TEST(Communicator, ReducesAndGathersInRankOrder) {
    const Communicator ranks = world();
    const int size = ranks.size();
    EXPECT_EQ(ranks.sum(ranks.rank() + 1), size * (size + 1) / 2);
    EXPECT_EQ(ranks.sum_before(2), 2 * ranks.rank());
    std::vector<int> expected;
    for (int rank = 0; rank < size; ++rank) {
        expected.insert(expected.end(), rank, rank);
    }
    EXPECT_EQ(ranks.gather_to_all(std::vector<int>(ranks.rank(), ranks.rank())), expected);
}

TEST(Communicator, AgreesOnTheFirstMessage) {
    const Communicator ranks = world();
    const int middle = ranks.size() / 2;
    EXPECT_EQ(ranks.first_message(""), "");
    EXPECT_EQ(ranks.first_message(ranks.rank() < middle ? "" : std::to_string(ranks.rank())),
              std::to_string(middle));
}

TEST(Communicator, ExchangesUnevenParcels) {
    const Communicator ranks = world();
    std::vector<std::vector<int>> outgoing;
    outgoing.reserve(ranks.size());
    for (int peer = 0; peer < ranks.size(); ++peer) {
        outgoing.emplace_back(peer, ranks.rank());
    }
    const auto incoming = ranks.exchange(outgoing);
    for (int peer = 0; peer < ranks.size(); ++peer) {
        EXPECT_EQ(incoming[peer], std::vector<int>(ranks.rank(), peer));
    }
}

TEST(Communicator, DeliversParcelsOfAnySizeWhetherRelayedOrNot) {
    const Communicator ranks = world();
    const auto parcel = [](int source, int target, int round) {
        Random random(1, Purpose("parcel"), 1000 * source + target, round);
        constexpr std::array<std::size_t, 4> sizes{0, 1, 900, 200'000};
        return std::vector<std::uint64_t>(sizes.at(random.below(sizes.size())), random.bits());
    };
    for (int round = 0; round < 12; ++round) {
        std::vector<std::vector<std::uint64_t>> outgoing(ranks.size());
        std::vector<std::uint64_t> gathered;
        for (int peer = 0; peer < ranks.size(); ++peer) {
            outgoing[peer] = parcel(ranks.rank(), peer, round);
            std::ranges::copy(parcel(peer, 0, round), std::back_inserter(gathered));
        }
        const auto incoming = ranks.exchange(outgoing);
        for (int peer = 0; peer < ranks.size(); ++peer) {
            EXPECT_TRUE(incoming[peer] == parcel(peer, ranks.rank(), round));
        }
        EXPECT_TRUE(ranks.gather_to_all(outgoing[0]) == gathered);
    }
}

TEST(Communicator, AnErrorOnOneRankIsThrownOnAll) {
    const Communicator ranks = world();
    EXPECT_TRUE(fails_with(ExitCode::bad_input, {"from the last rank"}, [&] {
        ranks.together([&] {
            if (ranks.rank() == ranks.size() - 1) {
                throw InputError("from the last rank");
            }
        });
    }));
}

TEST(Memory, CountsAllRanksOfTheMachine) {
    require_memory(0.9 * usable_memory(world()), world(), "size");
    EXPECT_TRUE(fails_with(ExitCode::bad_input, {"size: too large"},
                           [] { require_memory(1.1 * usable_memory(world()), world(), "size"); }));
}

}  // namespace
}  // namespace morphogen
