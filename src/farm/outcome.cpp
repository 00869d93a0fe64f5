#include "farm/outcome.hpp"

#include <algorithm>

namespace morphogen {

void OutcomePacker::append(const Outcome& outcome, std::string& block) {
    record_.clear();
    pack_count(record_, outcome.member);
    const bool with_names = block.empty() || outcome.names != names_;
    pack_count(record_, with_names ? outcome.names.size() + 1 : 0);
    if (with_names) {
        names_ = outcome.names;
        for (const std::string& name : names_) {
            pack_text(record_, name);
        }
    }
    pack_text(record_, outcome.cause);
    pack_text(record_, outcome.warning);
    pack_count(record_, outcome.series.size());
    // Backwards, so that the final values can be read alone.
    std::for_each(outcome.series.rbegin(), outcome.series.rend(),
                  [&](double value) { pack_number(record_, value); });
    pack_text(block, record_);
}

bool unpack_heading(Unpacker& record, Outcome& outcome) {
    outcome.member = record.integer();
    const std::uint64_t names_and_one = record.count();
    if (names_and_one == 0) {
        return false;
    }
    outcome.names.resize(names_and_one - 1);
    for (std::string& name : outcome.names) {
        name = record.text();
    }
    return true;
}

void unpack_body(Unpacker record, Outcome& outcome, Outcome::Rows rows) {
    outcome.cause = record.text();
    outcome.warning = record.text();
    const std::size_t count = record.count();
    outcome.series.resize(rows == Outcome::Rows::all ? count
                                                     : std::min(count, outcome.names.size() + 1));
    std::generate(outcome.series.rbegin(), outcome.series.rend(), [&] { return record.number(); });
}

}  // namespace morphogen
