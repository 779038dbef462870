# A program of its own, because it replaces operator new.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
pleat_add_tests(memory_tests ${sources} LIBRARIES pleat::pleat)
set_source_files_properties(heap.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
