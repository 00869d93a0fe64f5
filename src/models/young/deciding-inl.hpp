// Turns the counts into the next states.

// Highway includes this file once for each instruction set.
#if defined(MORPHOGEN_YOUNG_DECIDING) == defined(HWY_TARGET_TOGGLE)
#ifdef MORPHOGEN_YOUNG_DECIDING
#undef MORPHOGEN_YOUNG_DECIDING
#else
#define MORPHOGEN_YOUNG_DECIDING
#endif

#include "models/young/circuit.hpp"
#include "models/young/numbers-inl.hpp"
#include "models/young/shifted_rows-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace morphogen::young::HWY_NAMESPACE {

/// As many rows as leave room in the registers.
constexpr int rows_at_once = 4;
static_assert(block_rows % rows_at_once == 0);

/// A bit for each cell of those rows.
struct FewRows {
    Bits row[rows_at_once];

    static HWY_INLINE FewRows zeros() {
        return {hn::Zero(words), hn::Zero(words), hn::Zero(words), hn::Zero(words)};
    }
};

/// Adds the digits on two wires and the carries, which it replaces with the next ones.
HWY_INLINE FewRows add_wires(const Word* wires, std::size_t first, std::size_t second,
                             FewRows& carries) {
    FewRows sum;
    HWY_UNROLL(4)
    for (int row = 0; row < rows_at_once; ++row) {
        sum.row[row] = hn::Load(words, wires + first * wire_words + row * vector_words);
        const Bits other = load_once(wires + second * wire_words + row * vector_words);
        carries.row[row] = add_two<1>(sum.row[row], carries.row[row], other);
    }
    return sum;
}

HWY_INLINE void store(const FewRows& rows, Word* to) {
    HWY_UNROLL(4)
    for (int row = 0; row < rows_at_once; ++row) {
        hn::Store(rows.row[row], words, to + row * vector_words);
    }
}

/// The highest place at which the circuit's two sums differ decides, and if there is none the cell
/// keeps its state.
HWY_INLINE FewRows next_states(const Circuit& circuit, Word* wires, FewRows states) {
    FewRows carries = FewRows::zeros();
    for (const Circuit::Adder& adder : circuit.adders) {
        Word* const sum = wires + std::size_t{adder.sum} * wire_words;
        store(add_wires(wires, adder.first, adder.second, carries), sum);
    }
    FewRows black_carries = FewRows::zeros();
    FewRows white_carries = FewRows::zeros();
    for (const auto [for_black, for_white] : circuit.comparisons) {
        const FewRows black = add_wires(wires, for_black[0], for_black[1], black_carries);
        const FewRows white = add_wires(wires, for_white[0], for_white[1], white_carries);
        HWY_UNROLL(4)
        for (int row = 0; row < rows_at_once; ++row) {
            states.row[row] = where_they_differ(black.row[row], white.row[row], states.row[row]);
        }
    }
    return states;
}

/// Writes a block's next states to the wire `results`.
HWY_NOINLINE inline void decide_block(const Circuit& circuit, Neighbours cells, Word* wires,
                                      Word* results) {
    for (int row = 0; row < block_rows; row += rows_at_once) {
        const FewRows states{cells.at(0, row), cells.at(0, row + 1), cells.at(0, row + 2),
                             cells.at(0, row + 3)};
        store(next_states(circuit, wires + row * vector_words, states),
              results + row * vector_words);
    }
}

}  // namespace morphogen::young::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
