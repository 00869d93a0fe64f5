#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ensemble/sampling.hpp"
#include "farm/key_range.hpp"

namespace morphogen {

/// One varied key: a list, an evenly spaced range, or a range that is sampled.
struct Axis {
    KeyRange range;
    std::vector<Value> listed{};
    std::int64_t count = 0;  ///< of its values; 0 if it is sampled
    std::string folder{};    ///< where its file names start from, if that is given

    /// For a list or an evenly spaced range.
    Value value(std::int64_t index) const;
};

/// The members of an ensemble: each parameter point, once for each replicate.
///
/// Member numbers run through all points before the next replicate starts, so that more replicates
/// only add members at the end, and an ensemble stopped early covers all points alike.
class EnsemblePlan {
public:
    EnsemblePlan() = default;
    /// Reads [ensemble]. Call `draw_samples` before asking for values.
    explicit EnsemblePlan(const Section& root);
    /// Throws InputError if the members' results would not fit in memory.
    void require_room() const;
    void draw_samples(std::uint64_t seed);

    std::int64_t points() const { return points_; }
    std::int64_t members() const { return points_ * replicates; }
    std::int64_t point_of(std::int64_t member) const { return member % points_; }
    std::int64_t replicate_of(std::int64_t member) const { return member / points_; }
    std::uint64_t seed_of(std::int64_t member) const;

    /// One for each axis. The last axis changes fastest, and the sampled point faster still.
    std::vector<Value> values_at(std::int64_t point) const;
    void apply(std::int64_t point, Input& input) const;

    /// This shard's members are its tasks 0, 1, ...: one from each run of `shards` members.
    std::int64_t tasks() const;
    std::int64_t member_of(std::int64_t task) const;

    std::int64_t replicates = 0;
    std::int64_t kept_replicates = 0;
    std::int64_t shards = 0;
    std::int64_t shard = 0;
    std::vector<Axis> axes;
    Sampling sampling;

private:
    void read_axes(const Section& table);

    std::int64_t points_ = 1;
    std::uint64_t seed_ = 0;
    std::string origin_;  ///< of the key that adds the most members
};

/// Writes "KEY=A,B,C" or "KEY=FROM:TO:COUNT" into [[ensemble.vary]], in place of any entry for KEY.
/// Returns a warning if the range looks as if it were meant in another way.
std::optional<std::string> add_variation(Input& input, std::string_view variation);

}  // namespace morphogen
