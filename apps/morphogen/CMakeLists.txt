file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(morphogen ${sources})
target_link_libraries(morphogen PRIVATE morphogen_all CLI11::CLI11)
