cil_add_library(scanner USES cil_runtime)
