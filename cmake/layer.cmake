# For code that runs once for a run.
set(light_optimization $<$<CONFIG:Release>:-O1>)

# add_layer(NAME SOURCES GLOB... [USES TARGET...] [LIGHT | SYSTEMC])
# Makes a layer of the host's code a target, and a part of the library. SYSTEMC is for a layer with
# modules, and LIGHT for one in which no time is spent.
function(add_layer name)
  cmake_parse_arguments(layer "LIGHT;SYSTEMC" "" "SOURCES;USES" ${ARGN})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${layer_SOURCES})
  list(REMOVE_ITEM sources "" ${fuzzed_sources})
  add_library(${name} OBJECT ${sources})
  target_link_libraries(${name} PUBLIC oldiron_options ${layer_USES})
  target_precompile_headers(${name} PRIVATE ${common_headers})
  if(layer_LIGHT)
    target_compile_options(${name} PRIVATE ${light_optimization})
  endif()
  if(layer_SYSTEMC)
    target_link_libraries(${name} PUBLIC oldiron_systemc)
    target_precompile_headers(${name} PRIVATE <systemc> <tlm>)
    # Through a precompiled header, GCC 12 sees overruns that are not there in TLM's socket names.
    target_compile_options(${name} PRIVATE
      $<$<CXX_COMPILER_ID:GNU>:-Wno-array-bounds -Wno-stringop-overflow -Wno-stringop-overread>)
    # The linker's stubs show in a profile. So do pairs of words that are moved through vector
    # registers, which the next instruction must wait for.
    target_compile_options(${name} PRIVATE -fno-plt -fno-tree-slp-vectorize)
  endif()
  target_sources(oldiron_library PRIVATE $<TARGET_OBJECTS:${name}>)
endfunction()
