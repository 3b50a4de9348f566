find_package(CHOLMOD MODULE REQUIRED)

add_executable(test_memory memory_test.cpp)
target_link_libraries(test_memory PRIVATE public_models innerpath_core CHOLMOD::CHOLMOD)
add_test(NAME memory COMMAND test_memory)
