# A program of its own, because it replaces operator new.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
pleat_add_tests(memory_tests ${sources} LIBRARIES pleat::pleat)
set_source_files_properties(heap.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# The thread sanitizer's own operator new cannot be replaced. It wins, and only tests that do not
# watch the heap are run with it.
if(PLEAT_SANITIZE MATCHES thread)
    target_link_options(memory_tests PRIVATE LINKER:--allow-multiple-definition)
endif()
