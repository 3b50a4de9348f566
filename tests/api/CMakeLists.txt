# These tests see the library as its users do: through the shared object and the public headers.
find_package(OpenBLAS MODULE REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(Threads REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(test_api ${sources})
target_link_libraries(test_api PRIVATE public_models Eigen3::Eigen OpenBLAS::OpenBLAS OpenMP::OpenMP_CXX Threads::Threads)
add_test(NAME api COMMAND test_api)

add_test(NAME exports COMMAND ${CMAKE_COMMAND} -DNM=${CMAKE_NM} -DOBJDUMP=${CMAKE_OBJDUMP}
  -DLIBRARY=$<TARGET_FILE:innerpath> -DHEADERS=${PROJECT_SOURCE_DIR}/include/innerpath
  -P ${CMAKE_CURRENT_SOURCE_DIR}/exports.cmake)

# Each public header compiles alone, at the oldest standard and under a fussy user's warnings.
set(fussy -fsyntax-only -pedantic-errors -Wall -Wextra -Wshadow -Wconversion -Wsign-conversion -Werror
  -I${PROJECT_SOURCE_DIR}/include)
file(GLOB headers CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/include/innerpath/*.hpp)
list(FILTER headers EXCLUDE REGEX "(eigen|distributed)\\.hpp")
set(includers "")
foreach(header IN LISTS headers)
  cmake_path(GET header FILENAME name)
  file(CONFIGURE OUTPUT ${name}.cpp CONTENT "#include <innerpath/${name}>\n")
  list(APPEND includers ${name}.cpp)
endforeach()
add_test(NAME headers_cpp17 COMMAND ${CMAKE_CXX_COMPILER} -std=c++17 ${fussy} -Wold-style-cast ${includers})
add_test(NAME headers_c99 COMMAND ${CMAKE_C_COMPILER} -std=c99 ${fussy} -Wstrict-prototypes
  -x c ${PROJECT_SOURCE_DIR}/include/innerpath/innerpath.h ${PROJECT_SOURCE_DIR}/include/innerpath/derivative.h
  ${PROJECT_SOURCE_DIR}/include/innerpath/conflict.h)

# Each example must end well and print what it should.
function(check_example name expected)
  add_test(NAME example_${name} COMMAND ${CMAKE_COMMAND} -DPROGRAM=$<TARGET_FILE:example_${name}>
    "-DEXPECTED=${expected}" -P ${PROJECT_SOURCE_DIR}/tests/support/expect_output.cmake)
endfunction()
check_example(first_qcqp_c "^optimal at \\(0.6, 0.8\\).$")
check_example(first_qcqp_cpp "^optimal at \\(0.6, 0.8\\).$")
check_example(portfolio_cpp "return 0.0875.*return 0.0677.*return 0.0548.*cap 0.03: infeasible.*risk")
check_example(robust_fit_cpp "0.391 at \\(1.03, 0.66, 0.22\\). \\+0.27.*1.480 at .*\\+0.53.*4.460 at \\(0.17, 0.23, 0.36\\). \\+0.43")
check_example(lovasz_theta_cpp "^theta 2.23607. the dual has 0.200 on its diagonal and 0.124 between")
check_example(entropy_cpp "^optimal, entropy 1.61358, odds 0.0544 0.0788 0.1142 0.1654 0.2398 0.3475")
check_example(control_loop_cpp
  "cold: 100 re-solves, 1 symbolic.*warm: 100 re-solves, 1 symbolic.*took ([1-4]?[0-9]|50)% of")
check_example(terminal_set_cpp "bound [1-9] of 80 plans, which took [12]\\.. iterations each. the cart ends 0\\.0")
check_example(cutting_planes_cpp "^1.0000 at \\(0.3, -0.6, 1.0\\)")
check_example(repair_conflict_cpp "^infeasible: orders of chairs, orders of tables, limit on hours.10.0 more hours give a profit of 1300")
