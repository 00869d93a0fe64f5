#include "measure/pattern/pattern.hpp"

#include <fmt/format.h>

#include "core/error.hpp"
#include "core/memory.hpp"
#include "measure/pattern/lattice_canvas.hpp"
#include "measure/pattern/mesh_canvas.hpp"
#include "measure/pattern/shape.hpp"
#include "mesh/regions.hpp"

namespace morphogen {
namespace {

constexpr double bytes_per_measured_site = 80;
constexpr double most_measured_sites_per_rank = 1e9;

PatternMeasures measure_on(const patterns::Canvas& canvas, patterns::Shades shades,
                           double least_contrast) {
    const double contrast = patterns::standardise(canvas, shades);
    if (!(contrast > least_contrast)) {
        return {};
    }
    const auto wave = patterns::find_dominant_wave(canvas, shades);
    return wave ? patterns::describe_pattern(canvas, shades, *wave, least_contrast / contrast)
                : PatternMeasures{};
}

}  // namespace

std::vector<Observable> PatternMeasures::observables() const {
    return {{"wavelength", wavelength},
            {"anisotropy", anisotropy},
            {"spots", static_cast<double>(spots)},
            {"holes", static_cast<double>(holes)},
            {"pattern_shape", static_cast<double>(shape)}};
}

void PatternMeasures::append_to(std::vector<Observable>& earlier) const {
    const std::vector<Observable> more = observables();
    earlier.insert(earlier.end(), more.begin(), more.end());
}

bool wants_pattern_measures(const Section& measure) {
    return measure.flag(
        "pattern", false,
        "If true, the observables also include `wavelength`, `anisotropy`, `spots`, `holes` and "
        "`pattern_shape`, which is 0 for uniform, 1 for spots, 2 for stripes, 3 for a labyrinth "
        "and 4 for holes.");
}

PatternMeasures measure_pattern(const LatticeShape& shape, const Block& block,
                                std::span<const std::uint8_t> sites, const Communicator& ranks) {
    const patterns::LatticeCanvas canvas(shape, ranks);
    return measure_on(canvas, canvas.shades_from(block, sites), 0);
}

void require_room_to_measure(const LatticeShape& shape, const Communicator& ranks,
                             const std::string& origin) {
    const auto sites = static_cast<double>(shape.width * shape.height);
    require_memory(bytes_per_measured_site * sites, ranks, origin,
                   {.fault = "the lattice is too large to measure"});
    if (sites > most_measured_sites_per_rank * ranks.size()) {
        throw InputError(fmt::format("{}: a rank can measure at most {:g} cells; use more ranks",
                                     origin, most_measured_sites_per_rank));
    }
}

PatternMeasures measure_pattern(const Mesh& mesh, std::span<const Point> points,
                                std::vector<double> values, double least_contrast) {
    if (squared(mesh.period) == 0) {
        return measure_on(patterns::MeshCanvas(mesh, points), std::move(values), least_contrast);
    }
    // A period belongs to the mesh as it was given, and such a mesh can only grow to scale.
    const Box given = box_of_all_ranks(mesh.points, mesh.ranks);
    const Box grown = box_of_all_ranks(points, mesh.ranks);
    PatternMeasures measures =
        measure_on(patterns::MeshCanvas(mesh, mesh.points), std::move(values), least_contrast);
    measures.wavelength *= norm(grown.high - grown.low) / norm(given.high - given.low);
    return measures;
}

}  // namespace morphogen
