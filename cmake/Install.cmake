# share/morphogen has the same layout as the checkout, so the job scripts find the pipelines in both.
set(data share/morphogen)

install(TARGETS morphogen RUNTIME DESTINATION bin)
if(TARGET morphogen_catalyst)
  install(TARGETS morphogen_catalyst LIBRARY DESTINATION lib/morphogen)
endif()
install(DIRECTORY inputs jobscripts docs DESTINATION ${data} USE_SOURCE_PERMISSIONS)
install(DIRECTORY postprocess/morphogen postprocess/catalyst postprocess/notebooks postprocess/studies
        DESTINATION ${data}/postprocess PATTERN __pycache__ EXCLUDE)
install(FILES postprocess/pyproject.toml DESTINATION ${data}/postprocess)
install(FILES README.md LICENSE DESTINATION ${data})

write_python_commands(for-install "$(dirname \"$(readlink -f \"$0\")\")/../${data}/postprocess")
install(PROGRAMS "${PROJECT_BINARY_DIR}/for-install/morphogen-plot"
                 "${PROJECT_BINARY_DIR}/for-install/morphogen-import" DESTINATION bin)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "the morphogen developers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Grows biological forms from local rules, over MPI")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "openmpi-bin, python3-numpy, python3-h5py, python3-matplotlib")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "python3-sbml5, python3-pandas")
if(TARGET morphogen_catalyst)
  string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", python3-paraview")
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "xvfb, xauth, libgl1-mesa-dri")
endif()
include(CPack)
