#pragma once

// Philox uses no vector instructions, whose headers are slow to compile.
#define R123_USE_SSE 0
#include <Random123/philox.h>

#include <cmath>
#include <cstdint>
#include <numbers>
#include <string_view>

namespace morphogen {

/// Names one use of random numbers, so that no two uses share them.
class Purpose {
public:
    constexpr explicit Purpose(std::string_view name) {
        for (const char letter : name) {  // the FNV-1a hash
            key_ = (key_ ^ static_cast<unsigned char>(letter)) * 0x100000001b3U;
        }
    }
    constexpr std::uint64_t key() const { return key_; }

private:
    std::uint64_t key_ = 0xcbf29ce484222325U;
};

/// The random numbers of one thing (a node, a site, a tip) at one step.
///
/// They depend on the four arguments alone (Philox), so neither the rank count nor the order of
/// work changes them, and a checkpoint need store nothing. The distributions are written out here
/// because those of <random> differ between standard libraries.
class Random {
public:
    Random(std::uint64_t seed, Purpose purpose, std::uint64_t id, std::uint64_t step = 0)
        : key_{{seed, purpose.key()}}, counter_{{id, step, 0, 0}} {}

    std::uint64_t bits() {
        if (used_ == words_per_block) {
            block_ = r123::Philox4x64()(counter_, key_);
            ++counter_[2];
            used_ = 0;
        }
        return block_[used_++];
    }

    /// Goes to where `bits` would stand after so many calls from the start.
    void seek(std::uint64_t calls) {
        counter_[2] = calls / words_per_block;
        used_ = words_per_block;
        for (std::uint64_t call = 0; call < calls % words_per_block; ++call) {
            bits();
        }
    }

    /// Uniform on [0, 1).
    double uniform() { return static_cast<double>(bits() >> 11U) * 0x1p-53; }
    double uniform(double low, double high) { return low + (high - low) * uniform(); }
    bool chance(double probability) { return uniform() < probability; }

    /// One of 0, ..., count - 1, each exactly as likely.
    std::uint64_t below(std::uint64_t count) {
        const std::uint64_t surplus = (0 - count) % count;
        std::uint64_t draw = bits();
        while (draw < surplus) {
            draw = bits();
        }
        return draw % count;
    }

    /// Mean 0 and standard deviation 1 (Box-Muller).
    double normal() {
        const double radius = std::sqrt(-2 * std::log(1 - uniform()));
        return radius * std::cos(2 * std::numbers::pi * uniform());
    }

private:
    static constexpr unsigned words_per_block = 4;

    r123::Philox4x64::key_type key_;
    r123::Philox4x64::ctr_type counter_;
    r123::Philox4x64::ctr_type block_{};
    unsigned used_ = words_per_block;
};

}  // namespace morphogen
