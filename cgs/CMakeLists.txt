cil_add_library(cgs SOURCES *.cpp internal/*.cpp USES cil_runtime cil_arch)
