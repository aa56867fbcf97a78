add_layer(oldiron_library_layer SYSTEMC SOURCES *.cpp
  USES oldiron_platforms oldiron_workloads nlohmann_json::nlohmann_json LibLZMA::LibLZMA)
set_source_files_properties(version.cpp PROPERTIES
  COMPILE_DEFINITIONS OLDIRON_VERSION="${PROJECT_VERSION}" SKIP_PRECOMPILE_HEADERS ON)
