add_test(NAME arithexp COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/run.py $<TARGET_FILE:ciltool>)
set_tests_properties(arithexp PROPERTIES ENVIRONMENT PYTHONPATH=${PROJECT_SOURCE_DIR}/test)
