# The stores that releases made. tests/line and tests/storage read those named after a format.
pleat_add_tests(stores_tests release_1_1_test.cpp LIBRARIES pleat::pleat)

if(PLEAT_BUILD_PYTHON)
    find_package(Python REQUIRED COMPONENTS Interpreter)
    set(environment PYTHONPATH=${PROJECT_BINARY_DIR}/python PYTHONDONTWRITEBYTECODE=1)
    if(PLEAT_BUILD_TOOLS)
        list(APPEND environment PLEAT_COMMAND=${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/pleat)
    endif()
    add_test(NAME Release11Store.ThroughPythonAndTheCommand
             COMMAND ${Python_EXECUTABLE} -m pytest -q -p no:cacheprovider
                     ${CMAKE_CURRENT_SOURCE_DIR}/test_release_1_1.py)
    set_tests_properties(Release11Store.ThroughPythonAndTheCommand PROPERTIES
                         LABELS stores_tests TIMEOUT 600 ENVIRONMENT "${environment}")
endif()
