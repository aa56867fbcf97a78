# The sanitizers make a file three times as slow to compile, so only what reads input gets them.
set(fuzzed_stems
  "base/(csv|encoding|files|input_file|parameter_file|quantity|settings|text|toml_file)"
  "platforms/catalog"
  "platforms/os/(address_space|application|calls/.*|executable|open_file|process|sandbox|scheduler)"
  "platforms/os/(inlined_calls|symbolizer|symbols|system_call|variables)"
  "workloads/(cache-trace/host/trace|calls/host/network|calls/host/network_file)"
  "workloads/logic/host/(.*_reader|cover|delays|design|lines|netlist|netlist_builder|readers|stimulus)"
  "library/(record|rerun/kept_input|simulate/engines)"
  "library/replay/(byte_stream|line_blocks|.*_reader)"
  "experiments/fetch/data_set"
  "experiments/study/(axes|claims|expression|figures|interval|plan|program|published|scorecard|study)")
file(GLOB_RECURSE host_sources CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}
  base/*.cpp platforms/*.cpp workloads/*.cpp library/*.cpp experiments/*.cpp)
set(fuzzed_sources "")
foreach(stem IN LISTS fuzzed_stems)
  set(matches ${host_sources})
  list(FILTER matches INCLUDE REGEX "^${stem}\\.cpp$")
  if(NOT matches)
    message(FATAL_ERROR "No source to fuzz is called ${stem}")
  endif()
  list(APPEND fuzzed_sources ${matches})
endforeach()
# The layers leave these to this target.
list(TRANSFORM fuzzed_sources PREPEND ${PROJECT_SOURCE_DIR}/)
add_library(oldiron_fuzzed OBJECT ${fuzzed_sources})
target_link_libraries(oldiron_fuzzed PRIVATE ${library_dependencies})
target_precompile_headers(oldiron_fuzzed PRIVATE ${common_headers})
target_sources(oldiron_library PRIVATE $<TARGET_OBJECTS:oldiron_fuzzed>)

set(sanitizers -fsanitize=address,undefined,float-cast-overflow)
target_compile_options(oldiron_fuzzed PRIVATE
  ${sanitizers} -fno-sanitize-recover=all -fsanitize-address-outline-instrumentation
  -fsanitize-ignorelist=${CMAKE_CURRENT_LIST_DIR}/unchecked.txt
  -fsanitize=fuzzer-no-link -fsanitize-coverage-ignorelist=${CMAKE_CURRENT_LIST_DIR}/uncovered.txt)
target_link_options(oldiron_library INTERFACE ${sanitizers})
# For every layer, since the linker keeps any one copy of a template.
target_compile_definitions(oldiron_options INTERFACE _GLIBCXX_ASSERTIONS)

file(GLOB fuzzer_sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/*.cpp)
add_executable(oldiron_fuzzer ${fuzzer_sources})
target_link_libraries(oldiron_fuzzer PRIVATE oldiron_library oldiron_options oldiron_systemc)
target_link_options(oldiron_fuzzer PRIVATE -fsanitize=fuzzer)
