# The Debian package. Package names are Debian 12's.
set(CPACK_GENERATOR DEB)
set(CPACK_SOURCE_GENERATOR "")
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The oldiron maintainers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "emulator of the machines of early parallel simulation")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
  "oldiron emulates the Sequent Symmetry, the Intel Delta and iPSC/860, the CM-2
and the BBN Butterfly. It runs parallel discrete-event simulators and other C
and C++ programs on them, and sets the results beside the published ones.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)

# dpkg-shlibdeps adds the shared libraries. These are the programs that oldiron starts.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "g++-i686-linux-gnu, gnuplot-nox | gnuplot")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "ca-certificates, curl")
# For debugging, for clusters, and for programs that link the library.
set(suggested gdb slurm-client cmake g++ pkg-config libasmjit-dev libboost-context-dev libdw-dev libelf-dev libfmt-dev
  libhwy-dev liblzma-dev libsystemc-dev libtomlplusplus-dev libzydis-dev zlib1g-dev)
list(JOIN suggested ", " CPACK_DEBIAN_PACKAGE_SUGGESTS)

include(CPack)
