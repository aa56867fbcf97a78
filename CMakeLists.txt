cmake_minimum_required(VERSION 3.25)
project(oldiron VERSION 0.1.0 LANGUAGES CXX)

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
  oldiron_options oldiron_systemc Zydis::Zydis PkgConfig::elfutils Boost::headers hwy::hwy
  tomlplusplus::tomlplusplus nlohmann_json::nlohmann_json ZLIB::ZLIB LibLZMA::LibLZMA)

# The library: every .cpp file of these folders is host code.
file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}
  platforms/*.cpp workloads/*.cpp tools/*.cpp)
list(FILTER library_sources EXCLUDE REGEX "(^tools/cli|/examples|/labs)/")
add_library(oldiron_library STATIC)

# It is compiled in parts only to be built sooner. Each takes what matches of the remaining sources.
macro(add_part name pattern)
  set(part_sources ${library_sources})
  list(FILTER part_sources INCLUDE REGEX "${pattern}")
  list(FILTER library_sources EXCLUDE REGEX "${pattern}")
  add_library(${name} OBJECT ${part_sources})
  target_link_libraries(${name} PRIVATE ${library_dependencies})
  target_precompile_headers(${name} PRIVATE ${common_headers} ${ARGN})
  target_sources(oldiron_library PRIVATE $<TARGET_OBJECTS:${name}>)
endmacro()
if(OLDIRON_FUZZER)
  include(tests/fuzz/fuzzer.cmake)
endif()
add_part(oldiron_modules "^(platforms/(os|symmetry|delta|butterfly|debug)|tools/(observe|replay))/"
  <systemc> <tlm>)
# Through a precompiled header, GCC 12 sees overruns that are not there in TLM's socket names.
target_compile_options(oldiron_modules PRIVATE
  $<$<CXX_COMPILER_ID:GNU>:-Wno-array-bounds -Wno-stringop-overflow -Wno-stringop-overread>)
# Calls into SystemC are frequent enough for the linker's stubs to show in a profile.
target_compile_options(oldiron_modules PRIVATE -fno-plt)
add_part(oldiron_cores "^platforms/(cpu|cache|cm2)/")
target_link_libraries(oldiron_cores PRIVATE asmjit::asmjit)
target_link_libraries(oldiron_library PRIVATE asmjit::asmjit)
add_part(oldiron_tools ".")
# What runs once for a run needs little optimization.
set(light_optimization $<$<CONFIG:Release>:-O1>)
target_compile_options(oldiron_tools PRIVATE ${light_optimization})

add_library(oldiron::oldiron ALIAS oldiron_library)
set_target_properties(oldiron_library PROPERTIES OUTPUT_NAME oldiron)
target_include_directories(oldiron_library INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_compile_features(oldiron_library PUBLIC cxx_std_20)
target_link_libraries(oldiron_library PRIVATE "$<BUILD_INTERFACE:${library_dependencies}>")
target_link_options(oldiron_library INTERFACE LINKER:--undefined=sc_main)

# Programs of this build read oldiron's files from the checkout. The library itself does not name it.
oldiron_write_resource_folder(${PROJECT_BINARY_DIR}/checkout_folder.cpp "${PROJECT_SOURCE_DIR}")
add_library(oldiron_checkout STATIC ${PROJECT_BINARY_DIR}/checkout_folder.cpp)
target_link_libraries(oldiron_library PRIVATE $<BUILD_INTERFACE:oldiron_checkout>)

# The library, with SystemC and the headers that a module on the Symmetry's bus needs.
add_library(oldiron_bus INTERFACE)
add_library(oldiron::bus ALIAS oldiron_bus)
target_include_directories(oldiron_bus INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
target_link_libraries(oldiron_bus INTERFACE oldiron_library oldiron_systemc)

file(GLOB command_sources CONFIGURE_DEPENDS tools/cli/*.cpp)
add_executable(oldiron ${command_sources})
target_compile_definitions(oldiron PRIVATE OLDIRON_VERSION="${PROJECT_VERSION}")
target_link_libraries(oldiron PRIVATE oldiron_library oldiron_options CLI11::CLI11)
target_compile_options(oldiron PRIVATE ${light_optimization})
target_precompile_headers(oldiron PRIVATE ${common_headers})

if(OLDIRON_INSTALL)
  include(cmake/install.cmake)
elseif(NOT PROJECT_IS_TOP_LEVEL)
  set_target_properties(oldiron PROPERTIES EXCLUDE_FROM_ALL ON)
endif()

if(OLDIRON_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
