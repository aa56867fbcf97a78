# Each script uses oldiron from a scratch folder outside the checkout, as a user would.
function(add_install_test name script)
  add_test(NAME Install.${name}
    COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/${script} ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})
  set_tests_properties(Install.${name} PROPERTIES TIMEOUT 600
    ENVIRONMENT CXX=${CMAKE_CXX_COMPILER})
endfunction()

add_install_test(DebianPackageReproducesWithoutTheCheckout package.sh)
add_install_test(ExamplesBuildAgainstAMovedInstall find_package.sh)
add_install_test(FetchContentLeavesItsParentAlone fetch_content.sh)
add_install_test(ManualAndCompletionCoverTheCommandLine documents.sh)
