#include <algorithm>
#include <set>

#include "farm/breeding.hpp"
#include "farm/journal.hpp"
#include "farm/population.hpp"
#include "farm/statistics.hpp"
#include "farm/study.hpp"
#include "support/helpers.hpp"
#include "support/toy_models.hpp"

namespace morphogen {
namespace {

EnsemblePlan ensemble_of(const std::string& keys, const std::vector<std::string>& varied = {}) {
    Input input = Input::from_text("model = 'walker'\n[ensemble]\n" + keys);
    for (const std::string& variation : varied) {
        add_variation(input, variation);
    }
    return *Study(input, toy_models(), Study::Kind::ensemble).ensemble;
}

std::string values_of(const EnsemblePlan& plan) {
    std::string text;
    for (std::int64_t point = 0; point < plan.points(); ++point) {
        text += Value{Value::List{}, plan.values_at(point)}.to_toml();
    }
    return text;
}

TEST(EnsemblePlan, CrossesListsAndRanges) {
    EXPECT_EQ(values_of(ensemble_of("", {"drift=[1,2],[3,4]", "noise=0.1:0.3:3"})),
              "[[1, 2], 0.1][[1, 2], 0.2][[1, 2], 0.3][[3, 4], 0.1][[3, 4], 0.2][[3, 4], 0.3]");
    EXPECT_EQ(
        values_of(ensemble_of("vary = [{key='steps', from=1, to=1000, count=4, scale='log'}]")),
        "[1][10][100][1000]");
    EXPECT_EQ(values_of(ensemble_of("vary = [{key='noise', values=[7]}]", {"noise=1,2"})),
              "[1][2]");
}

TEST(EnsemblePlan, AHypercubeHasOneSampleInEachSlice) {
    const EnsemblePlan plan = ensemble_of(
        "samples = 50\nvary = [{key='noise', from=0, to=50}, {key='steps', from=0, to=49}]");
    std::set<double> noises;
    std::set<double> steps;
    int on_diagonal = 0;
    for (std::int64_t point = 0; point < plan.points(); ++point) {
        const std::vector<Value> values = plan.values_at(point);
        const double noise = std::floor(std::get<double>(values[0].content));
        noises.insert(noise);
        steps.insert(std::get<double>(values[1].content));
        on_diagonal += noise == std::get<double>(values[1].content) ? 1 : 0;
    }
    EXPECT_EQ(noises.size(), 50U);
    EXPECT_EQ(steps, noises);
    EXPECT_LT(on_diagonal, 8);
}

TEST(EnsemblePlan, ShardsHoldEachMemberOnce) {
    for (const int shards : {2, 3, 7, 40}) {
        std::multiset<std::int64_t> members;
        for (int shard = 0; shard < shards; ++shard) {
            const EnsemblePlan plan =
                ensemble_of("replicates = 11\nshards = " + std::to_string(shards) +
                                "\nshard = " + std::to_string(shard),
                            {"noise=1,2,3"});
            for (std::int64_t task = 0; task < plan.tasks(); ++task) {
                members.insert(plan.member_of(task));
            }
        }
        EXPECT_EQ(members.size(), 33U);
        EXPECT_EQ(std::set(members.begin(), members.end()).size(), 33U);
        EXPECT_EQ(*members.rbegin(), 32);
    }
}

TEST(EnsemblePlan, RefusesBadKeysAndValues) {
    const auto refuses = [](const std::vector<std::string>& varied, const std::string& phrase) {
        return fails_with(ExitCode::bad_input, {phrase}, [&] { ensemble_of("", varied); });
    };
    EXPECT_TRUE(refuses({"nois=1,2"}, "did you mean 'noise'"));
    EXPECT_TRUE(refuses({"steps=1,2", "noise=1,2,-3"}, "but is -3"));
    EXPECT_TRUE(refuses({"steps=1:2:3"}, "whole number"));
    EXPECT_TRUE(refuses({"noise=1:2"}, "FROM:TO:COUNT"));
    EXPECT_TRUE(refuses({"noise=1,,2"}, "KEY=A,B,C"));
    EXPECT_TRUE(refuses({"noise=1", "Noise=2"}, "varied twice"));
    EXPECT_TRUE(refuses({"seed=1,2"}, "replicates"));
    EXPECT_TRUE(refuses({"noise=0:1:1e9", "cliff=1:2:1e9"}, "more than"));
}

TEST(Statistics, KeepTheirDigitsAndSkipWhatIsUndefined) {
    Moments moments;
    for (const double value : {1e9 + 4, 1e9 + 7, std::nan(""), 1e9 + 13, 1e9 + 16}) {
        moments.add(value);
    }
    EXPECT_EQ(moments.mean(), 1e9 + 10);
    EXPECT_EQ(moments.deviation(), std::sqrt(30.0));
}

TEST(Statistics, QuantilesAreThoseOfTheSortedSample) {
    const std::vector<double> levels{0, 0.025, 0.25, 0.5, 0.75, 0.975, 1};
    for (int size = 1; size < 200; ++size) {
        Random random(1, Purpose("test"), size);
        std::vector<double> sample(size);
        std::ranges::generate(sample, [&] { return static_cast<double>(random.below(size)); });
        const std::vector<double> found = quantiles(sample, levels);
        std::ranges::sort(sample);
        for (std::size_t index = 0; index < levels.size(); ++index) {
            const double place = levels[index] * (size - 1);
            EXPECT_EQ(found[index], std::lerp(sample[std::floor(place)], sample[std::ceil(place)],
                                              place - std::floor(place)));
        }
    }
}

TEST(Statistics, SeriesAreComparedAtEqualTimes) {
    SeriesStatistics series(1);
    series.add({.names = {"x"}, .series = {0, 0, 1, 10, 2, 20}}, {0});
    series.add({.names = {"x"}, .series = {0, 0, 4, 120}}, {0});
    series.add({.names = {"x"}, .series = {0, 3}}, {0});
    std::vector<std::vector<double>> rows;
    for (const auto& row : series.rows()) {
        rows.push_back({row.time, static_cast<double>(row.members), row.columns[0].mean()});
    }
    EXPECT_EQ(rows, (decltype(rows){{0, 3, 1}, {1, 2, 20}, {2, 2, 40}, {4, 1, 120}}));
}

TEST(Journal, KeepsEveryWholeBlockWhereverItIsCutOrSpoilt) {
    const TemporaryFolder folder;
    const auto path = Journal::path_in(folder.path());
    const std::vector<double> numbers{0, -0.0, 1, -1, 0.1, 0x1p53, 1e300, 300};
    const auto add = [&](Journal& journal, std::int64_t member) {
        std::string block;
        OutcomePacker().append({.member = member, .names = {"x"}, .series = numbers}, block);
        journal.append(block);
    };
    Journal first(folder.path());
    add(first, 7);
    const std::size_t first_end = read_whole_file(path).size();
    add(first, 3);
    const std::string whole = read_whole_file(path);
    for (std::size_t place = 0; place < whole.size(); ++place) {
        std::string spoilt = whole;
        spoilt[place] ^= 0x10;
        for (const std::string& damaged : {whole.substr(0, place), spoilt}) {
            write_whole_file(path, damaged);
            Journal journal(folder.path());
            ASSERT_EQ(journal.size(), place < first_end ? 0 : 1) << place;
            add(journal, 5);
            EXPECT_EQ(journal.read(journal.entries().front()).series, numbers);
            EXPECT_EQ(Journal(folder.path()).size(), journal.size());
        }
    }
    write_whole_file(path, "morphogen journal, format 2\n");
    EXPECT_TRUE(
        fails_with(ExitCode::bad_input, {"newer"}, [&] { return Journal(folder.path()).size(); }));
}

EvolutionPlan evolution_of(const std::string& keys) {
    return read_evolution(Input::from_text(R"(model = 'walker'
        drift = [0, 0]
        [evolve]
        gene = [{key='drift[0]', from=0, to=1}, {key='drift[1]', from=0, to=1},
                {key='noise', from=0, to=1}, {key='steps', from=1, to=3}]
        )" + keys),
                          toy_models());
}

void expect_shares(const std::string& keys, const std::vector<double>& fitness,
                   const std::vector<double>& shares) {
    constexpr int draws = 40000;
    Random random(1, Purpose("test"), 0);
    const auto parents = select_parents(fitness, draws, evolution_of(keys), random);
    for (std::size_t place = 0; place < shares.size(); ++place) {
        const double expected = draws * shares[place];
        EXPECT_NEAR(std::ranges::count(parents, place), expected, 4 * std::sqrt(expected)) << place;
    }
}

TEST(Breeding, SelectionHasTheSharesOfTheory) {
    expect_shares("", {0, 1, NAN, 3, 0}, {0, 0.25, 0, 0.75, 0});
    expect_shares("", {-5, -4, -2}, {0, 0.25, 0.75});
    expect_shares("", {0, NAN, 0}, {0.5, 0, 0.5});
    expect_shares("selection = {method = 'tournament', size = 2}", {-1, 9, NAN, 3},
                  {1 / 9.0, 5 / 9.0, 0, 3 / 9.0});
}

TEST(Breeding, LinkedGenesStayTogether) {
    const EvolutionPlan plan = evolution_of("recombination = {probability = 0.25, points = [2]}");
    Random random(1, Purpose("test"), 0);
    int swaps = 0;
    for (int trial = 0; trial < 4000; ++trial) {
        std::vector<double> first{1, 2, 3, 4};
        std::vector<double> second{5, 6, 7, 8};
        recombine(first, second, plan, random);
        if (first != std::vector<double>{1, 2, 3, 4}) {
            ++swaps;
            ASSERT_EQ(first, (std::vector<double>{1, 2, 7, 8}));
            ASSERT_EQ(second, (std::vector<double>{5, 6, 3, 4}));
        }
    }
    EXPECT_NEAR(swaps, 1000, 110);
}

TEST(Breeding, MutationHasItsRateAndSpread) {
    const auto mutants = [](const std::string& keys, double start) {
        Random random(1, Purpose("test"), 0);
        std::vector<double> genes(40000, start);
        mutate(genes, 0.25, evolution_of(keys), random);
        Moments moments;
        for (const double gene : genes) {
            EXPECT_TRUE(gene >= 0 && gene <= 1);
            moments.add(gene != start ? gene : NAN);
        }
        EXPECT_NEAR(moments.count(), 10000, 350);
        return moments;
    };
    EXPECT_NEAR(mutants("", 0.9).mean(), 0.5, 0.012);
    const std::string gaussian = "mutation = {method = 'gaussian', width = 0.1}";
    EXPECT_NEAR(mutants(gaussian, 0.5).deviation(), 0.1, 0.003);
    EXPECT_NEAR(mutants(gaussian, 1).mean(), 1 - 0.1 * std::sqrt(2 / std::numbers::pi), 0.003);
}

TEST(Population, NewGenesAppearOnlyWhenTheScheduleSays) {
    const EvolutionPlan plan = evolution_of(
        "mutation = {probability = 0.3, schedule = 'generation > 2 && generation <= 4'}");
    Population population(plan, 1);
    std::set<double> seen;
    std::vector<std::int64_t> with_new_genes;
    for (; population.generation() < 7; population = population.offspring()) {
        const std::size_t before = seen.size();
        for (const Individual& individual : population.individuals()) {
            seen.insert(individual.chromosome.begin(), individual.chromosome.end());
        }
        if (seen.size() > before) {
            with_new_genes.push_back(population.generation());
        }
        population.score(std::vector<double>(population.members().size(), 1));
    }
    EXPECT_EQ(with_new_genes, (std::vector<std::int64_t>{0, 3, 4}));
}

}  // namespace
}  // namespace morphogen
