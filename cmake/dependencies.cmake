find_package(PkgConfig REQUIRED)
pkg_check_modules(systemc REQUIRED IMPORTED_TARGET systemc)
pkg_check_modules(elfutils REQUIRED IMPORTED_TARGET libdw libelf)
find_package(Boost 1.74 REQUIRED)
find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(tomlplusplus REQUIRED)
find_package(zydis REQUIRED)

# Debian builds SystemC as C++17, and its headers must be told so.
add_library(oldiron_systemc INTERFACE)
target_compile_definitions(oldiron_systemc INTERFACE SC_CPLUSPLUS=201703L)
target_link_libraries(oldiron_systemc INTERFACE PkgConfig::systemc)
