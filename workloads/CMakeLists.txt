add_layer(oldiron_workloads LIGHT SOURCES */host/*.cpp USES oldiron_base Boost::headers)
