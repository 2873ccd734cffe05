cil_add_unit_test(cgs CIL::cgs CIL::s360sim)

if(TARGET cgs_squares)
  add_test(NAME example.cgs_library COMMAND cgs_squares)
  set_tests_properties(example.cgs_library PROPERTIES PASS_REGULAR_EXPRESSION "^1\n4\n9\n.*\n81\n100\n$")
endif()
