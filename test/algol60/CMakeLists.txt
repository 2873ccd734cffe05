add_test(NAME algol60 COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/run.py $<TARGET_FILE:ciltool>)
add_test(NAME algol60.hercules COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/on_hercules.py
                                       $<TARGET_FILE:ciltool>)
set_tests_properties(algol60.hercules PROPERTIES SKIP_RETURN_CODE 77)
