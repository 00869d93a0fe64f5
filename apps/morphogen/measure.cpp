#include <fmt/format.h>

#include "commands.hpp"
#include "measure/pattern/picture_pattern.hpp"
#include "run/console.hpp"

namespace morphogen {
namespace {

ExitCode print_measures(const Arguments& arguments, const Communicator& ranks) {
    PicturePattern pattern;
    ranks.on_root([&] { pattern = measure_picture(arguments.all("PICTURE").front()); });
    Console(ranks, true).warn(pattern.warnings);
    for (const Observable& measure : pattern.measures.observables()) {
        print_on_root(fmt::format("{} = {:.7g}\n", measure.name, measure.value), ranks);
    }
    return ExitCode::finished;
}

}  // namespace

Command measure_command() {
    return {"measure",
            "Print the wavelength, anisotropy, spots, holes and shape of a picture's pattern",
            {{"PICTURE", Option::Kind::positional, "FILE", "A PNG, JPEG or TIFF picture"}},
            print_measures};
}

}  // namespace morphogen
