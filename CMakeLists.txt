cmake_minimum_required(VERSION 3.25)
project(oldiron VERSION 0.2.0 LANGUAGES CXX)

option(OLDIRON_TESTS "Build the tests and benchmarks" OFF)
option(OLDIRON_FUZZER "Build the fuzzer, and sanitize what it tests; needs Clang" OFF)
option(OLDIRON_WERROR "Treat the compiler's warnings as errors" OFF)
option(OLDIRON_INSTALL "Make the rules that install and package oldiron" ${PROJECT_IS_TOP_LEVEL})

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
if(PROJECT_IS_TOP_LEVEL)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
endif()
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

include(cmake/dependencies.cmake)
include(cmake/resource_folder.cmake)

# What all of the project's own code is compiled with.
add_library(oldiron_options INTERFACE)
target_include_directories(oldiron_options INTERFACE ${PROJECT_SOURCE_DIR})
target_compile_options(oldiron_options INTERFACE
  -Wall -Wextra -Wshadow -Wno-missing-field-initializers $<$<BOOL:${OLDIRON_WERROR}>:-Werror>)
target_link_libraries(oldiron_options INTERFACE fmt::fmt)

set(common_headers
  <algorithm> <array> <cmath> <filesystem> <functional> <map> <memory> <optional> <ranges> <set>
  <span> <string> <unordered_map> <variant> <vector> <fmt/format.h>)
set(library_dependencies
  oldiron_options oldiron_systemc Zydis::Zydis PkgConfig::elfutils Boost::headers Boost::context hwy::hwy
  Threads::Threads tomlplusplus::tomlplusplus nlohmann_json::nlohmann_json ZLIB::ZLIB LibLZMA::LibLZMA)

# The library is made of the host's layers, each of which may use only those before it.
add_library(oldiron_library STATIC)
include(cmake/layer.cmake)
if(OLDIRON_FUZZER)
  include(tests/fuzz/fuzzer.cmake)
endif()
add_subdirectory(base)
add_subdirectory(platforms)
add_subdirectory(workloads)
add_subdirectory(library)
add_subdirectory(experiments)

add_library(oldiron::oldiron ALIAS oldiron_library)
set_target_properties(oldiron_library PROPERTIES OUTPUT_NAME oldiron)
target_include_directories(oldiron_library INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_compile_features(oldiron_library PUBLIC cxx_std_20)
target_link_libraries(oldiron_library PRIVATE "$<BUILD_INTERFACE:${library_dependencies}>" asmjit::asmjit)
target_link_options(oldiron_library INTERFACE LINKER:--undefined=sc_main)

# Programs of this build read oldiron's files from the checkout. The library itself does not name it.
oldiron_write_resource_folder(${PROJECT_BINARY_DIR}/checkout_folder.cpp "${PROJECT_SOURCE_DIR}")
add_library(oldiron_checkout STATIC ${PROJECT_BINARY_DIR}/checkout_folder.cpp)
target_link_libraries(oldiron_library PRIVATE $<BUILD_INTERFACE:oldiron_checkout>)

# The library, with SystemC and the headers that a module on the Symmetry's bus needs.
add_library(oldiron_bus INTERFACE)
add_library(oldiron::bus ALIAS oldiron_bus)
# Programs may still include these by the paths that they had in release 0.1.
set(former_headers ${PROJECT_BINARY_DIR}/former-headers)
foreach(header counters instrument outcome systemc time)
  file(CONFIGURE OUTPUT ${former_headers}/platforms/core/${header}.hpp
    CONTENT "#include \"platforms/kernel/${header}.hpp\"\n")
endforeach()
target_include_directories(oldiron_bus INTERFACE "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR};${former_headers}>")
target_link_libraries(oldiron_bus INTERFACE oldiron_library oldiron_systemc)

add_subdirectory(tools)

if(OLDIRON_INSTALL)
  include(cmake/install.cmake)
elseif(NOT PROJECT_IS_TOP_LEVEL)
  set_target_properties(oldiron PROPERTIES EXCLUDE_FROM_ALL ON)
endif()

if(OLDIRON_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
