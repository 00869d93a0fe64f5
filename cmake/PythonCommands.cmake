# Writes the scripts that start the Python package's commands into a folder of the build.
function(write_python_commands folder package_folder)
  set(module morphogen)
  configure_file(cmake/python-command.in ${folder}/morphogen-plot @ONLY)
  set(module morphogen.sbml)
  configure_file(cmake/python-command.in ${folder}/morphogen-import @ONLY)
endfunction()
