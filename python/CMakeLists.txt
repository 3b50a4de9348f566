# The Python package's extension module, with the library beside it. pip starts here; see pyproject.toml.
cmake_minimum_required(VERSION 3.21)
project(innerpath_python LANGUAGES NONE)

include(CheckLanguage)
check_language(CXX)
if(NOT CMAKE_CXX_COMPILER)
  message(FATAL_ERROR "No C++ compiler was found. On Debian and Ubuntu, install g++.")
endif()
enable_language(C CXX)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

set(INNERPATH_LIBRARY "" CACHE FILEPATH "A libinnerpath built from these sources, to save compiling it again")

find_package(Python 3.11 COMPONENTS Interpreter Development.Module)
if(NOT Python_FOUND)
  message(FATAL_ERROR "Python's headers were not found. On Debian and Ubuntu, install python3-dev.")
endif()
find_package(nanobind CONFIG REQUIRED)

if(INNERPATH_LIBRARY)
  file(REAL_PATH ${INNERPATH_LIBRARY} library_file)
  cmake_path(GET library_file FILENAME soname)
  string(REGEX REPLACE "\\.[0-9]+\\.[0-9]+$" "" soname ${soname})
  add_library(innerpath::innerpath SHARED IMPORTED)
  set_target_properties(innerpath::innerpath PROPERTIES
    IMPORTED_LOCATION ${library_file}
    INTERFACE_INCLUDE_DIRECTORIES ${PROJECT_SOURCE_DIR}/../include)
else()
  find_package(ZLIB QUIET)
  if(NOT ZLIB_FOUND)
    message(FATAL_ERROR "zlib was not found. On Debian and Ubuntu, install zlib1g-dev.")
  endif()
  find_package(Eigen3 QUIET NO_MODULE)
  if(NOT Eigen3_FOUND)
    message(FATAL_ERROR "Eigen was not found. On Debian and Ubuntu, install libeigen3-dev.")
  endif()
  add_subdirectory(.. library)
  set(soname $<TARGET_SONAME_FILE_NAME:innerpath>)
endif()

nanobind_add_module(_core NB_SUPPRESS_WARNINGS
  binding/derivative.cpp binding/module.cpp binding/problem.cpp binding/solver.cpp)
target_compile_features(_core PRIVATE cxx_std_17)
target_compile_options(_core PRIVATE -Wall -Wextra $<$<BOOL:${INNERPATH_WERROR}>:-Werror>)
target_link_libraries(_core PRIVATE innerpath::innerpath)
set_target_properties(_core PROPERTIES INSTALL_RPATH $ORIGIN)

install(TARGETS _core DESTINATION innerpath)
# A wheel holds no symbolic links, so the file itself takes the name that the module asks for.
install(PROGRAMS $<TARGET_FILE:innerpath::innerpath> DESTINATION innerpath RENAME ${soname})
# nanobind is compiled into the module.
install(FILES ${nanobind_DIR}/../../nanobind-${nanobind_VERSION}.dist-info/licenses/LICENSE
  DESTINATION ${SKBUILD_METADATA_DIR}/licenses RENAME nanobind.txt OPTIONAL)
# So is the hash map that it brings, whose terms stand only at the top of its header.
file(READ ${nanobind_DIR}/../ext/robin_map/include/tsl/robin_map.h header LIMIT 4096)
if(NOT header MATCHES "^/\\*\\*\n(([^/]|[^*]/)*) \\*/")
  message(FATAL_ERROR "The licence of nanobind's robin_map was not found at the top of its header.")
endif()
string(REGEX REPLACE " \\* ?" "" terms "${CMAKE_MATCH_1}")
file(WRITE ${PROJECT_BINARY_DIR}/robin_map.txt "${terms}")
install(FILES ${PROJECT_BINARY_DIR}/robin_map.txt DESTINATION ${SKBUILD_METADATA_DIR}/licenses)
