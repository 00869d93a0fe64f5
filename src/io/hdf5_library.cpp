#include "io/hdf5_library.hpp"

#include <hdf5.h>

#include <cstdlib>

namespace morphogen {

void start_hdf5() {
    // Open MPI's lock files serve shared file pointers, which HDF5 never uses. They litter the
    // folder after a kill, and overflow a buffer on long paths.
    setenv("OMPI_MCA_sharedfp", "^lockedfile", 0);
    // A file is only read once it is whole, and cluster file systems often refuse locks.
    setenv("HDF5_USE_FILE_LOCKING", "FALSE", 0);
    // HDF5's clean-up crashes or hangs on a file that could not be closed. Starting before MPI
    // keeps that clean-up out of MPI_Finalize too.
    H5dont_atexit();
    H5open();
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
}

}  // namespace morphogen
