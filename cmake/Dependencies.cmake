# On a cluster, point to modules or Spack with PETSC_DIR, PETSC_ARCH, HDF5_ROOT, CMAKE_PREFIX_PATH.

set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)

set(HDF5_PREFER_PARALLEL ON)
find_package(HDF5 1.10.2 REQUIRED COMPONENTS C)
# HDF5 2 renamed the flag.
if(NOT HDF5_IS_PARALLEL AND NOT HDF5_PROVIDES_PARALLEL)
  message(FATAL_ERROR "The HDF5 in ${HDF5_INCLUDE_DIRS} has no MPI support; set HDF5_ROOT to one that has.")
endif()

find_package(PkgConfig REQUIRED)
set(PETSC_DIR "$ENV{PETSC_DIR}" CACHE PATH "Where PETSc is")
set(PETSC_ARCH "$ENV{PETSC_ARCH}" CACHE STRING "The PETSc build inside PETSC_DIR")
if(PETSC_DIR)
  list(PREPEND CMAKE_PREFIX_PATH "${PETSC_DIR}/${PETSC_ARCH}" "${PETSC_DIR}")
endif()
pkg_check_modules(PETSC REQUIRED IMPORTED_TARGET PETSc>=3.18)

find_package(LAPACK REQUIRED)
find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(hwy REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(tomlplusplus REQUIRED)
find_package(PNG 1.6.32 REQUIRED)
find_package(JPEG REQUIRED)
find_package(TIFF REQUIRED)
pkg_check_modules(EXIF REQUIRED IMPORTED_TARGET libexif)
find_path(TINYOBJLOADER_INCLUDE_DIR tiny_obj_loader.h REQUIRED)
find_path(RANDOM123_INCLUDE_DIR Random123/philox.h REQUIRED)
report_built("morphogen" "${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}, \
MPI ${MPI_CXX_VERSION}, PETSc ${PETSC_VERSION}, HDF5 ${HDF5_VERSION}, fmt ${fmt_VERSION}")

# The first python3 on PATH (pyenv, conda) often cannot see the system's packages, so try each.
function(has_plotting_modules result candidate)
  execute_process(COMMAND "${candidate}" -c "import h5py, matplotlib, numpy"
                  RESULT_VARIABLE status OUTPUT_QUIET ERROR_QUIET)
  if(NOT status EQUAL 0)
    set(${result} FALSE PARENT_SCOPE)
  endif()
endfunction()
if(CMAKE_VERSION VERSION_GREATER_EQUAL 3.25)
  find_program(MORPHOGEN_PYTHON python3 HINTS /usr/bin VALIDATOR has_plotting_modules)
else()
  find_program(MORPHOGEN_PYTHON python3)
endif()
if(MORPHOGEN_PYTHON)
  report_built("morphogen-plot" "${MORPHOGEN_PYTHON}")
else()
  report_left_out("morphogen-plot" "no python3 with NumPy, h5py and matplotlib was found")
  set(MORPHOGEN_PYTHON python3)
endif()
