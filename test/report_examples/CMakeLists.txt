add_test(NAME report_examples COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/run.py
                                      $<TARGET_FILE:ciltool>)
set_tests_properties(report_examples PROPERTIES ENVIRONMENT PYTHONPATH=${PROJECT_SOURCE_DIR}/test)
