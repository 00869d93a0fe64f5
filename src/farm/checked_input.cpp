#include "farm/checked_input.hpp"

#include "core/error.hpp"
#include "farm/key_range.hpp"

namespace morphogen {
namespace {

constexpr int most_members_tried = 200;
constexpr Purpose trial_members("trial member");

/// A longer run or another cadence would make later members unlike the earlier ones.
OnResume rule_in_farm(const Declaration& declaration, const std::string& own_table) {
    const bool keeps_its_rule =
        is_within(declaration.key, own_table) || is_within(declaration.key, "checkpoint");
    return keeps_its_rule ? declaration.on_resume : OnResume::fixed;
}

}  // namespace

void Survey::read_model(const Input& input, const Declarations& others) {
    Setup setup = read_setup(input, models_, Parameters::Mode::trial);
    std::ranges::copy(others, std::back_inserter(setup.declarations));
    warnings.insert(setup.warnings.begin(), setup.warnings.end());
    std::map<std::string, std::string> values;
    for (const Declaration& declaration : setup.declarations) {
        if (declaration.value) {
            values[declaration.key] = declaration.value->to_toml();
            if (declaration.type == "file") {
                file_keys_.insert(declaration.key);
            }
        }
    }
    if (first_.model.empty()) {
        first_ = std::move(setup);
        constants_ = values;
    }
    std::erase_if(constants_, [&](const auto& one) { return values[one.first] != one.second; });
}

bool Survey::takes_whole_numbers(const std::string& key) const {
    return std::ranges::any_of(first_.declarations, [&](const Declaration& declaration) {
        return declaration.type.find("integer") != std::string::npos &&
               is_within(key, declaration.key);
    });
}

bool Survey::names_a_file(const std::string& key) const {
    return std::ranges::any_of(file_keys_, [&](const auto& file) { return is_within(file, key); });
}

void CheckedInput::conclude(const Survey& survey, const Declarations& own) {
    const Setup& first = survey.first_reading();
    model = first.model;
    cadences = first.cadences;
    seed = first.seed;
    warnings_ = survey.warnings;
    declarations = first.declarations;
    declarations.insert(declarations.end(), own.begin(), own.end());

    Input resolved = input;
    for (std::size_t index = 0; index < declarations.size(); ++index) {
        Declaration& declaration = declarations[index];
        declaration.on_resume = rule_in_farm(declaration, command);
        const bool is_own = index >= first.declarations.size();
        if (declaration.value && (is_own || survey.is_constant(declaration.key))) {
            resolved.set(declaration.key, *declaration.value);
        }
    }
    resolved_input = toml_document(resolved.root());
}

TriedMember CheckedInput::try_a_member(const Communicator& team) const {
    std::vector<std::string> warnings(warnings_.begin(), warnings_.end());
    std::optional<Failure> first;
    for (int attempt = 0; attempt < (members_differ() ? most_members_tried : 1); ++attempt) {
        Random random(seed, trial_members, attempt);
        const Input trial = random_member(random);
        std::vector<std::string> names;
        std::unique_ptr<Model> built;
        try {
            built = read_setup(trial, models).build(seed, team);
            for (const Observable& observable : built->observables()) {
                names.push_back(observable.name);
            }
        } catch (const InputError& error) {
            first = first.value_or(Failure::from(error));
            continue;
        } catch (const RunError&) {
            // The input is sound, and the member will be recorded with this cause.
            return {nullptr, warnings};
        }
        std::ranges::copy(check_scoring(trial, *built, names), std::back_inserter(warnings));
        return {std::move(built), warnings};
    }
    first->raise();
}

}  // namespace morphogen
