# programs/NAME.cpp becomes build/bin/bench_NAME.
file(GLOB sources CONFIGURE_DEPENDS programs/*.cpp)
foreach(source IN LISTS sources)
  get_filename_component(name "${source}" NAME_WE)
  add_executable(bench_${name} "${source}")
  target_link_libraries(bench_${name} PRIVATE morphogen_all)
endforeach()

find_package(muparser REQUIRED)
target_link_libraries(bench_expressions PRIVATE muparser::muparser)

add_library(rank_costs MODULE preload/rank_costs.cpp)
target_link_libraries(rank_costs PRIVATE ${CMAKE_DL_LIBS})
set_target_properties(rank_costs PROPERTIES LIBRARY_OUTPUT_DIRECTORY "${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")
