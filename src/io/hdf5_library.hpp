#pragma once

namespace morphogen {

/// Call once, before MPI_Init.
void start_hdf5();

}  // namespace morphogen
