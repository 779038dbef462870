# A program of its own, because it replaces operator new.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
pleat_add_tests(memory_tests ${sources} LIBRARIES pleat::pleat)
set_source_files_properties(heap.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# The thread sanitizer's own operator new cannot be replaced, so it is left out.
if(PLEAT_SANITIZE MATCHES thread)
    target_link_options(memory_tests PRIVATE -fno-sanitize-link-c++-runtime)
endif()
