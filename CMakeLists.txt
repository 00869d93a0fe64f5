cmake_minimum_required(VERSION 3.21)

find_program(CCACHE_PROGRAM ccache)
if(CCACHE_PROGRAM AND NOT DEFINED CMAKE_CXX_COMPILER_LAUNCHER)
  # With paths taken from the checkout's root, a second checkout shares the cache.
  set(CMAKE_CXX_COMPILER_LAUNCHER env "CCACHE_BASEDIR=${CMAKE_CURRENT_SOURCE_DIR}" "${CCACHE_PROGRAM}")
endif()

project(morphogen VERSION 0.2.0 LANGUAGES C CXX)

option(MORPHOGEN_TESTS "Build the tests" ON)
option(MORPHOGEN_BENCHMARKS "Build the benchmark programs" OFF)
option(MORPHOGEN_WERROR "Treat warnings as errors" OFF)
option(MORPHOGEN_BATCHES "Compile a folder's files in batches, which is quicker from scratch" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
# Libraries from modules or Spack must still be found after installing.
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)

# Fusing a*b+c would make results depend on the processor and on how a loop is split among ranks.
add_compile_options(-Wall -Wextra -Wpedantic -ffp-contract=off -fno-math-errno
                    $<$<BOOL:${MORPHOGEN_WERROR}>:-Werror>)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  # These fire inside the standard library's own string and variant.
  add_compile_options(-Wno-restrict -Wno-maybe-uninitialized)
endif()

include(cmake/Report.cmake)
include(cmake/Dependencies.cmake)
include(cmake/ParaView.cmake)

add_subdirectory(src)
add_subdirectory(apps/morphogen)
if(MORPHOGEN_BATCHES)
  include(cmake/Batches.cmake)
  compile_in_batches(src)
  compile_in_batches(apps/morphogen)
endif()
include(cmake/PythonCommands.cmake)
write_python_commands(bin "${PROJECT_SOURCE_DIR}/postprocess")
include(cmake/Install.cmake)

if(MORPHOGEN_TESTS)
  enable_testing()
  add_subdirectory(tests)
  report_built("Tests" "run them with ctest")
else()
  report_left_out("Tests" "MORPHOGEN_TESTS is OFF; `./quickstart test` builds and runs them")
endif()
if(MORPHOGEN_BENCHMARKS)
  add_subdirectory(benchmarks)
  report_built("Benchmarks" "run them with `./quickstart bench`")
else()
  report_left_out("Benchmarks" "MORPHOGEN_BENCHMARKS is OFF; `./quickstart bench` builds and runs them")
endif()
print_report()
