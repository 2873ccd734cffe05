add_test(NAME tutorial COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/run.py $<TARGET_FILE:ciltool>)
set_tests_properties(tutorial PROPERTIES ENVIRONMENT PYTHONPATH=${PROJECT_SOURCE_DIR}/test)
