#pragma once

#include <algorithm>
#include <map>
#include <variant>

#include "core/state.hpp"

namespace morphogen {

/// The part of a state that is the same on all ranks, held in memory. All else is dropped.
class MemoryState : public StateWriter, public StateReader {
public:
    void write(const std::string& name, const Array& values, const Placement& where) override {
        if (std::holds_alternative<Replicated>(where)) {
            arrays_[name] = {values.size(), {values.bytes().begin(), values.bytes().end()}};
        }
    }
    void forget(const std::string& name) { arrays_.erase(name); }

    bool has(const std::string& name) override { return arrays_.contains(name); }
    std::int64_t row_count(const std::string& name) override {
        return static_cast<std::int64_t>(arrays_.at(name).count);
    }

protected:
    void read_bytes(const std::string& name, ElementType /*type*/, std::span<std::byte> values,
                    const Placement& /*where*/) override {
        std::copy_n(arrays_.at(name).bytes.begin(), values.size(), values.begin());
    }

private:
    struct Stored {
        std::size_t count;
        std::vector<std::byte> bytes;
    };
    std::map<std::string, Stored> arrays_;
};

}  // namespace morphogen
