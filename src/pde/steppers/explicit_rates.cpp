#include "pde/steppers/explicit_rates.hpp"

namespace morphogen {

/// Puts the passes in order, each second one as soon as all first ones that it reads are done.
class ExplicitRates::Planner {
public:
    explicit Planner(Domain& domain)
        : blocks_(blocks_of(domain.mesh().owned_nodes)),
          readers_(blocks_.size() + 1),
          unmet_(blocks_.size()) {
        const auto ghosts = static_cast<int>(blocks_.size());
        std::vector<int> inner;
        std::vector<int> border;
        for (int block = 0; block < ghosts; ++block) {
            const auto read = domain.laplacian().blocks_read_by(block);
            for (const int other : read) {
                readers_[other].push_back(block);
            }
            unmet_[block] = static_cast<int>(read.size());
            const bool is_border = std::ranges::count(read, ghosts) > 0 ||
                                   touches_ghosts(domain.operators(), blocks_[block]);
            (is_border ? border : inner).push_back(block);
        }
        const std::size_t half = inner.size() / 2;
        add_first_passes(std::span(inner).first(half));
        tasks.push_back({Action::receive_values});
        add_first_passes(border);
        tasks.push_back({Action::send_corrections});
        add_first_passes(std::span(inner).subspan(half));
        tasks.push_back({Action::receive_corrections});
        release_readers_of(ghosts);
    }

    std::vector<Task> tasks;

private:
    /// By an edge of any weight, or by its padding, which lies among them in the last block.
    static bool touches_ghosts(const Operators& operators, NodeBlock block) {
        const Sparsity& sparsity = operators.sparsity;
        const int owned = operators.mesh.owned_nodes;
        return (block.end() == owned && operators.mesh.node_count() > owned) ||
               std::any_of(sparsity.columns.begin() + sparsity.row_starts[block.first],
                           sparsity.columns.begin() + sparsity.row_starts[block.end()],
                           [&](int node) { return node >= owned; });
    }

    void add_first_passes(std::span<const int> blocks) {
        for (const int block : blocks) {
            tasks.push_back({Action::first_pass, blocks_[block]});
            release_readers_of(block);
        }
    }

    void release_readers_of(int block) {
        for (const int reader : readers_[block]) {
            if (--unmet_[reader] == 0) {
                tasks.push_back({Action::second_pass, blocks_[reader]});
            }
        }
    }

    std::vector<NodeBlock> blocks_;
    std::vector<std::vector<int>> readers_;  ///< of each block, and of the ghosts
    std::vector<int> unmet_;                 ///< how many each block still waits for
};

ExplicitRates::ExplicitRates(Transport& transport, Sources& sources)
    : transport_(transport),
      sources_(sources),
      tasks_(Planner(transport.domain()).tasks),
      corrections_(transport.species_count(), transport.domain().mesh()),
      block_rates_(transport.species_count(), block_length) {
    block_rates_.point_at(0, rate_columns_);
}

void ExplicitRates::first_pass(const Job& job, NodeBlock block) {
    transport_.write(block, rate_columns_);
    for (int species = 0; species < corrections_.count(); ++species) {
        if (transport_.corrects(species)) {
            transport_.write_correction(species, block, block_rates_[species],
                                        corrections_[species] + block.first);
        }
    }
    transport_.add_uncorrected(block, rate_columns_);
    sources_.look_at(transport_.domain(), job.time, job.values, block, job.bounds);
    sources_.add_to(rate_columns_);
    for (int species = 0; species < corrections_.count(); ++species) {
        job.finish(species, block, block_rates_[species], job.result[species] + block.first);
    }
}

void ExplicitRates::second_pass(const Job& job, NodeBlock block) {
    for (int species = 0; species < corrections_.count(); ++species) {
        if (transport_.corrects(species)) {
            transport_.add_spread(species, block, -job.weight, corrections_[species],
                                  job.result[species] + block.first);
        }
    }
}

void ExplicitRates::evaluate(double time, SpeciesColumns& values, std::span<const Interval> bounds,
                             const Finish& finish, double weight, SpeciesColumns& result) {
    const Ghosts& ghosts = transport_.ghosts();
    const bool waits_at_once = transport_.needs_preparing();
    transport_.look_at(time, values, bounds);
    ghosts.start(values.all());
    if (waits_at_once) {
        ghosts.finish(values.all());
        transport_.prepare();
    }
    const Job job{time, values, bounds, finish, weight, result};
    for (const auto& [action, block] : tasks_) {
        // clang-format off
        switch (action) {
            case Action::first_pass: first_pass(job, block); break;
            case Action::second_pass: second_pass(job, block); break;
            case Action::receive_values: if (!waits_at_once) { ghosts.finish(values.all()); } break;
            case Action::send_corrections: ghosts.start(corrections_.all()); break;
            case Action::receive_corrections: ghosts.finish(corrections_.all()); break;
        }
        // clang-format on
    }
}

void ExplicitRates::evaluate(double time, SpeciesColumns& values, std::span<const Interval> bounds,
                             SpeciesColumns& result) {
    const auto copy = [](int /*species*/, NodeBlock block, const double* rates, double* to) {
        std::copy_n(rates, padded(block.count), to);
    };
    evaluate(time, values, bounds, copy, 1, result);
}

}  // namespace morphogen
