cil_add_library(syntax USES CIL::runtime Boost::headers)
