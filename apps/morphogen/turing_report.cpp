#include "turing_report.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "core/text.hpp"
#include "io/csv_file.hpp"

namespace morphogen::reaction_diffusion {
namespace {

double wavelength_of(double wavenumber) {
    return 2 * std::numbers::pi / wavenumber;
}

/// When a mode grows. A domain r times as large is the same as reactions r^2 times as fast.
struct Window {
    Window(const Mode& mode, const TuringAnalysis& analysis, const Settings& settings)
        : scale_from(analysis.band ? mode.wavenumber / analysis.band->highest : NAN),
          scale_to(analysis.band ? mode.wavenumber / analysis.band->lowest : NAN),
          gamma_from(settings.reactions.gamma.value_or(NAN) * scale_from * scale_from),
          gamma_to(settings.reactions.gamma.value_or(NAN) * scale_to * scale_to) {}

    double scale_from;
    double scale_to;
    double gamma_from;
    double gamma_to;
};

std::string verdict_of(const TuringAnalysis& analysis) {
    if (!analysis.dispersion.is_stable_without_diffusion()) {
        return "Turing-unstable: no. The state is not stable even without diffusion.\n";
    }
    if (!analysis.band) {
        return "Turing-unstable: no. The state is stable, with diffusion as without.\n";
    }
    const Dispersion::Band& band = *analysis.band;
    return fmt::format(
        "Turing-unstable: yes. The state is stable without diffusion, and unstable with it.\n"
        "Unstable band: wavenumbers {:.6g} to {:.6g}, wavelengths {:.6g} to {:.6g}\n{}",
        band.lowest, band.highest, wavelength_of(band.highest), wavelength_of(band.lowest),
        std::isfinite(band.highest)
            ? fmt::format("Fastest: wavenumber {:.6g}, wavelength {:.6g}, growth rate {:.6g}\n",
                          band.fastest, wavelength_of(band.fastest), band.fastest_rate)
            : "Fastest: none. Ever shorter waves grow, so the pattern will depend on the mesh.\n");
}

std::string table_of_modes(const TuringAnalysis& analysis, const Settings& settings) {
    const auto span = [](double from, double to) {
        return std::isnan(from) ? "-" : fmt::format("{:.6g} to {:.6g}", from, to);
    };
    std::string text = fmt::format(
        "\nModes that fit the domain, whose scale goes from {:.4g} to {:.4g}:\n"
        "{:<9}{:>11}{:>14}   {:<22}{:<22}{}\n",
        analysis.least_scale, analysis.greatest_scale, "mode", "wavenumber", "rate at start",
        "grows at scales", "or, at start, gamma", "in this run");
    for (const Mode& mode : analysis.modes) {
        const Window window(mode, analysis, settings);
        const bool grows =
            window.scale_from < analysis.greatest_scale && window.scale_to > analysis.least_scale;
        text += fmt::format("{:<9}{:>11.6g}{:>14.6g}   {:<22}{:<22}{}\n", mode.name,
                            mode.wavenumber, analysis.dispersion.growth_rate(mode.wavenumber),
                            span(window.scale_from, window.scale_to),
                            span(window.gamma_from, window.gamma_to), grows ? "grows" : "decays");
    }
    return text;
}

}  // namespace

std::string report_of(const TuringAnalysis& analysis, const Settings& settings) {
    std::vector<std::string> values;
    for (std::size_t index = 0; index < analysis.steady_state.size(); ++index) {
        values.push_back(fmt::format("{} = {:.8g}", settings.reactions.species[index].name,
                                     analysis.steady_state[index]));
    }
    std::string text = fmt::format("Uniform steady state: {}\n{}{}", joined(values),
                                   verdict_of(analysis), table_of_modes(analysis, settings));
    return text + (analysis.caveats.empty() ? "" : '\n' + joined(analysis.caveats, "\n") + '\n');
}

std::string dispersion_csv(const TuringAnalysis& analysis) {
    constexpr int samples = 400;
    const bool has_end = analysis.band && std::isfinite(analysis.band->highest);
    const double last = has_end ? 1.3 * analysis.band->highest : analysis.modes.back().wavenumber;
    std::string text = csv_line({"wavenumber", "growth_rate"});
    for (int sample = 0; sample <= samples; ++sample) {
        const double wavenumber = last * sample / samples;
        text += csv_line({format_number(wavenumber),
                          format_number(analysis.dispersion.growth_rate(wavenumber))});
    }
    return text;
}

std::string modes_csv(const TuringAnalysis& analysis, const Settings& settings) {
    std::string text = csv_line(
        {"mode", "wavenumber", "growth_rate", "scale_from", "scale_to", "gamma_from", "gamma_to"});
    for (const Mode& mode : analysis.modes) {
        const Window window(mode, analysis, settings);
        std::vector<std::string> cells{mode.name};
        for (const double value :
             {mode.wavenumber, analysis.dispersion.growth_rate(mode.wavenumber), window.scale_from,
              window.scale_to, window.gamma_from, window.gamma_to}) {
            cells.push_back(format_number(value));
        }
        text += csv_line(cells);
    }
    return text;
}

std::vector<Observable> figures_of(const TuringAnalysis& analysis, const Settings& settings) {
    const auto band = analysis.band.value_or(Dispersion::Band{NAN, NAN, NAN, NAN});
    std::vector<Observable> figures{{"turing_unstable", analysis.is_turing_unstable() ? 1.0 : 0.0},
                                    {"lowest_wavenumber", band.lowest},
                                    {"highest_wavenumber", band.highest},
                                    {"fastest_wavenumber", band.fastest},
                                    {"fastest_wavelength", wavelength_of(band.fastest)},
                                    {"fastest_rate", band.fastest_rate},
                                    {"least_scale", analysis.least_scale},
                                    {"greatest_scale", analysis.greatest_scale}};
    for (std::size_t index = 0; index < analysis.steady_state.size(); ++index) {
        figures.push_back(
            {"steady_" + settings.reactions.species[index].name, analysis.steady_state[index]});
    }
    return figures;
}

}  // namespace morphogen::reaction_diffusion
