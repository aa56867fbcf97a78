include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(staging ${PROJECT_BINARY_DIR}/to-install)
set(resource_destination ${CMAKE_INSTALL_DATADIR}/oldiron)
set(package_destination ${CMAKE_INSTALL_LIBDIR}/cmake/oldiron)

# Installs files of the checkout under the same paths.
function(install_tree destination)
  foreach(file IN LISTS ARGN)
    cmake_path(GET file PARENT_PATH folder)
    install(FILES ${file} DESTINATION ${destination}/${folder})
  endforeach()
endfunction()

function(find_files result)
  file(GLOB_RECURSE files CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} ${ARGN})
  set(${result} ${files} PARENT_SCOPE)
endfunction()

# The command: the same objects, linked again so that it knows only the way from its own folder.
file(RELATIVE_PATH from_command ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/oldiron)
oldiron_write_resource_folder(${staging}/installed_folder.cpp ${from_command})
add_executable(oldiron_installed $<TARGET_OBJECTS:oldiron> ${staging}/installed_folder.cpp)
add_dependencies(oldiron_installed oldiron)
target_link_libraries(oldiron_installed PRIVATE $<TARGET_PROPERTY:oldiron,LINK_LIBRARIES>)
set_target_properties(oldiron_installed PROPERTIES OUTPUT_NAME oldiron RUNTIME_OUTPUT_DIRECTORY ${staging})
install(TARGETS oldiron_installed)

add_custom_command(OUTPUT ${staging}/oldiron.1 ${staging}/oldiron.bash
  COMMAND oldiron --manual-page > ${staging}/oldiron.1
  COMMAND oldiron --bash-completion > ${staging}/oldiron.bash
  DEPENDS oldiron VERBATIM)
add_custom_target(oldiron_documents ALL DEPENDS ${staging}/oldiron.1 ${staging}/oldiron.bash)
install(FILES ${staging}/oldiron.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${staging}/oldiron.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions
  RENAME oldiron)

# What resource() reads, and what users start from: all but the host's code.
find_files(beside_host_code platforms/* library/* experiments/*)
list(FILTER beside_host_code EXCLUDE REGEX "\\.[ch]pp$|CMakeLists\\.txt$")
find_files(workload_files workloads/*)
list(FILTER workload_files EXCLUDE REGEX "^workloads/[^/]+/host/|CMakeLists\\.txt$")
find_files(whole_folders include/guest/* engines/* studies/* traces/published/* traces/samples/* examples/*)
list(FILTER whole_folders EXCLUDE REGEX "^examples/[^/]+/build/")
install_tree(${resource_destination} ${beside_host_code} ${workload_files} ${whole_folders})

# Guest headers under their former paths, for those who call the cross compiler themselves.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS library/compile/moved_headers.txt)
file(STRINGS library/compile/moved_headers.txt moved_guest_headers REGEX "^[^#]")
foreach(line IN LISTS moved_guest_headers)
  string(REGEX MATCH "^(([^ ]+)/[^ ]+) (.+)$" paths ${line})
  file(CONFIGURE OUTPUT ${staging}/guest/${CMAKE_MATCH_1} CONTENT "#include \"${CMAKE_MATCH_3}\"\n")
  install(FILES ${staging}/guest/${CMAKE_MATCH_1} DESTINATION ${resource_destination}/${CMAKE_MATCH_2})
endforeach()

find_files(manual docs/*)
install_tree(${CMAKE_INSTALL_DOCDIR} README.md ${manual})

# The library's headers, and below them those of the tree that they include, directly or not.
set(header_destination ${CMAKE_INSTALL_INCLUDEDIR}/oldiron)
find_files(unread include/oldiron/*.hpp)
install(FILES ${unread} DESTINATION ${header_destination})
set(tree_headers "")
while(unread)
  list(POP_FRONT unread header)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${header})
  file(STRINGS ${header} included REGEX "^#include \"(base|include|platforms)/")
  list(TRANSFORM included REPLACE "^#include \"([^\"]+)\".*" "\\1")
  list(REMOVE_ITEM included "" ${tree_headers})
  list(APPEND tree_headers ${included})
  list(APPEND unread ${included})
endwhile()
foreach(header IN LISTS tree_headers)
  if(header MATCHES "^include/oldiron/(.*)")
    # A second copy would define everything twice.
    file(CONFIGURE OUTPUT ${staging}/${header} CONTENT "#include \"../../../${CMAKE_MATCH_1}\"\n")
    install(FILES ${staging}/${header} DESTINATION ${header_destination}/tree/include/oldiron)
  else()
    install_tree(${header_destination}/tree ${header})
  endif()
endforeach()

install(DIRECTORY ${former_headers}/ DESTINATION ${header_destination}/tree)

# find_package(oldiron)
set(linked_dependencies ${library_dependencies})
list(REMOVE_ITEM linked_dependencies oldiron_options Boost::headers nlohmann_json::nlohmann_json)
list(TRANSFORM linked_dependencies REPLACE "^oldiron_systemc$" "oldiron::systemc")
foreach(dependency IN LISTS linked_dependencies ITEMS fmt::fmt)
  target_link_libraries(oldiron_library PRIVATE $<INSTALL_INTERFACE:${dependency}>)
endforeach()
target_include_directories(oldiron_library INTERFACE $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_include_directories(oldiron_bus INTERFACE $<INSTALL_INTERFACE:${header_destination}/tree>)
set_target_properties(oldiron_library PROPERTIES EXPORT_NAME oldiron)
set_target_properties(oldiron_bus PROPERTIES EXPORT_NAME bus)
set_target_properties(oldiron_systemc PROPERTIES EXPORT_NAME systemc)
install(TARGETS oldiron_library oldiron_bus oldiron_systemc EXPORT oldironTargets)
install(EXPORT oldironTargets NAMESPACE oldiron:: DESTINATION ${package_destination})
configure_package_config_file(cmake/oldironConfig.cmake.in ${staging}/oldironConfig.cmake
  INSTALL_DESTINATION ${package_destination} PATH_VARS resource_destination)
# A new minor version may change times, but programs written for an earlier one still build.
write_basic_package_version_file(${staging}/oldironConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${staging}/oldironConfig.cmake ${staging}/oldironConfigVersion.cmake cmake/resource_folder.cmake
  DESTINATION ${package_destination})

if(PROJECT_IS_TOP_LEVEL)
  include(cmake/package.cmake)
endif()
