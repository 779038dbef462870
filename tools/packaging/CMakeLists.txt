# What `cmake --install` lays down for the library, and the Debian package made of it all.
include(CMakePackageConfigHelpers)

set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/pleat)
install(TARGETS pleat EXPORT pleatTargets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/pleat TYPE INCLUDE PATTERN ingest*.hpp EXCLUDE)
if(TARGET pleat_ingest)
    install(TARGETS pleat_ingest EXPORT pleatTargets)
    file(GLOB ingest_headers ${PROJECT_SOURCE_DIR}/include/pleat/ingest*.hpp)
    install(FILES ${ingest_headers} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/pleat)
endif()
install(EXPORT pleatTargets NAMESPACE pleat:: DESTINATION ${config_dir})
install(FILES ${PROJECT_SOURCE_DIR}/LICENSE TYPE DOC RENAME copyright)

# A static library's dependencies are its user's too, so they are not listed as private.
if(BUILD_SHARED_LIBS)
    set(static FALSE)
else()
    set(static TRUE)
    set(pc_requires spdlog)
    list(TRANSFORM cxx_runtime PREPEND " -l")
    string(JOIN "" pc_runtime ${cxx_runtime})
    list(TRANSFORM pleat_ingest_links PREPEND " -l")
    string(JOIN "" pc_ingest_links ${pleat_ingest_links})
endif()

configure_file(pleatConfig.cmake.in pleatConfig.cmake @ONLY)
write_basic_package_version_file(pleatConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/pleatConfig.cmake
              ${CMAKE_CURRENT_BINARY_DIR}/pleatConfigVersion.cmake DESTINATION ${config_dir})

# The .pc file finds the prefix from its own place, since --prefix may be given only at install.
cmake_path(RELATIVE_PATH CMAKE_INSTALL_PREFIX BASE_DIRECTORY ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
           OUTPUT_VARIABLE pc_to_prefix)
cmake_path(APPEND pc_includedir [[${prefix}]] ${CMAKE_INSTALL_INCLUDEDIR})
cmake_path(APPEND pc_libdir [[${prefix}]] ${CMAKE_INSTALL_LIBDIR})
configure_file(pleat.pc.in pleat.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/pleat.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
if(TARGET pleat_ingest)
    configure_file(pleat-ingest.pc.in pleat-ingest.pc @ONLY)
    install(FILES ${CMAKE_CURRENT_BINARY_DIR}/pleat-ingest.pc
            DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endif()

if(PROJECT_IS_TOP_LEVEL)
    include(deb.cmake)
endif()
