// Whatever is done to an input, the outcome must be a result or a named error.

#include <fmt/format.h>

#include <map>

#include "core/random.hpp"
#include "core/text.hpp"
#include "models/model_list.hpp"
#include "run/reference.hpp"
#include "support/helpers.hpp"

namespace morphogen {
namespace {

using Overrides = std::vector<std::string>;

/// What makes each model small.
const std::map<std::string, std::string> small_inputs{
    {"reaction_diffusion",
     "mesh.cells = 6\nboundary = [{species = 'v', where = 'boundary', value = 1}]"},
    {"mycelium", "stage = [{steps = 3}]"},
    {"micrasterias", "growth = {every = 20, from = 0}"},
    {"micrasterias_3d",
     "mesh = {longest_edge = 80, max_nodes = 2000}\ngrowth.from = 0\ntime.moves_per_remesh = 2"},
};

const std::vector<std::string> awkward_values{"0",
                                              "1",
                                              "-1",
                                              "2",
                                              "0.5",
                                              "1e-300",
                                              "1e300",
                                              "-1e300",
                                              "nan",
                                              "inf",
                                              "9223372036854775807",
                                              "''",
                                              "'word'",
                                              "'1/0'",
                                              "'sqrt(-1 - t)'",
                                              "true",
                                              "[]",
                                              "[0]",
                                              "[1, 1]",
                                              "[1e300, -1, 0]",
                                              "{}"};

std::string input_for(const std::string& model) {
    return fmt::format("model = '{}'\n{}\n", model,
                       small_inputs.contains(model) ? small_inputs.at(model) : "");
}

/// Returns whether it ran. Any other exception than ours fails the test, and so does a crash.
bool runs(const std::string& toml, const Overrides& assignments) {
    SCOPED_TRACE(joined(assignments, " "));
    try {
        const auto model = build_model(toml, assignments);
        for (int step = 0; step < 2 && !model->finished(); ++step) {
            model->advance();
        }
        model->snapshot();
        return !model->observables().empty();
    } catch (const InputError& error) {
        EXPECT_NE(std::string(error.what()).find("input"), std::string::npos) << error.what();
    } catch (const RunError& error) {
        EXPECT_EQ(std::string(error.what()).find("PETSc"), std::string::npos) << error.what();
    }
    return false;
}

/// From "mesh.shape is disc or sphere", "mesh.shape=disc".
std::string choice_that_offers(const ReferenceEntry& entry) {
    std::string condition = entry.only_if.empty() ? "seed is 1" : entry.only_if;
    condition = condition.substr(0, condition.find(" or "));
    return condition.replace(condition.find(" is "), 4, "=");
}

/// Tries every awkward value on every key, and returns the overrides with which the model ran.
std::vector<Overrides> accepted_alone(const std::string& model, const std::string& more_keys = "") {
    std::vector<Overrides> accepted;
    for (const ReferenceEntry& entry : list_parameters(model, all_models())) {
        std::vector<std::string> values = awkward_values;
        values.insert(values.end(), entry.declaration.options.begin(),
                      entry.declaration.options.end());
        for (const std::string& value : values) {
            const Overrides overrides{choice_that_offers(entry),
                                      entry.declaration.key + '=' + value};
            if (runs(input_for(model) + more_keys, overrides)) {
                accepted.push_back(overrides);
            }
        }
    }
    return accepted;
}

class MutatedInputs : public testing::TestWithParam<std::size_t> {
protected:
    const std::string& model() const { return all_models()[GetParam()].name; }
};

TEST_P(MutatedInputs, AwkwardValuesAloneAndFourTogether) {
    ASSERT_TRUE(runs(input_for(model()), {}));
    const std::vector<Overrides> accepted = accepted_alone(model());
    int ran = 0;
    for (std::uint64_t trial = 0; trial < 150; ++trial) {
        Random random(1, Purpose("combination"), trial);
        Overrides together;
        for (int count = 0; count < 4; ++count) {
            const Overrides& drawn = accepted[random.below(accepted.size())];
            together.insert(together.end(), drawn.begin(), drawn.end());
        }
        ran += runs(input_for(model()), together) ? 1 : 0;
    }
    EXPECT_GT(ran, 0);
}

TEST(AwkwardValues, AlsoEndInTheImplicitOutline) {
    // Its keys are always known, so the model's default scheme would leave them unused.
    EXPECT_FALSE(accepted_alone("micrasterias", "scheme = 'implicit'").empty());
}

TEST_P(MutatedInputs, RandomCharactersChange) {
    const std::string resolved =
        read_setup(Input::from_text(input_for(model())), all_models()).resolved_input;
    constexpr std::string_view replacements = "0-.[]{}\"'=,#\n x\xFF";
    int ran = 0;
    for (std::uint64_t trial = 0; trial < 150; ++trial) {
        Random random(1, Purpose("mutation"), trial);
        std::string text = resolved;
        text[random.below(text.size())] = replacements[random.below(replacements.size())];
        SCOPED_TRACE(text);
        ran += runs(text, {}) ? 1 : 0;
    }
    EXPECT_GT(ran, 0);
    EXPECT_LT(ran, 150);
}

INSTANTIATE_TEST_SUITE_P(Models, MutatedInputs, testing::Range<std::size_t>(0, all_models().size()),
                         [](const auto& info) { return all_models()[info.param].name; });

}  // namespace
}  // namespace morphogen
