# Checks that LIBRARY exports the functions of the C headers in HEADERS, a folder, and nothing else, under a versioned soname, and that it
# names OpenBLAS itself, so that OpenBLAS is searched before whichever BLAS CHOLMOD brings.
execute_process(COMMAND ${NM} --dynamic --defined-only ${LIBRARY} OUTPUT_VARIABLE table COMMAND_ERROR_IS_FATAL ANY)
string(REGEX MATCHALL "[^ \n]+\n" exported "${table}")
list(TRANSFORM exported REPLACE "(@.*)?\n" "")
list(FILTER exported EXCLUDE REGEX "^INNERPATH_[0-9.]+$")

foreach(name innerpath derivative conflict)
  file(READ ${HEADERS}/${name}.h text)
  string(APPEND header "${text}")
endforeach()
string(REGEX MATCHALL "innerpath_[a-z_]+\\(" declared "${header}")
list(TRANSFORM declared REPLACE "\\(" "")

set(surplus ${exported})
list(REMOVE_ITEM surplus ${declared})
list(REMOVE_ITEM declared ${exported})
if(surplus OR declared OR NOT exported)
  message(FATAL_ERROR "exported but not declared: ${surplus}\ndeclared but not exported: ${declared}")
endif()

execute_process(COMMAND ${OBJDUMP} -p ${LIBRARY} OUTPUT_VARIABLE dynamic COMMAND_ERROR_IS_FATAL ANY)
foreach(expected "SONAME +libinnerpath\\.so\\.[0-9]+\n" "NEEDED +libopenblas")
  if(NOT dynamic MATCHES "${expected}")
    message(FATAL_ERROR "no line matches '${expected}' in:\n${dynamic}")
  endif()
endforeach()
