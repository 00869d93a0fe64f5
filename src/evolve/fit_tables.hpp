#pragma once

#include <filesystem>

#include "evolve/population.hpp"
#include "farm/journal.hpp"

namespace morphogen {

/// fit.csv: each measurement, beside the mean of the winner's runs.
void write_fit_table(const std::filesystem::path& folder, const EvolutionPlan& plan,
                     const Individual& winner, Journal& journal);

/// posterior.csv: the genes, weight and distance of each chromosome that has a weight.
void write_posterior_table(const std::filesystem::path& folder, const EvolutionPlan& plan,
                           const Population& population);

/// For each gene, a line with its posterior mean and central 95%.
std::vector<std::string> describe_posterior(const EvolutionPlan& plan,
                                            const Population& population);

/// Whether a gene's posterior is highest at one end of its range, and falls away from there.
bool is_piled_at_an_end(std::size_t gene, const Population& population);

}  // namespace morphogen
