# The sanitizers make a file three times as slow to compile, so only what reads input gets them.
set(fuzzed_sources
  "platforms/catalog"
  "platforms/core/(csv|encoding|files|input_file|kept_input|parameter_file|quantity)"
  "platforms/core/(record|settings|text|toml_file)"
  "platforms/os/(address_space|calls/.*|executable|job|open_file|process|sandbox|scheduler)"
  "platforms/os/(inlined_calls|symbolizer|symbols|system_call|variables)"
  "tools/fetch/data_set"
  "tools/replay/(byte_stream|line_blocks|.*_reader)"
  "tools/study/(axes|claims|expression|figures|interval|plan|program|published|scorecard|study)"
  "workloads/(cache-trace/trace|calls/network|calls/network_file)"
  "workloads/logic/(.*_reader|cover|delays|design|lines|netlist|netlist_builder|readers|stimulus)")
list(JOIN fuzzed_sources "|" fuzzed_pattern)
add_part(oldiron_fuzzed "^(${fuzzed_pattern})\\.cpp$")

set(sanitizers -fsanitize=address,undefined,float-cast-overflow)
target_compile_options(oldiron_fuzzed PRIVATE
  ${sanitizers} -fno-sanitize-recover=all -fsanitize-address-outline-instrumentation
  -fsanitize-ignorelist=${CMAKE_CURRENT_LIST_DIR}/unchecked.txt
  -fsanitize=fuzzer-no-link -fsanitize-coverage-ignorelist=${CMAKE_CURRENT_LIST_DIR}/uncovered.txt)
target_link_options(oldiron_library INTERFACE ${sanitizers})
# For every part, since the linker keeps any one copy of a template.
target_compile_definitions(oldiron_options INTERFACE _GLIBCXX_ASSERTIONS)

file(GLOB fuzzer_sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/*.cpp)
add_executable(oldiron_fuzzer ${fuzzer_sources})
target_link_libraries(oldiron_fuzzer PRIVATE oldiron_library oldiron_options oldiron_systemc)
target_link_options(oldiron_fuzzer PRIVATE -fsanitize=fuzzer)
