add_layer(oldiron_platforms SYSTEMC SOURCES *.cpp
  USES oldiron_base Zydis::Zydis PkgConfig::elfutils Boost::context Threads::Threads hwy::hwy asmjit::asmjit)
