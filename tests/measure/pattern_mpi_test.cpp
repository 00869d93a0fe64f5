#include <cmath>
#include <numbers>

#include "core/random.hpp"
#include "measure/pattern/lattice_canvas.hpp"
#include "measure/pattern/pattern.hpp"
#include "measure/pattern/spectrum.hpp"
#include "support/helpers.hpp"

namespace morphogen {
namespace {

using std::numbers::pi;
using Drawing = std::function<bool(std::int64_t x, std::int64_t y)>;

PatternMeasures of_lattice(const LatticeShape& shape, const Drawing& drawing,
                           const Communicator& ranks) {
    const auto [columns, rows] = Decomposition(shape, ranks).owned();
    std::vector<std::uint8_t> sites;
    for (std::int64_t y = rows.begin; y < rows.end; ++y) {
        for (std::int64_t x = columns.begin; x < columns.end; ++x) {
            sites.push_back(drawing(x, y) ? 1 : 0);
        }
    }
    return measure_pattern(shape, {shape.height, shape.width, rows, columns}, sites, ranks);
}

/// Also checks that all ranks together get exactly what one gets alone.
PatternMeasures of_lattice(const LatticeShape& shape, const Drawing& drawing) {
    const PatternMeasures shared = of_lattice(shape, drawing, world());
    const auto alone = of_lattice(shape, drawing, this_rank_alone()).observables();
    for (std::size_t index = 0; index < alone.size(); ++index) {
        EXPECT_EQ(shared.observables()[index].value, alone[index].value) << alone[index].name;
    }
    return shared;
}

/// Of a species that stays as `formula` draws it, on the mesh with these keys.
PatternMeasures of_mesh(const std::string& mesh, const std::string& formula,
                        const std::vector<std::string>& assignments = {}) {
    const auto model = build_model(
        "model = 'reaction_diffusion'\nmeasure.pattern = true\ntime = {end = 1, max_step = "
        "0.5}\nmesh = {" +
            mesh + "}\nspecies.u = {rate = '0', diffusion = 0, initial = '" + formula + "'}",
        assignments);
    run_to_end(*model);
    const std::vector<Observable> all = model->observables();
    const auto last = std::span(all).last(5);
    return {last[0].value, last[1].value, std::lround(last[2].value), std::lround(last[3].value),
            static_cast<PatternShape>(last[4].value)};
}

void expect_pattern(const PatternMeasures& found, PatternShape shape, double wavelength, int spots,
                    int holes) {
    EXPECT_EQ(found.shape, shape);
    EXPECT_NEAR(found.wavelength, wavelength, 0.03 * wavelength);
    EXPECT_EQ(found.spots, spots);
    EXPECT_EQ(found.holes, holes);
}

TEST(Spectrum, GivesEachWaveItsPower) {
    constexpr int side = 24;
    const patterns::LatticeCanvas canvas({side, side, true}, this_rank_alone());
    patterns::Shades shades(canvas.node_count());
    for (int site = 0; site < side * side; ++site) {
        const int row = site / side;
        shades[site] = 0.5 * std::cos(2 * pi * (2 * site + row) / side) +
                       0.2 * std::sin(2 * pi * (5 * site - 4 * row) / side);
    }
    patterns::Spectrum spectrum(canvas, shades);
    while (spectrum.smear_at(0.5) > 0.01) {
        spectrum.sharpen();
    }
    for (const auto& [turns, amplitude] :
         {std::pair{std::hypot(2, 1), 0.5}, std::pair{std::hypot(5, 4), 0.2}}) {
        double power = 0;
        for (const patterns::SpectralBin& bin : spectrum.bins()) {
            power += std::abs(bin.wavenumber * side / (2 * pi * turns) - 1) < 0.06 ? bin.power : 0;
        }
        EXPECT_NEAR(power / (amplitude * amplitude / 2), 1, 0.01);
    }
}

TEST(LatticePattern, ASpotAcrossTheSeamCountsOnce) {
    const Drawing discs = [](std::int64_t x, std::int64_t y) {
        return std::hypot(std::remainder(x, 16), std::remainder(y, 16)) < 4.5;
    };
    expect_pattern(of_lattice({64, 48, true}, discs), PatternShape::spots, 16, 12, 0);
    EXPECT_EQ(of_lattice({64, 48, false}, discs).spots, 20);
    const Drawing holes = [&](std::int64_t x, std::int64_t y) { return !discs(x, y); };
    expect_pattern(of_lattice({64, 48, true}, holes), PatternShape::holes, 16, 0, 12);
}

TEST(LatticePattern, StripesAreNoSpotsHoweverWideOrFewTheRows) {
    const Drawing slanting = [](std::int64_t x, std::int64_t y) {
        return (3 * x + 4 * y) % 60 < 30;
    };
    const PatternMeasures found = of_lattice({60, 45, true}, slanting);
    expect_pattern(found, PatternShape::stripes, 12, 0, 0);
    EXPECT_GT(found.anisotropy, 0.95);
    const Drawing bands = [](std::int64_t x, std::int64_t) { return x % 20 < 10; };
    expect_pattern(of_lattice({40, 40, true}, bands), PatternShape::stripes, 20, 0, 0);
    expect_pattern(of_lattice({120, 2, true}, bands), PatternShape::stripes, 20, 0, 0);
}

TEST(LatticePattern, NoiseAndPlainCoatsAreUniform) {
    for (int seed = 0; seed < 8; ++seed) {
        const Drawing noise = [=](std::int64_t x, std::int64_t y) {
            return Random(seed, Purpose("noise"), 50 * y + x).uniform() < 0.05 + 0.06 * seed;
        };
        expect_pattern(of_lattice({50, 50, seed % 2 == 0}, noise), PatternShape::uniform, 0, 0, 0);
    }
    const Drawing black = [](std::int64_t, std::int64_t) { return true; };
    expect_pattern(of_lattice({1, 1, true}, black), PatternShape::uniform, 0, 0, 0);
}

TEST(MeshPattern, OnALine) {
    expect_pattern(of_mesh("cells = 100", "cos(5*pi*x)"), PatternShape::spots, 0.4, 5, 6);
    expect_pattern(of_mesh("cells = 100", "sin(pi*x/2)"), PatternShape::spots, 4, 1, 1);
    expect_pattern(of_mesh("cells = 60, periodic = true", "cos(10*pi*x)"), PatternShape::spots, 0.2,
                   10, 10);
}

TEST(MeshPattern, OnFlatShapes) {
    const PatternMeasures stripes = of_mesh("shape = 'disc', cells = 48", "sin(15*x + 8*y)");
    expect_pattern(stripes, PatternShape::stripes, 2 * pi / 17, 0, 0);
    EXPECT_GT(stripes.anisotropy, 0.95);

    const std::string torus =
        "shape = 'rectangle', width = 4, height = 3.4641016, cells = 40, periodic = true";
    const std::string hexagons = "cos(4*pi*y/sqrt(3)) + 2*cos(2*pi*x)*cos(2*pi*y/sqrt(3))";
    const PatternMeasures spots = of_mesh(torus, hexagons);
    expect_pattern(spots, PatternShape::spots, std::sqrt(0.75), 16, 0);
    EXPECT_LT(spots.anisotropy, 0.05);
    expect_pattern(of_mesh(torus, "-(" + hexagons + ")"), PatternShape::holes, std::sqrt(0.75), 0,
                   16);
    expect_pattern(of_mesh(torus, hexagons, {"growth.scale=1 + 1.5*t"}), PatternShape::spots,
                   2.5 * std::sqrt(0.75), 16, 0);
}

TEST(MeshPattern, OnAStrongerGradient) {
    const std::string square = "shape = 'rectangle', cells = 48";
    expect_pattern(of_mesh(square, "3*y + cos(6*pi*x)"), PatternShape::stripes, 1.0 / 3, 0, 0);
}

TEST(MeshPattern, OnASphere) {
    const std::string sphere = "shape = 'sphere', cells = 32";
    // Spherical harmonics of degree 7 and 4. The bands end in one cap at each pole.
    const PatternMeasures bands = of_mesh(sphere, "429*z^7 - 693*z^5 + 315*z^3 - 35*z");
    expect_pattern(bands, PatternShape::stripes, 2 * pi / std::sqrt(7 * 8), 1, 1);
    EXPECT_GT(bands.anisotropy, 0.95);
    const PatternMeasures spots = of_mesh(sphere, "x^4 + y^4 + z^4");
    expect_pattern(spots, PatternShape::spots, 2 * pi / std::sqrt(4 * 5), 6, 0);
    EXPECT_LT(spots.anisotropy, 0.05);
}

TEST(MeshPattern, InABox) {
    const std::string box = "shape = 'box', cells = 16, periodic = true";
    expect_pattern(of_mesh(box, "cos(2*pi*z + pi*x)"), PatternShape::stripes, 2 / std::sqrt(5), 0,
                   0);
    expect_pattern(of_mesh(box, "exp(cos(2*pi*x) + cos(2*pi*y) + cos(2*pi*z))"),
                   PatternShape::spots, 1, 8, 0);
}

TEST(MeshPattern, NoiseAndFaintRipplesAreUniform) {
    for (const std::string mesh : {"cells = 200", "shape = 'disc', cells = 30",
                                   "shape = 'sphere', cells = 20", "shape = 'ball', cells = 10"}) {
        expect_pattern(of_mesh(mesh, "1", {"species.u.noise=0.5"}), PatternShape::uniform, 0, 0, 0);
    }
    const std::string ripple = "1 + 1e-3*cos(5*pi*x)";
    EXPECT_EQ(of_mesh("cells = 100", ripple).shape, PatternShape::uniform);
    EXPECT_EQ(of_mesh("cells = 100", ripple, {"measure.pattern_contrast=1e-3"}).spots, 5);
}

}  // namespace
}  // namespace morphogen
