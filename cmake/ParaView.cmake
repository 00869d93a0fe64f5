# Builds the Catalyst module if ParaView is found. Its libraries are linked one by one, because its
# CMake package demands the headers of Qt and much else that is not used.
option(MORPHOGEN_CATALYST "Build the Catalyst module if ParaView is found" ON)
set(MORPHOGEN_PARAVIEW_VERSION 5.11 CACHE STRING "As in ParaView's include/paraview-X.Y")

function(add_catalyst_module source output)
  if(NOT MORPHOGEN_CATALYST)
    return()
  endif()
  find_path(PARAVIEW_INCLUDE_DIR vtkInSituPipelinePython.h
            PATH_SUFFIXES paraview-${MORPHOGEN_PARAVIEW_VERSION})
  if(PARAVIEW_INCLUDE_DIR)
    # This must be the Python that ParaView was built with; Python3_ROOT_DIR points to another.
    if(PARAVIEW_INCLUDE_DIR MATCHES "^/usr/include/" AND NOT Python3_ROOT_DIR)
      set(Python3_ROOT_DIR /usr)
    endif()
    find_package(Python3 QUIET COMPONENTS Development.Embed)
  endif()
  if(NOT PARAVIEW_INCLUDE_DIR OR NOT Python3_FOUND)
    message(STATUS "ParaView ${MORPHOGEN_PARAVIEW_VERSION} was not found; building without Catalyst")
    return()
  endif()

  add_library(morphogen_catalyst MODULE ${source})
  target_include_directories(morphogen_catalyst PRIVATE "${PROJECT_SOURCE_DIR}/src")
  target_include_directories(morphogen_catalyst SYSTEM PRIVATE "${PARAVIEW_INCLUDE_DIR}")
  foreach(name PVInSitu RemotingServerManager PVVTKExtensionsCore PythonInterpreter RenderingCore
               CommonExecutionModel CommonDataModel CommonCore sys)
    find_library(PARAVIEW_${name} vtk${name}-pv${MORPHOGEN_PARAVIEW_VERSION} REQUIRED)
    target_link_libraries(morphogen_catalyst PRIVATE "${PARAVIEW_${name}}")
  endforeach()
  # VTK leaves Python's symbols unresolved, and expects its user to bring them.
  target_link_libraries(morphogen_catalyst PRIVATE MPI::MPI_CXX ${CMAKE_DL_LIBS}
                        -Wl,--push-state,--no-as-needed ${Python3_LIBRARIES} -Wl,--pop-state)
  get_filename_component(folder "${PROJECT_BINARY_DIR}/${output}" DIRECTORY)
  set_target_properties(morphogen_catalyst PROPERTIES LIBRARY_OUTPUT_DIRECTORY "${folder}")
endfunction()
