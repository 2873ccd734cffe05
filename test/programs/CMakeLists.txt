# One test for each folder of programs.
file(GLOB entries CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *)
foreach(entry ${entries})
  if(IS_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/${entry})
    add_test(NAME programs.${entry} COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/run.py
                                            $<TARGET_FILE:ciltool> ${CMAKE_CURRENT_SOURCE_DIR}/${entry})
  endif()
endforeach()

cil_add_script_test(programs.reference reference.py)
cil_add_script_test(programs.aliasing aliasing.py)
