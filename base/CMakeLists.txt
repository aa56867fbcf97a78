add_layer(oldiron_base LIGHT SOURCES *.cpp USES tomlplusplus::tomlplusplus ZLIB::ZLIB)
