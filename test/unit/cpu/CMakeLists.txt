cil_add_unit_test(cpu CIL::s360sim)

find_program(S390_OBJDUMP s390x-linux-gnu-objdump)
if(S390_OBJDUMP)
  target_compile_definitions(test_cpu PRIVATE S390_OBJDUMP="${S390_OBJDUMP}")
endif()
