add_test(NAME euler COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/run.py $<TARGET_FILE:ciltool>)
set_tests_properties(euler PROPERTIES ENVIRONMENT PYTHONPATH=${PROJECT_SOURCE_DIR}/test)
