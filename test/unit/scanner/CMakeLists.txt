cil_add_unit_test(scanner CIL::scanner)
