find_package(CHOLMOD 3 MODULE REQUIRED)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(OpenBLAS MODULE REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(Threads REQUIRED)
find_package(ZLIB 1.2.9 REQUIRED)  # for gzfwrite

# Everything below the entry points. Tests and benchmarks link it to reach the internals.
file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS *.cpp)
file(GLOB api_sources CONFIGURE_DEPENDS api/*.cpp)
file(GLOB mumps_sources CONFIGURE_DEPENDS linalg/mumps/*.cpp)
list(FILTER core_sources EXCLUDE REGEX "/lib/(api|api/mpi|linalg/mumps)/[^/]+$")
add_library(innerpath_core STATIC ${core_sources})
set_target_properties(innerpath_core PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden)
target_include_directories(innerpath_core PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
# As a direct dependency, OpenBLAS is searched before the libblas that CHOLMOD brings, which may be the slow
# reference one. So CHOLMOD's calls reach OpenBLAS too.
target_link_libraries(innerpath_core PUBLIC OpenBLAS::OpenBLAS CHOLMOD::CHOLMOD OpenMP::OpenMP_CXX ZLIB::ZLIB
  Threads::Threads ${CMAKE_DL_LIBS})
target_link_libraries(innerpath_core PRIVATE Eigen3::Eigen)
if(INNERPATH_SANITIZE)  # with any less, the tests lose more time than the compiler saves
  target_compile_options(innerpath_core PRIVATE $<$<CONFIG:Debug>:-O1>)
endif()

# libc++ before version 20 cannot parse a double.
include(CheckCXXSourceCompiles)
check_cxx_source_compiles("#include <charconv>\n#ifndef __cpp_lib_to_chars\n#error\n#endif\nint main() {}"
  INNERPATH_HAS_FROM_CHARS)
if(NOT INNERPATH_HAS_FROM_CHARS)
  find_package(FastFloat REQUIRED)
  target_link_libraries(innerpath_core PRIVATE FastFloat::fast_float)
endif()

# A shared library exports its C interface and nothing else.
function(export_c_interface target)
  set(exports ${PROJECT_SOURCE_DIR}/lib/api/exports.map)
  set_target_properties(${target} PROPERTIES
    VERSION ${PROJECT_VERSION}
    SOVERSION ${PROJECT_VERSION_MAJOR}
    CXX_VISIBILITY_PRESET hidden
    LINK_DEPENDS ${exports})
  target_compile_definitions(${target} PRIVATE INNERPATH_VERSION_TEXT="${PROJECT_VERSION}")
  if(APPLE)
    target_link_options(${target} PRIVATE "LINKER:-exported_symbol,_innerpath_*")
  else()
    target_link_options(${target} PRIVATE "LINKER:--version-script=${exports}")
  endif()
endfunction()

add_library(innerpath SHARED ${api_sources})
add_library(innerpath::innerpath ALIAS innerpath)
export_c_interface(innerpath)
target_include_directories(innerpath PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
if(parent_has_cxx)  # CMake refuses a C++ feature in a project that has only C
  target_compile_features(innerpath INTERFACE $<BUILD_INTERFACE:cxx_std_17>)
endif()
target_link_libraries(innerpath PRIVATE innerpath_core)

if(INNERPATH_MPI)
  add_subdirectory(api/mpi)
endif()
