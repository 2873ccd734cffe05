cil_add_unit_test(runtime CIL::runtime)
