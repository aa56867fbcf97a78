add_layer(oldiron_platforms SYSTEMC SOURCES *.cpp
  USES oldiron_base Zydis::Zydis PkgConfig::elfutils Boost::headers hwy::hwy asmjit::asmjit)
