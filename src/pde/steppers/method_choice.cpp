#include "pde/steppers/method_choice.hpp"

#include <cmath>

#include "pde/steppers/explicit_tables.hpp"
#include "petsc/session.hpp"

namespace morphogen {
namespace {

constexpr double first_credit = 10;
constexpr double most_credit = 20;

/// What explicit steps cost over the time of one implicit step. They are of lower order and so
/// shorter, and stiff sources shorten them further.
double explicit_cost(MethodChoice::Stiffness stiffness) {
    return 4 * std::sqrt(1 + 0.385 * stiffness.total) + stiffness.of_sources;
}

/// The cost of an implicit step over that of an evaluation. The numbers are rough nanoseconds, and
/// only their ratios matter.
double implicit_cost(const Problem& problem) {
    const auto nodes = static_cast<double>(problem.mesh().total_nodes);
    const double species = problem.species_count();
    const int dimension = problem.mesh().dimension;
    const Growth& growth = problem.domain().growth();

    const double assembly =
        growth.is_uniform() || !growth.moves() ? 0 : 25 * std::pow(dimension, 3);
    const double transport = (growth.advects() ? 3 : 1) * std::array{1, 2, 10}.at(dimension - 1);
    const double flows = problem.equations.has_flows() ? 6 * dimension : 0;
    const double evaluation = 300 + nodes * (assembly + flows + species * transport);
    const double solving = std::array{25, 300, 600}.at(dimension - 1) * species * (species + 1);
    return 8 + (20000 + nodes * solving) / evaluation;
}

}  // namespace

MethodChoice::MethodChoice(const Problem& problem)
    : implicit_cost_(implicit_cost(problem)), wait_(2 * implicit_cost_) {}

void MethodChoice::note_explicit_step(Stiffness stiffness) {
    spent_ += std::max(3, chebyshev_stages(stiffness.total));
}

void MethodChoice::note_implicit_step(Stiffness stiffness) {
    credit_ = std::min(credit_ + explicit_cost(stiffness) / implicit_cost_ - 1, most_credit);
    if (credit_ == most_credit) {
        wait_ = implicit_cost_;
    }
}

void MethodChoice::reconsider(Stiffness coming, double headroom) {
    if (is_implicit_ && credit_ < 0) {
        is_implicit_ = false;
        spent_ = 0;
        wait_ *= 2;
        return;
    }
    const double longer = std::min(headroom, 30.0);
    if (!is_implicit_ && spent_ >= wait_ &&
        explicit_cost({longer * coming.total, longer * coming.of_sources}) > implicit_cost_) {
        is_implicit_ = true;
        credit_ = first_credit;
    }
}

void MethodChoice::save(StateWriter& state) const {
    const std::vector<double> numbers{is_implicit_ ? 1.0 : 0.0, wait_, spent_, credit_};
    state.write("stepper/choice", Array::view(numbers), Replicated{});
}

void MethodChoice::load(StateReader& state) {
    const auto numbers = state.read_replicated<double>("stepper/choice");
    is_implicit_ = numbers.at(0) != 0;
    wait_ = numbers.at(1);
    spent_ = numbers.at(2);
    credit_ = numbers.at(3);
}

bool has_solver_options() {
    return has_petsc_option_with(
        {" -ts_", " -snes_", " -ksp_", " -pc_", " -mg_", " -sub_", " -mat_"});
}

}  // namespace morphogen
