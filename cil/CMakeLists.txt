cil_add_library(cil SOURCES *.cpp check/*.cpp ir/*.cpp ir/builtins/*.cpp interpret/*.cpp emit/*.cpp
                USES CIL::syntax CIL::scanner CIL::prodlang CIL::cgs)
