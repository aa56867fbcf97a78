add_layer(oldiron_experiments LIGHT SOURCES *.cpp USES oldiron_library_layer)
