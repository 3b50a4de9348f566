# Finds AMPL's solver library. Defines ASL::ASL. Set ASL_ROOT to search a prefix first.
find_path(ASL_INCLUDE_DIR nlp.h PATH_SUFFIXES ampl-netlib-solvers asl)
# The archive comes first, so that the command needs no further package to run.
find_library(ASL_LIBRARY NAMES libamplsolver.a amplsolver asl)
mark_as_advanced(ASL_INCLUDE_DIR ASL_LIBRARY)

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(ASL
  REQUIRED_VARS ASL_LIBRARY ASL_INCLUDE_DIR
  REASON_FAILURE_MESSAGE "On Debian and Ubuntu, install libamplsolver-dev.")

if(ASL_FOUND AND NOT TARGET ASL::ASL)
  add_library(ASL::ASL UNKNOWN IMPORTED)
  set_target_properties(ASL::ASL PROPERTIES
    IMPORTED_LOCATION ${ASL_LIBRARY}
    INTERFACE_INCLUDE_DIRECTORIES ${ASL_INCLUDE_DIR}
    INTERFACE_LINK_LIBRARIES "${CMAKE_DL_LIBS}")
endif()
