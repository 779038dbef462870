# Programs written against release 1.0.0, which every later release must run unchanged.

# add_released_test(NAME FILE COMMAND...): runs the command in an empty folder, if FILE is unedited.
function(add_released_test name file)
    add_test(NAME Released.${name}
             COMMAND sh ${CMAKE_CURRENT_SOURCE_DIR}/run.sh ${file} ${ARGN})
    set_tests_properties(Released.${name} PROPERTIES LABELS released TIMEOUT 600
                         ENVIRONMENT PYTHONPATH=${PROJECT_BINARY_DIR}/python)
endfunction()

foreach(language c cpp)
    add_executable(released_${language} program.${language})
    target_link_libraries(released_${language} PRIVATE pleat::pleat)
    target_compile_options(released_${language} PRIVATE $<$<CONFIG:Release>:-O1>)
endforeach()
set_target_properties(released_c PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF)
add_released_test(C program.c ${CMAKE_CROSSCOMPILING_EMULATOR} $<TARGET_FILE:released_c>)
add_released_test(Cpp program.cpp ${CMAKE_CROSSCOMPILING_EMULATOR} $<TARGET_FILE:released_cpp>)

if(PLEAT_BUILD_TOOLS)
    add_released_test(Shell script.sh bash ${CMAKE_CURRENT_SOURCE_DIR}/script.sh
                      ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/pleat)
endif()
if(PLEAT_BUILD_PYTHON)
    find_package(Python REQUIRED COMPONENTS Interpreter)
    add_released_test(Python script.py ${Python_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/script.py)
endif()
