file(GLOB builders CONFIGURE_DEPENDS *.cpp */*.cpp)
list(FILTER builders EXCLUDE REGEX "/labs/")
add_layer(oldiron_workloads LIGHT SOURCES ${builders} USES oldiron_base Boost::headers)
