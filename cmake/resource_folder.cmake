# Writes a source that tells resource() where the files of the program that links it are. A relative
# folder starts at the program's own. The definition is weak, since several of a user's targets may
# each compile it.
function(oldiron_write_resource_folder source folder)
  file(CONFIGURE OUTPUT "${source}" @ONLY CONTENT [[
namespace oldiron {
__attribute__((weak)) const char* linked_resource_folder() { return R"folder(@folder@)folder"; }
}
]])
endfunction()
