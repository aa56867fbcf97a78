add_layer(oldiron_library_layer SYSTEMC SOURCES *.cpp
  USES oldiron_platforms oldiron_workloads nlohmann_json::nlohmann_json LibLZMA::LibLZMA)
