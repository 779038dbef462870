file(GLOB sources CONFIGURE_DEPENDS *.cpp)
pleat_add_tests(line_tests ${sources} LIBRARIES pleat_core)
foreach(set avx2 avx512)
    string(TOUPPER ${set} name)
    target_compile_definitions(line_tests PRIVATE
        PLEAT_${name}_CHECKSUM="$<FILTER:$<TARGET_OBJECTS:pleat_core>,INCLUDE,checksum_${set}>")
endforeach()
