# Builds and runs every block of the README and of docs/ that is fenced as c or cpp. Errors point into the page.
#   - A block with `int main(` is a program.
#   - The tutorial's blocks make one program together.
#   - The rest are statements, which statements.cpp.in gives a `problem` and a `solver`.
# python/tests/test_manual.py runs the Python blocks.
add_compile_options(-O0 -Wno-unused -Wno-unused-parameter)

function(add_program name file text)
  # The file keeps its time when its text is the same, so that editing prose compiles nothing.
  file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/next.txt "${text}")
  file(COPY_FILE ${CMAKE_CURRENT_BINARY_DIR}/next.txt ${CMAKE_CURRENT_BINARY_DIR}/${file} ONLY_IF_DIFFERENT)
  add_executable(${name} ${CMAKE_CURRENT_BINARY_DIR}/${file})
  set_target_properties(${name} PROPERTIES CXX_STANDARD 17)
  target_link_libraries(${name} PRIVATE innerpath::innerpath Eigen3::Eigen)
endfunction()

function(check_output name program page)
  add_test(NAME ${name} COMMAND ${CMAKE_COMMAND} -DPROGRAM=$<TARGET_FILE:${program}> -DPAGE=${page}
    "-DEMULATOR=${CMAKE_CROSSCOMPILING_EMULATOR}" -P ${CMAKE_CURRENT_SOURCE_DIR}/printed_in_page.cmake)
endfunction()

file(GLOB pages CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/docs/*.md)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${pages} statements.cpp.in)
set(statements "")
set(tutorial "")
foreach(page IN LISTS pages)
  cmake_path(GET page STEM stem)
  file(READ ${page} rest)
  set(line 1)
  set(number 0)
  while(rest MATCHES "```(c|cpp)\n")
    set(language ${CMAKE_MATCH_1})
    string(FIND "${rest}" "${CMAKE_MATCH_0}" start)
    string(LENGTH "${CMAKE_MATCH_0}" fence)
    math(EXPR start "${start} + ${fence}")
    string(SUBSTRING "${rest}" 0 ${start} passed)
    string(SUBSTRING "${rest}" ${start} -1 rest)
    string(REGEX REPLACE "[^\n]" "" line_ends "${passed}")
    string(LENGTH "${line_ends}" lines)
    math(EXPR line "${line} + ${lines}")
    string(FIND "${rest}" "```" end)
    string(SUBSTRING "${rest}" 0 ${end} block)
    set(code "#line ${line} \"${page}\"\n${block}")

    math(EXPR number "${number} + 1")
    string(MAKE_C_IDENTIFIER doc_${stem}_${number} name)
    if(block MATCHES "int main\\(")
      add_program(${name} ${name}.${language} "${code}")
      check_output(${name} ${name} ${page})
    elseif(stem STREQUAL "tutorial")
      string(APPEND tutorial "${code}")
    else()
      string(APPEND statements "if (page == \"${stem}\") run([](Problem& problem, Solver& solver) {\n${code}});\n")
      if(NOT TEST doc_${stem})
        check_output(doc_${stem} doc_statements ${page})
      endif()
    endif()
  endwhile()
endforeach()

add_program(doc_tutorial tutorial.cpp "#include <innerpath/innerpath.hpp>\n#include <iostream>\nint main() {\n${tutorial}}\n")
check_output(doc_tutorial doc_tutorial ${PROJECT_SOURCE_DIR}/docs/tutorial.md)

file(READ statements.cpp.in text)
string(REPLACE "@statements@" "${statements}" text "${text}")
add_program(doc_statements statements.cpp "${text}")

if(TARGET innerpath_command AND NOT CMAKE_CROSSCOMPILING)
  add_test(NAME doc_commands COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/run_commands ${PROJECT_BINARY_DIR})
endif()
