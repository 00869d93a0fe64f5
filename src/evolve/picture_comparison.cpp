// No run puts its spots just where a photograph has them, so the two are compared by their
// measures. Each difference is scaled to lie between 0 and 1.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/text.hpp"
#include "evolve/comparison.hpp"

namespace morphogen {
namespace {

class PictureComparison : public Comparison {
public:
    PictureComparison(Target target, std::vector<std::string> names)
        : target_(std::move(target)), names_(std::move(names)) {
        const std::vector<std::string> measures{"wavelength", "anisotropy", "spots", "holes"};
        for (const std::string& wanted : target_.wanted) {
            if (std::ranges::count(measures, wanted) == 0) {
                throw InputError(
                    fmt::format("{}: evolve.columns names \"{}\", but a picture has {}",
                                target_.origin, wanted, joined(measures)));
            }
        }
    }

    std::vector<Difference> of(const Outcome& run) const override {
        const auto final_value = [&](std::string_view name) {
            return run.final_values()[std::ranges::find(names_, name) - names_.begin()];
        };
        const PatternMeasures& seen = target_.picture->measures;
        const double area = target_.lattice_area ? *target_.lattice_area : final_value("size");
        const double pixels = 1.0 * target_.picture->columns * target_.picture->rows;
        const double pixel = target_.pixel_size.value_or(std::sqrt(area / pixels));
        const double pictures = area / (pixels * pixel * pixel);  // that the domain would hold
        const double wavelength = seen.wavelength * pixel;
        const double room_for_spots = std::max(area / (wavelength * wavelength), 1.0);

        std::vector<Difference> differences;
        const auto add = [&](std::string_view name, double measured, double least_scale) {
            if (target_.wanted.empty() || std::ranges::count(target_.wanted, name) > 0) {
                const double simulated = final_value(name);
                differences.push_back({run.time(run.row_count() - 1), name, measured, simulated,
                                       std::max({least_scale, measured, simulated})});
            }
        };
        add("wavelength", wavelength, 0);
        add("anisotropy", seen.anisotropy, 1);
        // A coat's high cells are its black ones, so its spots are the picture's dark patches.
        const bool is_coat = target_.lattice_area.has_value();
        add("spots", static_cast<double>(is_coat ? seen.holes : seen.spots) * pictures,
            room_for_spots);
        add("holes", static_cast<double>(is_coat ? seen.spots : seen.holes) * pictures,
            room_for_spots);
        return differences;
    }

private:
    Target target_;
    std::vector<std::string> names_;
};

}  // namespace

std::unique_ptr<Comparison> compare_with_picture(const Target& target,
                                                 const std::vector<std::string>& names) {
    return std::make_unique<PictureComparison>(target, names);
}

}  // namespace morphogen
