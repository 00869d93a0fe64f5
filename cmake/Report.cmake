# What is built and what is left out, said once, when configuring ends.

function(report_built part details)
  set_property(GLOBAL APPEND_STRING PROPERTY morphogen_built "\n  ${part}: ${details}")
endfunction()

function(report_left_out part reason)
  set_property(GLOBAL APPEND_STRING PROPERTY morphogen_left_out "\n  ${part}: ${reason}")
endfunction()

function(print_report)
  get_property(built GLOBAL PROPERTY morphogen_built)
  get_property(left_out GLOBAL PROPERTY morphogen_left_out)
  if(NOT left_out)
    set(left_out " nothing")
  endif()
  message(NOTICE "\nTo be built:${built}\nLeft out:${left_out}\n")
endfunction()
