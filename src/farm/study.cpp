#include "farm/study.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "core/error.hpp"
#include "farm/scorer.hpp"

namespace morphogen {
namespace {

using Declarations = std::vector<Declaration>;

constexpr std::int64_t most_values_tried = 100;  // of an evenly spaced range
constexpr int most_members_tried = 200;
constexpr Purpose trial_members("trial member");

/// Reads one of the farm's tables, and adds its declarations to `declarations`.
template <class Plan>
Plan read_plan(const Input& input, Declarations& declarations) {
    Parameters parameters(input);
    Plan plan(parameters.root());
    for (const Value& entry : input.root().children) {
        parameters.root().leave(entry.key);
    }
    parameters.finish();
    std::ranges::copy(parameters.declarations(), std::back_inserter(declarations));
    return plan;
}

bool takes_whole_numbers(const std::string& key, const Declarations& declarations) {
    return std::ranges::any_of(declarations, [&](const Declaration& declaration) {
        return declaration.type.find("integer") != std::string::npos &&
               is_within(key, declaration.key);
    });
}

/// The values of an axis that stand for all of them.
std::vector<Value> values_to_try(const Axis& axis) {
    if (!axis.listed.empty()) {
        return axis.listed;
    }
    std::vector<Value> values{{axis.range.from}};
    for (std::int64_t index = 1; index < std::min(axis.count, most_values_tried); ++index) {
        values.push_back(axis.value(index));
    }
    if (axis.count != 1) {
        values.push_back({axis.range.to});
    }
    return values;
}

/// Reads an input with one value after another, and notes which keys always come out the same.
class Survey {
public:
    explicit Survey(ModelList models) : models_(models) {}

    void read_ensemble(Input input, EnsemblePlan& plan) {
        for (const Axis& axis : plan.axes) {
            input.set(axis.range.key, values_to_try(axis).front());
        }
        read_member(input);
        for (Axis& axis : plan.axes) {
            axis.range.whole = takes_whole_numbers(axis.range.key, first.declarations);
            Input trial = input;
            for (const Value& value : values_to_try(axis)) {
                trial.set(axis.range.key, value);
                read_member(trial);
            }
        }
    }

    EvolutionPlan read_evolution(Input input) {
        Declarations own;
        auto plan = read_plan<EvolutionPlan>(input, own);
        // The line makes messages point at the gene.
        const auto& entries = input.root().find("evolve")->find("gene")->children;
        std::vector<int> lines(entries.size());
        std::ranges::transform(entries, lines.begin(), &Value::line);
        for (std::size_t gene = 0; gene < lines.size(); ++gene) {
            input.set(plan.genes[gene].key,
                      {.content = plan.genes[gene].from, .line = lines[gene]});
        }
        read_model(input, own);
        for (std::size_t gene = 0; gene < lines.size(); ++gene) {
            KeyRange& range = plan.genes[gene];
            range.whole = takes_whole_numbers(range.key, first.declarations);
            input.set(range.key, {.content = range.to, .line = lines[gene]});
            read_model(input, own);
        }
        return plan;
    }

    bool is_constant(const std::string& key) const { return constants_.contains(key); }

    Setup first;  ///< reading

private:
    void read_member(const Input& input) {
        if (has_evolve_table(input)) {
            read_evolution(input);
        } else {
            read_model(input, {});
        }
    }

    void read_model(const Input& input, const Declarations& others) {
        Setup setup = read_setup(input, models_, Parameters::Mode::trial);
        std::ranges::copy(others, std::back_inserter(setup.declarations));
        std::map<std::string, std::string> values;
        for (const Declaration& declaration : setup.declarations) {
            if (declaration.value) {
                values[declaration.key] = declaration.value->to_toml();
            }
        }
        if (first.model.empty()) {
            first = std::move(setup);
            constants_ = values;
        }
        std::erase_if(constants_, [&](const auto& one) { return values[one.first] != one.second; });
    }

    ModelList models_;
    std::map<std::string, std::string> constants_;
};

/// A longer run or another cadence would make later members unlike the earlier ones.
OnResume rule_in_farm(const Declaration& declaration, Study::Kind kind) {
    const char* own_table = kind == Study::Kind::ensemble ? "ensemble" : "evolve";
    const bool keeps_its_rule =
        is_within(declaration.key, own_table) || is_within(declaration.key, "checkpoint");
    return keeps_its_rule ? declaration.on_resume : OnResume::fixed;
}

/// The input of a member drawn at random, and the measures that will be taken of it.
std::pair<Input, std::vector<Measure>> random_member(const Study& study, Random random) {
    Input input = study.input;
    if (study.ensemble) {
        const auto point = static_cast<std::int64_t>(random.below(study.ensemble->points()));
        study.ensemble->apply(point, input);
    }
    if (!has_evolve_table(input)) {
        return {input, {}};
    }
    const EvolutionPlan evolution = read_evolution(input, study.models);
    std::vector<double> chromosome(evolution.genes.size());
    std::ranges::generate(chromosome, [&] { return random.uniform(); });
    evolution.apply(chromosome, input);
    return {input, evolution.measures};
}

template <class Plan>
ModelFactory declare(const Section& root) {
    const Plan plan(root);
    return {};
}

}  // namespace

Study::Study(Input given, ModelList model_list, Kind kind)
    : input(std::move(given)), models(model_list) {
    Survey survey(models);
    if (kind == Kind::ensemble) {
        ensemble = read_plan<EnsemblePlan>(input, declarations);
        survey.read_ensemble(input, *ensemble);
        ensemble->draw_samples(survey.first.seed);
    } else if (!has_evolve_table(input)) {
        read_setup(input, models);  // names a misspelt table
        throw InputError(
            fmt::format("{}: has no [evolve] table; see morphogen describe evolve", input.name()));
    } else {
        check_farm_keys(input);
        evolution = survey.read_evolution(input);
    }
    model = survey.first.model;
    cadences = survey.first.cadences;
    seed = survey.first.seed;
    const std::size_t own_count = declarations.size();
    declarations.insert(declarations.begin(), survey.first.declarations.begin(),
                        survey.first.declarations.end());

    Input resolved = input;
    for (std::size_t index = 0; index < declarations.size(); ++index) {
        Declaration& declaration = declarations[index];
        declaration.on_resume = rule_in_farm(declaration, kind);
        const bool is_own = index + own_count >= declarations.size();
        if (declaration.value && (is_own || survey.is_constant(declaration.key))) {
            resolved.set(declaration.key, *declaration.value);
        }
    }
    resolved_input = toml_document(resolved.root());
}

std::unique_ptr<Model> Study::try_a_member(const Communicator& team) const {
    const bool members_differ = has_evolve_table(input) || ensemble->points() > 1;
    std::optional<Failure> first;
    for (int attempt = 0; attempt < (members_differ ? most_members_tried : 1); ++attempt) {
        const auto [trial, measures] = random_member(*this, Random(seed, trial_members, attempt));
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
            return nullptr;  // The input is sound, and the member will be recorded with this cause.
        }
        Scorer(measures).compile(names);
        return built;
    }
    first->raise();
}

bool has_evolve_table(const Input& input) {
    return input.root().find("evolve") != nullptr;
}

EvolutionPlan read_evolution(const Input& input, ModelList models) {
    return Survey(models).read_evolution(input);
}

void check_farm_keys(const Input& input) {
    Declarations unused;
    read_plan<EnsemblePlan>(input, unused);
    if (has_evolve_table(input)) {
        read_plan<EvolutionPlan>(input, unused);
    }
}

ModelList farm_tables() {
    static const std::vector<ModelType> tables{
        {"ensemble", "Replicates of any model, crossed with varied keys.", declare<EnsemblePlan>},
        {"evolve", "A genetic algorithm over any model's numeric keys.", declare<EvolutionPlan>},
    };
    return tables;
}

}  // namespace morphogen
