#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "farm/bytes.hpp"

namespace morphogen {

/// All that is remembered of one member.
struct Outcome {
    enum class Rows { all, last };

    std::int64_t member = 0;
    std::string cause{};  ///< of its failure; empty if it finished
    std::string warning{};
    std::vector<std::string> names{};  ///< of the observables; none if it failed
    std::vector<double> series{};      ///< row by row: the time, then the observables

    bool failed() const { return !cause.empty(); }
    std::size_t row_count() const { return series.size() / (names.size() + 1); }
    double time(std::size_t row) const { return series[row * (names.size() + 1)]; }
    std::span<const double> values(std::size_t row) const {
        return std::span(series).subspan(row * (names.size() + 1) + 1, names.size());
    }
    std::span<const double> final_values() const { return std::span(series).last(names.size()); }
};

/// How many members something happened to, and the first of them.
struct Tally {
    std::int64_t count = 0;
    std::int64_t first_member = 0;
    std::string first_message{};

    void add(std::int64_t member, const std::string& message) {
        if (!message.empty() && (count++ == 0 || member < first_member)) {
            first_member = member;
            first_message = message;
        }
    }
};

/// Appends records to blocks. A record leaves its names out if the one before it has the same.
class OutcomePacker {
public:
    void append(const Outcome& outcome, std::string& block);

private:
    std::vector<std::string> names_;
    std::string record_;
};

/// Reads the start of a record: its member, and its names if it has them, which it then returns
/// true for.
bool unpack_heading(Unpacker& record, Outcome& outcome);
/// Reads the rest.
void unpack_body(Unpacker record, Outcome& outcome, Outcome::Rows rows = Outcome::Rows::all);

}  // namespace morphogen
