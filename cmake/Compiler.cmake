# Settings for this project's folders. None of them reaches a parent project. There is no -march flag: the
# build runs on any machine of its architecture, and OpenBLAS picks its kernels at run time.
set(CMAKE_C_STANDARD 99)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
else()
  # A parent that chose no build type still wants a fast solver.
  add_compile_options($<$<CONFIG:>:-O2>)
endif()

# Fast math would drop our tests for NaN and the error terms of extended precision. At link time it adds code
# that turns on flush-to-zero in whichever process loads the library. These come after a host's own flags, and
# only a later -O cancels -Ofast.
string(TOUPPER "${CMAKE_BUILD_TYPE}" config)
get_directory_property(inherited COMPILE_OPTIONS)
get_directory_property(inherited_at_link LINK_OPTIONS)
string(JOIN " " given ${inherited} ${inherited_at_link} ${CMAKE_CXX_FLAGS} ${CMAKE_CXX_FLAGS_${config}}
  ${CMAKE_SHARED_LINKER_FLAGS} ${CMAKE_SHARED_LINKER_FLAGS_${config}})
if(NOT PROJECT_IS_TOP_LEVEL OR given MATCHES "-Ofast|-f[a-z-]*math")
  set(exact_math "SHELL:-fno-fast-math -fno-unsafe-math-optimizations")
  add_compile_options("${exact_math}")
  add_link_options("${exact_math} -O3")
  if(given MATCHES "-Ofast")
    add_compile_options("SHELL:-O3 -fno-fast-math")
  endif()
endif()

# No result changes by these, and without them a loop with a root or a choice is not vectorised.
add_compile_options("SHELL:-fno-math-errno -fno-trapping-math")

add_compile_options(-Wall -Wextra -Wpedantic -Wshadow)
add_compile_options(-Wno-psabi)  # no vector is passed between the two forms of a dispatched loop
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION MATCHES "^12\\.")
  add_compile_options(-Wno-restrict)  # GCC 12 reports "literal" + std::string as an overlap
endif()
if(CMAKE_CXX_COMPILER_ID MATCHES "Clang")
  add_compile_options(-Wno-pass-failed)  # `omp simd` is a permission, not a demand
endif()
if(INNERPATH_WERROR)
  add_compile_options(-Werror)
endif()

if(INNERPATH_SANITIZE)
  add_compile_options(-fsanitize=${INNERPATH_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=${INNERPATH_SANITIZE})
endif()

# Reading these takes about a second, which is half the time of a typical file.
function(precompile_standard_headers)
  foreach(target IN LISTS ARGN)
    if(TARGET ${target})
      target_precompile_headers(${target} PRIVATE
        <algorithm> <array> <cmath> <functional> <memory> <numeric> <optional> <span> <stdexcept> <string> <vector>)
    endif()
  endforeach()
endfunction()
