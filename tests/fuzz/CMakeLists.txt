option(INNERPATH_FUZZ "Build fuzz_mps, fuzz_lp, fuzz_cbf, fuzz_nl and fuzz_sdpa, which need Clang" OFF)

if(NOT INNERPATH_FUZZ)
  # Still compile the target's source, so that it keeps up with the readers.
  add_library(fuzz_reader OBJECT fuzz_reader.cpp)
  target_compile_definitions(fuzz_reader PRIVATE INNERPATH_FUZZED_READER=read_mps)
  target_include_directories(fuzz_reader PRIVATE ..)
  target_link_libraries(fuzz_reader PRIVATE innerpath_core)
  return()
endif()

# The readers again, with coverage and sanitizers, and without the solver.
set(lib ${PROJECT_SOURCE_DIR}/lib)
file(GLOB_RECURSE reader_sources CONFIGURE_DEPENDS ${lib}/io/*.cpp)
add_library(fuzzed_readers STATIC ${reader_sources}
  ${lib}/linalg/arena.cpp ${lib}/linalg/host_limits.cpp ${lib}/linalg/sparse.cpp ${lib}/linalg/vector.cpp
  ${lib}/model/problem_data.cpp ${lib}/model/squares.cpp ${lib}/model/terms.cpp)
target_include_directories(fuzzed_readers PUBLIC ${lib} ..)
target_compile_definitions(fuzzed_readers PUBLIC _GLIBCXX_ASSERTIONS)
target_compile_options(fuzzed_readers PUBLIC
  -O1 -g -fopenmp-simd -Wno-pass-failed -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(ZLIB REQUIRED)
target_link_libraries(fuzzed_readers PUBLIC ZLIB::ZLIB PRIVATE Eigen3::Eigen)

foreach(format mps lp cbf nl sdpa)
  add_executable(fuzz_${format} fuzz_reader.cpp)
  target_compile_definitions(fuzz_${format} PRIVATE INNERPATH_FUZZED_READER=read_${format})
  target_link_libraries(fuzz_${format} PRIVATE fuzzed_readers)
  target_link_options(fuzz_${format} PRIVATE -fsanitize=fuzzer,address,undefined)
endforeach()
