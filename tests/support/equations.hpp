#pragma once

#include "pde/terms/term_list.hpp"

namespace morphogen {

inline Expression of_time_and_position(const std::string& text) {
    return {text, {"t", "x", "y", "z"}, "test"};
}

/// Species named a, b, c and so on, with these rates and diffusion coefficients.
inline Equations typed_equations(const std::vector<std::string>& rates,
                                 const std::vector<double>& diffusion,
                                 const std::string& other_keys = "") {
    const Input keys = Input::from_text(other_keys, "test");
    Parameters parameters(keys);
    TermInput input{.tables = {}, .rates = {}, .default_diffusion = diffusion};
    std::vector<std::string> names;
    for (std::size_t species = 0; species < rates.size(); ++species) {
        names.emplace_back(1, static_cast<char>('a' + species));
        input.tables.push_back(parameters.root().table(names.back()));
    }
    EquationBuilder builder(names, input.tables, {});
    for (const std::string& rate : rates) {
        input.rates.emplace_back(rate, builder.symbols().names(), "test");
    }
    builder.read_terms(input);
    return builder.equations();
}

}  // namespace morphogen
