# One library for each folder. A new source file is picked up without editing this list.
function(add_layer name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${name}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "/insitu/paraview/")
  add_library(morphogen_${name} STATIC ${sources})
  target_include_directories(morphogen_${name} PUBLIC "${CMAKE_CURRENT_SOURCE_DIR}")
  target_link_libraries(morphogen_${name} ${ARGN})
endfunction()

add_layer(core PUBLIC MPI::MPI_CXX fmt::fmt PRIVATE hwy::hwy tomlplusplus::tomlplusplus Iconv::Iconv)
target_include_directories(morphogen_core SYSTEM PUBLIC "${RANDOM123_INCLUDE_DIR}")

add_layer(data PUBLIC morphogen_core PRIVATE PNG::PNG JPEG::JPEG TIFF::TIFF PkgConfig::EXIF)

add_layer(mesh PUBLIC morphogen_data)
target_include_directories(morphogen_mesh SYSTEM PRIVATE "${TINYOBJLOADER_INCLUDE_DIR}")

add_layer(kinetics PUBLIC morphogen_mesh)

add_layer(petsc PUBLIC morphogen_core PkgConfig::PETSC)

add_layer(fem PUBLIC morphogen_mesh morphogen_petsc PRIVATE hwy::hwy)

add_layer(solvers PUBLIC morphogen_fem PRIVATE hwy::hwy)

add_layer(pde PUBLIC morphogen_solvers morphogen_kinetics PRIVATE hwy::hwy)

add_layer(stability PUBLIC morphogen_pde PRIVATE LAPACK::LAPACK)

add_layer(lattice PUBLIC morphogen_core)

add_layer(measure PUBLIC morphogen_mesh morphogen_lattice PRIVATE hwy::hwy)

add_layer(models PUBLIC morphogen_pde morphogen_stability morphogen_measure morphogen_io hwy::hwy)

add_layer(io PUBLIC morphogen_core PRIVATE HDF5::HDF5 nlohmann_json::nlohmann_json)
set_source_files_properties(io/summary.cpp PROPERTIES
                            COMPILE_DEFINITIONS MORPHOGEN_VERSION="${PROJECT_VERSION}")

set(catalyst_module lib/morphogen/libmorphogen_catalyst.so)
add_layer(insitu PUBLIC morphogen_core PRIVATE ${CMAKE_DL_LIBS})
target_compile_definitions(morphogen_insitu PRIVATE MORPHOGEN_CATALYST_MODULE="${catalyst_module}")
add_catalyst_module(insitu/paraview/paraview_bridge.cpp ${catalyst_module})

add_layer(run PUBLIC morphogen_io morphogen_insitu)

add_layer(converge PUBLIC morphogen_run)

add_layer(farm PUBLIC morphogen_run PRIVATE nlohmann_json::nlohmann_json)

add_layer(optimise PUBLIC morphogen_core PRIVATE morphogen_petsc LAPACK::LAPACK)

add_layer(evolve PUBLIC morphogen_farm morphogen_optimise morphogen_measure)

add_layer(ensemble PUBLIC morphogen_evolve PRIVATE nlohmann_json::nlohmann_json)
target_include_directories(morphogen_ensemble SYSTEM PRIVATE "${BOOST_INCLUDE_DIR}")

add_library(morphogen_all INTERFACE)
target_link_libraries(morphogen_all INTERFACE morphogen_ensemble morphogen_converge morphogen_models)
