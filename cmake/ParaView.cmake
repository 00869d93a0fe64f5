# Builds the Catalyst module if ParaView is found. Its libraries are linked directly, because its
# CMake package demands the headers of Qt and much else that is not used.
option(MORPHOGEN_CATALYST "Build the Catalyst module if ParaView is found" ON)
set(MORPHOGEN_PARAVIEW_VERSION "" CACHE STRING
    "As in ParaView's include/paraview-X.Y; empty for the newest that is found")
set(oldest_paraview 5.11)

# Sets PARAVIEW_INCLUDE_DIR. A prefix that the user names comes before the system's.
function(find_paraview_headers)
  if(PARAVIEW_INCLUDE_DIR AND NOT EXISTS "${PARAVIEW_INCLUDE_DIR}/vtkInSituPipelinePython.h")
    unset(PARAVIEW_INCLUDE_DIR CACHE)  # ParaView was upgraded
  endif()
  set(folders "paraview-${MORPHOGEN_PARAVIEW_VERSION}")
  if(NOT MORPHOGEN_PARAVIEW_VERSION)
    set(folders "")
    foreach(major RANGE 9 5 -1)
      foreach(minor RANGE 20 0 -1)
        list(APPEND folders paraview-${major}.${minor})
      endforeach()
    endforeach()
  endif()
  foreach(prefix IN LISTS ParaView_ROOT CMAKE_PREFIX_PATH prefixes_in_environment)
    find_path(PARAVIEW_INCLUDE_DIR vtkInSituPipelinePython.h PATHS "${prefix}/include"
              PATH_SUFFIXES ${folders} NO_DEFAULT_PATH)
  endforeach()
  find_path(PARAVIEW_INCLUDE_DIR vtkInSituPipelinePython.h PATH_SUFFIXES ${folders})
endfunction()

function(read_paraview_version result)
  file(GLOB headers "${PARAVIEW_INCLUDE_DIR}/vtkPVVersion*.h")
  foreach(header IN LISTS headers)
    file(READ "${header}" text)
    if(text MATCHES "define PARAVIEW_VERSION_FULL \"([0-9]+\\.[0-9]+)")
      set(${result} ${CMAKE_MATCH_1} PARENT_SCOPE)
    endif()
  endforeach()
endfunction()

# All of them, since what is in which library depends on the build: Spack merges modules into kits.
function(find_libraries_ending_in suffix headers result)
  get_filename_component(prefix "${headers}/../.." ABSOLUTE)
  foreach(folder lib/${CMAKE_LIBRARY_ARCHITECTURE} lib64 lib)
    file(GLOB found "${prefix}/${folder}/libvtk*${suffix}.so")
    if(found)
      set(${result} ${${result}} ${found} PARENT_SCOPE)
      return()
    endif()
  endforeach()
endfunction()

# Some builds of ParaView, such as conda-forge's, use a VTK that is installed beside them.
# This adds it to the caller's `headers` and `libraries`.
function(add_separate_vtk)
  file(GLOB versions "${PARAVIEW_INCLUDE_DIR}/../vtk-*")
  if(versions AND NOT EXISTS "${PARAVIEW_INCLUDE_DIR}/vtkObject.h")
    list(GET versions -1 newest)
    string(REGEX MATCH "-[0-9.]+$" suffix "${newest}")
    find_libraries_ending_in("${suffix}" "${newest}" libraries)
    set(libraries ${libraries} PARENT_SCOPE)
    set(headers ${headers} "${newest}" PARENT_SCOPE)
  endif()
endfunction()

macro(leave_catalyst_out reason)
  report_left_out("Catalyst" "${reason}")
  return()
endmacro()

function(add_catalyst_module source output)
  if(NOT MORPHOGEN_CATALYST)
    leave_catalyst_out("MORPHOGEN_CATALYST is OFF")
  endif()
  cmake_path(CONVERT "$ENV{ParaView_ROOT}:$ENV{CMAKE_PREFIX_PATH}" TO_CMAKE_PATH_LIST
             prefixes_in_environment)
  find_paraview_headers()
  if(NOT PARAVIEW_INCLUDE_DIR)
    string(STRIP "ParaView ${MORPHOGEN_PARAVIEW_VERSION}" wanted)
    leave_catalyst_out("no ${wanted} with headers and Python was found; run \
`./quickstart install paraview`, or add its folder to CMAKE_PREFIX_PATH")
  endif()
  read_paraview_version(version)
  if(NOT version VERSION_GREATER_EQUAL oldest_paraview)
    leave_catalyst_out("the ParaView in ${PARAVIEW_INCLUDE_DIR} is older than ${oldest_paraview}")
  endif()
  set(headers "${PARAVIEW_INCLUDE_DIR}")
  set(libraries "")
  find_libraries_ending_in(-pv${version} "${headers}" libraries)
  if(NOT libraries)
    leave_catalyst_out("ParaView ${version} has headers in ${headers}, but no shared libraries")
  endif()
  add_separate_vtk()
  # This must be the Python that ParaView was built with; Python3_ROOT_DIR points to another.
  if(PARAVIEW_INCLUDE_DIR MATCHES "^/usr/include/" AND NOT Python3_ROOT_DIR)
    set(Python3_ROOT_DIR /usr)
  endif()
  find_package(Python3 QUIET COMPONENTS Development.Embed)
  if(NOT Python3_FOUND)
    leave_catalyst_out("ParaView ${version} was found, but not Python's library; set Python3_ROOT_DIR")
  endif()

  add_library(morphogen_catalyst MODULE ${source})
  target_include_directories(morphogen_catalyst PRIVATE "${PROJECT_SOURCE_DIR}/src")
  target_include_directories(morphogen_catalyst SYSTEM PRIVATE ${headers})
  # VTK leaves Python's symbols unresolved, and expects its user to bring them.
  target_link_libraries(morphogen_catalyst PRIVATE MPI::MPI_CXX ${CMAKE_DL_LIBS}
                        -Wl,--push-state,--as-needed ${libraries}
                        -Wl,--no-as-needed ${Python3_LIBRARIES} -Wl,--pop-state)
  get_filename_component(folder "${PROJECT_BINARY_DIR}/${output}" DIRECTORY)
  set_target_properties(morphogen_catalyst PROPERTIES LIBRARY_OUTPUT_DIRECTORY "${folder}")
  report_built("Catalyst" "ParaView ${version}, Python ${Python3_VERSION}")
endfunction()
