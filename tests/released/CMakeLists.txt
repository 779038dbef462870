# Programs written against releases 1.0.0 and 1.1.0, which every later release must run unchanged.

# add_released_test(NAME FILE COMMAND...): runs the command in an empty folder, if FILE is unedited.
function(add_released_test name file)
    add_test(NAME Released.${name}
             COMMAND sh ${CMAKE_CURRENT_SOURCE_DIR}/run.sh ${file} ${ARGN})
    set_tests_properties(Released.${name} PROPERTIES LABELS released TIMEOUT 600
                         ENVIRONMENT PYTHONPATH=${PROJECT_BINARY_DIR}/python)
endfunction()

if(PLEAT_BUILD_PYTHON)
    find_package(Python REQUIRED COMPONENTS Interpreter)
endif()

# The files of release 1.0.0 have no suffix.
foreach(suffix "" -1.1)
    foreach(language c cpp)
        set(program released_${language}${suffix})
        add_executable(${program} program${suffix}.${language})
        target_link_libraries(${program} PRIVATE pleat::pleat)
        target_compile_options(${program} PRIVATE $<$<CONFIG:Release>:-O1>)
    endforeach()
    set_target_properties(released_c${suffix} PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF)
    add_released_test(C${suffix} program${suffix}.c
                      ${CMAKE_CROSSCOMPILING_EMULATOR} $<TARGET_FILE:released_c${suffix}>)
    add_released_test(Cpp${suffix} program${suffix}.cpp
                      ${CMAKE_CROSSCOMPILING_EMULATOR} $<TARGET_FILE:released_cpp${suffix}>)

    if(PLEAT_BUILD_TOOLS)
        add_released_test(Shell${suffix} script${suffix}.sh
                          bash ${CMAKE_CURRENT_SOURCE_DIR}/script${suffix}.sh
                          ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/pleat)
    endif()
    if(PLEAT_BUILD_PYTHON)
        add_released_test(Python${suffix} script${suffix}.py
                          ${Python_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/script${suffix}.py)
    endif()
endforeach()
