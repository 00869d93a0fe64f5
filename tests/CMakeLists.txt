# Each FOLDER/NAME_test.cpp is a test on one rank, each NAME_mpi_test.cpp is run on 1 to 4 ranks,
# and each test_NAME.py is run by pytest. New files are picked up without editing this list.
find_package(GTest REQUIRED)
find_package(muparser REQUIRED)

add_library(test_support STATIC support/main.cpp support/helpers.cpp support/local_part.cpp
            support/toy_models.cpp)
target_include_directories(test_support PUBLIC "${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(test_support PUBLIC morphogen_all GTest::gtest)

add_executable(run_toy_model support/run_toy_model.cpp support/toy_models.cpp)
target_include_directories(run_toy_model PRIVATE "${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(run_toy_model PRIVATE morphogen_run)

add_executable(write_large_frame support/write_large_frame.cpp)
target_link_libraries(write_large_frame PRIVATE morphogen_run HDF5::HDF5)
add_executable(count_evaluations support/count_evaluations.cpp)
target_link_libraries(count_evaluations PRIVATE morphogen_optimise)
add_library(no_locks MODULE support/no_locks.cpp)

# Lets Open MPI run as root and with more ranks than cores, on this machine alone.
set(environment
    OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
    OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_mpi_yield_when_idle=1
    OMPI_MCA_hwloc_base_binding_policy=none OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader
    PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe PRTE_MCA_hwloc_default_binding_policy=none
    OMPI_MCA_ess_singleton_isolated=1 OPENBLAS_NUM_THREADS=1 GTEST_COLOR=no
    "MORPHOGEN_BIN=${CMAKE_RUNTIME_OUTPUT_DIRECTORY}" "MORPHOGEN_MPIEXEC=${MPIEXEC_EXECUTABLE}"
    "MORPHOGEN_SOURCE=${PROJECT_SOURCE_DIR}")

function(add_limited_test name seconds)
  add_test(NAME ${name} COMMAND ${ARGN})
  # Jobs that start at the same moment must not share Open MPI's scratch folder.
  string(MD5 scratch "${PROJECT_BINARY_DIR}/${name}")
  string(SUBSTRING "${scratch}" 0 10 scratch)
  set_tests_properties(${name} PROPERTIES TIMEOUT ${seconds} SKIP_RETURN_CODE 77
    ENVIRONMENT "${environment};OMPI_MCA_orte_tmpdir_base=/tmp/morphogen-mpi-$ENV{USER}-${scratch}")
endfunction()

file(GLOB_RECURSE sources RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" CONFIGURE_DEPENDS *_test.cpp)
foreach(source IN LISTS sources)
  string(REPLACE "_test.cpp" "" name ${source})
  string(REPLACE "/" "_" target "test_${name}")
  add_executable(${target} ${source})
  target_link_libraries(${target} PRIVATE test_support)
  set_target_properties(${target} PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")
  if(name MATCHES "_mpi$")
    foreach(ranks 1 2 3 4)
      add_limited_test(${name}/${ranks} 300
                       ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} $<TARGET_FILE:${target}>)
      # Ranks that share their cores with another test wait a time slice for every message.
      set_tests_properties(${name}/${ranks} PROPERTIES LABELS cpp PROCESSORS ${ranks})
    endforeach()
  else()
    add_limited_test(${name} 300 $<TARGET_FILE:${target}>)
    set_tests_properties(${name} PROPERTIES LABELS cpp)
  endif()
endforeach()
target_link_libraries(test_core_muparser PRIVATE muparser::muparser)
target_link_libraries(test_data_data_field_mpi PRIVATE PNG::PNG TIFF::TIFF)

file(GLOB_RECURSE scripts RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" CONFIGURE_DEPENDS test_*.py)
foreach(script IN LISTS scripts)
  string(REGEX REPLACE "test_(.*)\\.py$" "\\1" name ${script})
  add_limited_test(${name} 900 "${MORPHOGEN_PYTHON}" -m pytest "${CMAKE_CURRENT_SOURCE_DIR}/${script}")
endforeach()
