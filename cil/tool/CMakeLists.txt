find_package(CLI11 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(ciltool ${sources})
target_link_libraries(ciltool PRIVATE CIL::s360sim CIL::runtime $<TARGET_NAME_IF_EXISTS:cil_cil> CLI11::CLI11)
target_compile_definitions(ciltool PRIVATE CIL_VERSION="${PROJECT_VERSION}"
                                           CIL_EXAMPLES="${PROJECT_SOURCE_DIR}/examples")
set_target_properties(ciltool PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
cil_configure(ciltool)

# CLI11 takes long to optimise, and runs once.
file(GLOB command_lines CONFIGURE_DEPENDS main.cpp *_commands.cpp)
set_source_files_properties(${command_lines} PROPERTIES COMPILE_OPTIONS -O0)
