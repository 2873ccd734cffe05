# Each quick way of working is compared with the plain way, on random inputs.
cil_add_unit_test(window CIL::scanner)

add_test(NAME compiled_productions
         COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/productions.py $<TARGET_FILE:ciltool>)
set_tests_properties(compiled_productions PROPERTIES ENVIRONMENT PYTHONPATH=${PROJECT_SOURCE_DIR}/test)
