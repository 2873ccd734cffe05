foreach(suite commands on_hercules)
  add_test(NAME machine.${suite} COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/${suite}.py
                                         $<TARGET_FILE:ciltool>)
endforeach()
set_tests_properties(machine.on_hercules PROPERTIES SKIP_RETURN_CODE 77)
