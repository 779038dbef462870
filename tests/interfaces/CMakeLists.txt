# The test is in Python, and reaches C and C++ through one small program.
if(NOT PLEAT_BUILD_PYTHON)
    return()
endif()
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter)

add_executable(rows_by_line rows_by_line.cpp)
target_link_libraries(rows_by_line PRIVATE pleat::pleat)

set(environment PYTHONPATH=${PROJECT_BINARY_DIR}/python PYTHONDONTWRITEBYTECODE=1
                PLEAT_ROWS_BY_LINE=${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/rows_by_line)
if(PLEAT_BUILD_TOOLS)
    list(APPEND environment PLEAT_COMMAND=${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/pleat)
endif()
add_test(NAME Python.test_interfaces COMMAND Python::Interpreter -m pytest -rs -p no:cacheprovider
         ${CMAKE_CURRENT_SOURCE_DIR}/test_interfaces.py)
set_tests_properties(Python.test_interfaces PROPERTIES LABELS python TIMEOUT 600
                     ENVIRONMENT "${environment}")
