cil_add_library(prodlang USES cil_runtime)
