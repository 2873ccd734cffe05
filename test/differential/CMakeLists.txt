add_test(NAME differential.cgs
         COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/run.py $<TARGET_FILE:ciltool> --statements 5000)
