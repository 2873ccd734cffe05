find_package(CLI11 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(ciltool ${sources})
add_executable(CIL::ciltool ALIAS ciltool)
target_link_libraries(ciltool PRIVATE CIL::cil CIL::s360sim CLI11::CLI11)
set_target_properties(ciltool PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
cil_configure(ciltool)

# ciltool finds its files from where it lies itself, so that an installation can be moved.
file(RELATIVE_PATH examples ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/cil/examples)
file(RELATIVE_PATH libraries ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/examples ${PROJECT_BINARY_DIR}/cil-examples SYMBOLIC)
target_compile_definitions(ciltool PRIVATE
  CIL_VERSION="${PROJECT_VERSION}" CIL_FMT_LIBRARY="$<TARGET_LINKER_FILE:fmt::fmt>"
  CIL_INSTALLED_EXAMPLES="${examples}" CIL_INSTALLED_LIBRARIES="${libraries}")

# CLI11 takes long to optimise, and runs once.
file(GLOB command_lines CONFIGURE_DEPENDS main.cpp *_commands.cpp)
set_source_files_properties(${command_lines} PROPERTIES COMPILE_OPTIONS -O0)
