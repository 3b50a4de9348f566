# The examples use the public interface only, at the oldest standards that it supports.
file(GLOB example_sources CONFIGURE_DEPENDS *.c *.cpp)
foreach(source IN LISTS example_sources)
  cmake_path(GET source FILENAME file)
  string(MAKE_C_IDENTIFIER example_${file} example)
  add_executable(${example} ${source})
  set_target_properties(${example} PROPERTIES CXX_STANDARD 17)
  target_link_libraries(${example} PRIVATE innerpath::innerpath)
endforeach()

find_package(Eigen3 3.4 REQUIRED NO_MODULE)
target_link_libraries(example_portfolio_cpp PRIVATE Eigen3::Eigen)
target_link_libraries(example_terminal_set_cpp PRIVATE Eigen3::Eigen)

if(INNERPATH_MPI)
  add_subdirectory(mpi)
endif()
