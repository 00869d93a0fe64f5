#include "models/young/circuit.hpp"

#include <algorithm>
#include <bit>

namespace morphogen::young {
namespace {

using Wire = Circuit::Wire;

/// A count times a power of two.
struct Term {
    Wire count = Circuit::zero;
    std::uint64_t cells = 0;
    int shift = 0;

    std::uint64_t largest() const { return cells << shift; }
    Wire digit(int place) const {
        const bool is_inside = place >= shift && largest() >> place != 0;
        return is_inside ? count + place - shift : Circuit::zero;
    }
};

/// Sums terms in the order of their shifts, all but the last with a circuit's adders.
class Sum {
public:
    void add(const Term& term, Circuit& circuit) {
        const bool overlaps = earlier_largest_ >> last_.shift != 0;
        earlier_largest_ += last_.largest();
        for (int place = last_.shift; earlier_largest_ >> place != 0; ++place) {
            earlier_[place] = overlaps ? add_adder(place, circuit) : last_.digit(place);
        }
        last_ = term;
    }

    std::uint64_t largest() const { return earlier_largest_ + last_.largest(); }
    std::array<Wire, 2> digits(int place) const { return {earlier_[place], last_.digit(place)}; }

private:
    Wire add_adder(int place, Circuit& circuit) {
        if (outputs_[place] == Circuit::zero) {
            outputs_[place] = circuit.wires++;
        }
        circuit.adders.push_back({earlier_[place], last_.digit(place), outputs_[place]});
        return outputs_[place];
    }

    std::array<Wire, 64> earlier_{};  ///< the digits of the sum without its last term
    std::array<Wire, 64> outputs_{};  ///< all adders of one place write to the same wire
    std::uint64_t earlier_largest_ = 0;
    Term last_;
};

/// Takes the lowest binary digit, which is -1, 0 or 1, off a number. No two neighbouring digits are
/// both non-zero, which gives the fewest additions: 31 is 32 - 1.
int take_digit(std::int32_t& number) {
    const int digit = number % 2 == 0 ? 0 : 2 - (number & 3);
    number = (number - digit) / 2;
    return digit;
}

}  // namespace

Circuit::Circuit(const Stencil& stencil) {
    adders.reserve(8 * count_digits);
    Sum black;
    Sum white;
    std::array rest{stencil.regions[0].weight, stencil.regions[1].weight};
    for (int shift = 0; rest[0] != 0 || rest[1] != 0; ++shift) {
        for (const int region : {0, 1}) {
            if (const int digit = take_digit(rest[region]); digit != 0) {
                const auto cells = static_cast<std::uint64_t>(stencil.regions[region].cells);
                (digit > 0 ? black : white).add({counts[region], cells, shift}, *this);
            }
        }
    }
    comparisons.resize(std::bit_width(std::max(black.largest(), white.largest())));
    for (int place = 0; place < std::ssize(comparisons); ++place) {
        comparisons[place] = {black.digits(place), white.digits(place)};
    }
}

}  // namespace morphogen::young
