cil_add_library(runtime USES cil_arch)
