# An outside project, with tests of its own, that builds innerpath from the commit TAG of REPOSITORY.
cmake_minimum_required(VERSION 3.21)
project(consumer LANGUAGES ${LANGUAGE})
set(CMAKE_CXX_STANDARD 14)  # innerpath::innerpath must raise it
include(CTest)

# The library must keep these from its own code.
add_compile_options(-ffast-math)
add_link_options(-ffast-math)

include(FetchContent)
FetchContent_Declare(innerpath GIT_REPOSITORY ${REPOSITORY} GIT_TAG ${TAG})
FetchContent_MakeAvailable(innerpath)

add_executable(app ${SOURCE})
target_link_libraries(app PRIVATE innerpath::innerpath)

add_executable(exact_math ${innerpath_SOURCE_DIR}/tests/host/exact_math.c)
set_source_files_properties(${innerpath_SOURCE_DIR}/tests/host/exact_math.c PROPERTIES LANGUAGE ${LANGUAGE})
set_target_properties(exact_math PROPERTIES COMPILE_OPTIONS "" LINK_OPTIONS "")
target_link_libraries(exact_math PRIVATE innerpath::innerpath)

get_directory_property(folders DIRECTORY ${innerpath_SOURCE_DIR} SUBDIRECTORIES)
if(NOT folders STREQUAL "${innerpath_SOURCE_DIR}/lib")
  message(FATAL_ERROR "a subproject should add the library alone, but it added ${folders}")
endif()
