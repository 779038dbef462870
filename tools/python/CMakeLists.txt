# The Python package, laid out in <build>/python so that PYTHONPATH can point there.
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.9 CONFIG REQUIRED)

set(package ${PROJECT_BINARY_DIR}/python/pleat)
file(GLOB sources CONFIGURE_DEPENDS native/*.cpp)
pybind11_add_module(pleat_python NO_EXTRAS ${sources})
target_link_libraries(pleat_python PRIVATE pleat::ingest)
# The module's copy of the engine stays its own, whatever else the process has loaded.
target_link_options(pleat_python PRIVATE LINKER:--exclude-libs,ALL)
target_compile_options(pleat_python PRIVATE $<$<CONFIG:Release>:-O2>)
set_target_properties(pleat_python PROPERTIES OUTPUT_NAME _native
                      LIBRARY_OUTPUT_DIRECTORY ${package})

file(GLOB scripts CONFIGURE_DEPENDS pleat/*.py pleat/*.pyi pleat/py.typed)
file(MAKE_DIRECTORY ${package})
foreach(script IN LISTS scripts)
    configure_file(${script} ${package}/ COPYONLY)
endforeach()

if(PLEAT_BUILD_TESTS)
    file(GLOB suites CONFIGURE_DEPENDS tests/test_*.py)
    set(environment PYTHONPATH=${PROJECT_BINARY_DIR}/python)
    if(PLEAT_BUILD_TOOLS)
        list(APPEND environment PLEAT_COMMAND=${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/pleat)
    endif()
    foreach(suite IN LISTS suites)
        cmake_path(GET suite STEM name)
        add_test(NAME Python.${name} COMMAND Python::Interpreter -m pytest -rs ${suite})
        set_tests_properties(Python.${name} PROPERTIES LABELS python TIMEOUT 600
                             ENVIRONMENT "${environment}")
    endforeach()
endif()
