find_package(benchmark REQUIRED)
find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
pkg_check_modules(unicorn REQUIRED IMPORTED_TARGET unicorn)
include(GoogleTest)

file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS *_test.cpp support/*.cpp)
add_executable(oldiron_tests ${test_sources})
add_dependencies(oldiron_tests oldiron)
target_compile_definitions(oldiron_tests PRIVATE OLDIRON_COMMAND="$<TARGET_FILE:oldiron>")
target_compile_options(oldiron_tests PRIVATE -O0)
target_precompile_headers(oldiron_tests PRIVATE ${common_headers} <random> <gmock/gmock.h>)
target_include_directories(oldiron_tests PRIVATE ${PROJECT_SOURCE_DIR}/include/guest)
target_link_libraries(oldiron_tests PRIVATE
  oldiron_library oldiron_options oldiron_systemc Zydis::Zydis Boost::headers hwy::hwy
  nlohmann_json::nlohmann_json GTest::gmock_main rapidcheck PkgConfig::unicorn)
gtest_discover_tests(oldiron_tests NO_PRETTY_TYPES NO_PRETTY_VALUES DISCOVERY_MODE PRE_TEST
  PROPERTIES TIMEOUT 600 ENVIRONMENT OLDIRON_CACHE=${PROJECT_BINARY_DIR}/guest-cache)

if(OLDIRON_INSTALL)
  add_subdirectory(install)
endif()

file(GLOB benchmark_sources CONFIGURE_DEPENDS benchmark/*.cpp support/verilog.cpp)
add_executable(oldiron_benchmark ${benchmark_sources})
target_link_libraries(oldiron_benchmark PRIVATE oldiron_library oldiron_options benchmark::benchmark_main)
# What it times is in the library.
target_compile_options(oldiron_benchmark PRIVATE -O0)
