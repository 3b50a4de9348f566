find_package(ASL MODULE REQUIRED)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(CLI11 2 REQUIRED)
find_package(nlohmann_json 3.9 REQUIRED)

# All of the command but its main().
file(GLOB ampl_sources CONFIGURE_DEPENDS ampl/*.cpp)
add_library(innerpath_cli STATIC ${ampl_sources}
  arguments.cpp commands.cpp compare.cpp gap_plot.cpp infeasibility.cpp info.cpp interrupt.cpp output_file.cpp
  result_json.cpp terminal.cpp)
target_include_directories(innerpath_cli PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(innerpath_cli PUBLIC innerpath::innerpath PRIVATE ASL::ASL Eigen3::Eigen CLI11::CLI11 nlohmann_json::nlohmann_json)

add_executable(innerpath_command main.cpp)
set_target_properties(innerpath_command PROPERTIES OUTPUT_NAME innerpath)
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  # OpenBLAS looks up 13,000 of its own symbols at every start, in each library that comes before it.
  find_package(OpenBLAS MODULE REQUIRED)
  target_link_libraries(innerpath_command PRIVATE -Wl,--push-state,--no-as-needed OpenBLAS::OpenBLAS -Wl,--pop-state)
endif()
target_link_libraries(innerpath_command PRIVATE innerpath_cli)
# Unoptimised, the parser costs each run a millisecond. More optimisation only slows its long compilation.
set_source_files_properties(arguments.cpp PROPERTIES COMPILE_OPTIONS -O1)
# The macros of AMPL's library must not reach other files.
set_source_files_properties(ampl/functions.cpp ampl/nl_file.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
