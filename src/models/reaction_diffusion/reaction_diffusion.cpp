#include "models/reaction_diffusion/reaction_diffusion.hpp"

#include "models/reaction_diffusion/chemistry.hpp"
#include "models/reaction_diffusion/driven/driven_growth.hpp"

namespace morphogen::reaction_diffusion {

ModelFactory configure(const Section& input) {
    return [settings = read_settings(input)](std::uint64_t seed,
                                             const Communicator& ranks) -> std::unique_ptr<Model> {
        MeshRecipe geometry = settings.mesh.geometry(ranks);
        if (settings.driven_growth) {
            return make_driven_growth(settings, geometry, seed, ranks);
        }
        return start_chemistry(settings, std::move(geometry), seed, ranks);
    };
}

}  // namespace morphogen::reaction_diffusion
