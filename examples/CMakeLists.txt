# The compilers here are CIL, and need no building. This is the one example in C++.
if(PROJECT_IS_TOP_LEVEL)
  add_executable(cgs_squares cgs_library/squares.cpp)
  target_link_libraries(cgs_squares PRIVATE CIL::cgs CIL::s360sim)
  cil_configure(cgs_squares)
endif()
