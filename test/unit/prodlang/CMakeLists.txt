cil_add_unit_test(prodlang CIL::prodlang)
