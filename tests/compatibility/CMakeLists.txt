# What was written or compiled against a release must keep working. These files never change:
#   release-*.tar.gz        that release's include/ and examples/, from `git archive`
#   written-by-1.0.0.mps    its `innerpath convert model.lp`
#   written-by-1.1.0.cbf    its `innerpath convert model.cbf`
#   written-model.dat-s     the first `innerpath convert model.dat-s`
#   written-matrices.cbf    the first `innerpath convert matrices.cbf`
#   result-of-*.json        its `innerpath solve` of what it wrote; tests/cli reads these files
add_compile_options(-O0)

# The functions below check the release that this has named last.
macro(open_release version)
  set(release ${CMAKE_CURRENT_BINARY_DIR}/${version})
  string(REPLACE "." ";" release_parts ${version})
  list(GET release_parts 1 release_minor)
  string(MAKE_C_IDENTIFIER old_${version} old)
  file(ARCHIVE_EXTRACT INPUT ${CMAKE_CURRENT_SOURCE_DIR}/release-${version}.tar.gz DESTINATION ${release})
endmacro()

# Builds NAME_binary on the old headers and NAME_source on today's. Both run on today's library.
function(build_both_ways name source)
  foreach(way binary source)
    add_executable(${name}_${way} ${source})
    set_target_properties(${name}_${way} PROPERTIES CXX_STANDARD 17)
    target_compile_definitions(${name}_${way} PRIVATE RELEASE_MINOR=${release_minor})
    target_link_libraries(${name}_${way} PRIVATE innerpath::innerpath)
  endforeach()
  target_include_directories(${name}_binary BEFORE PRIVATE ${release}/include)
  set_target_properties(${name}_binary PROPERTIES EXPORT_COMPILE_COMMANDS OFF)  # frozen code is not linted
endfunction()

function(check_old_example file expected)
  string(MAKE_C_IDENTIFIER ${old}_${file} name)
  build_both_ways(${name} ${release}/examples/${file})
  set_target_properties(${name}_source PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
  foreach(way binary source)
    add_test(NAME ${name}_${way} COMMAND ${CMAKE_COMMAND} -DPROGRAM=$<TARGET_FILE:${name}_${way}>
      "-DEXPECTED=${expected}" -P ${PROJECT_SOURCE_DIR}/tests/support/expect_output.cmake)
  endforeach()
endfunction()

function(check_first_examples)
  check_old_example(first_qcqp.c "^optimal at \\(0.6, 0.8\\).$")
  check_old_example(entropy.cpp "^optimal, entropy 1.61358, odds 0.0544 0.0788 0.1142 0.1654 0.2398 0.3475")
  check_old_example(control_loop.cpp "cold: 100 re-solves, 1 symbolic.*warm: 100 re-solves, 1 symbolic")
endfunction()

function(check_old_layout)
  build_both_ways(${old}_layout layout.cpp)
  add_test(NAME ${old}_layout COMMAND ${CMAKE_COMMAND}
    -DOLD=$<TARGET_FILE:${old}_layout_binary> -DOLD_VERSION=1.${release_minor}
    -DNEW=$<TARGET_FILE:${old}_layout_source> -DNEW_VERSION=${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR}
    -P ${CMAKE_CURRENT_SOURCE_DIR}/same_layout.cmake)
endfunction()

# Every declaration of the old C headers that follow, in forms that interface.cpp sets beside today's.
function(check_old_interface name library function_count)
  set(header "")
  set(includes "")
  foreach(file IN LISTS ARGN)
    file(READ ${release}/include/innerpath/${file} text)
    string(APPEND header "${text}")
    string(APPEND includes "#include <innerpath/${file}>\n")
  endforeach()
  string(REGEX REPLACE "(//|#)[^\n]*" "" header "${header}")
  string(REPLACE ";" "@" header "${header}")
  string(REGEX MATCHALL "INNERPATH_[A-Z_]+ = [0-9]+" enumerators "${header}")
  string(REGEX MATCHALL "\n[a-z][^@{}\n]*[ *]innerpath_[a-z_]+\\([^@]*" functions "${header}")
  string(REGEX MATCHALL "typedef [^@{}]*@" types "${header}")
  string(REGEX MATCHALL "innerpath_[a-z_]+\\(" names "${header}")
  list(TRANSFORM enumerators REPLACE "(.+) = (.+)" "static_assert(\\1 == \\2)@\n")
  list(TRANSFORM functions APPEND "@")
  list(TRANSFORM names REPLACE "(.+)\\(" "\"\\1\",\n")
  string(JOIN "" declarations ${enumerators} ${types} ${functions})
  string(REPLACE "@" ";" declarations "${declarations}")
  string(JOIN "" names ${names})
  set(test ${old}_${name})
  file(CONFIGURE OUTPUT ${test}/old_declarations.inc CONTENT "${includes}extern \"C\" {\n${declarations}\n}\n")
  file(CONFIGURE OUTPUT ${test}/old_names.inc CONTENT "${names}")
  add_executable(${test} interface.cpp)
  target_compile_definitions(${test} PRIVATE FUNCTION_COUNT=${function_count})
  target_include_directories(${test} PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/${test})
  target_link_libraries(${test} PRIVATE ${library} ${CMAKE_DL_LIBS})
  add_test(NAME ${test} COMMAND ${test})
endfunction()

open_release(1.0.0)
check_first_examples()
check_old_layout()
check_old_interface(interface innerpath::innerpath 92 innerpath.h)

open_release(1.1.0)
check_first_examples()
check_old_example(robust_fit.cpp
  "0.391 at \\(1.03, 0.66, 0.22\\). \\+0.27.*1.480 at .*\\+0.53.*4.460 at \\(0.17, 0.23, 0.36\\). \\+0.43")
check_old_layout()
check_old_interface(interface innerpath::innerpath 112 innerpath.h derivative.h)
if(INNERPATH_MPI)
  check_old_interface(mpi_interface innerpath::mpi 7 distributed.h)
endif()

add_executable(fast_math_caller fast_math_caller.cpp)
target_compile_options(fast_math_caller PRIVATE -O1 -ffast-math)
set_target_properties(fast_math_caller PROPERTIES CXX_STANDARD 17)
target_link_libraries(fast_math_caller PRIVATE innerpath::innerpath)
add_test(NAME fast_math_caller COMMAND fast_math_caller)
