# CPack's settings for the Debian package. `tools/dev package` builds it.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Pleat project" CACHE STRING "The package's Maintainer field")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "embedded store for the records within a distance of a key")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "\
Pleat keeps records in one memory-mapped file, and finds those whose key lies
near a given one from about one page. This package holds the pleat command and
the libraries for C++ and C, with their headers.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION database)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_STRIP_FILES ON)
set(CPACK_PRE_BUILD_SCRIPTS ${CMAKE_CURRENT_LIST_DIR}/debian_layout.cmake)
if(BUILD_SHARED_LIBS)
    # With this file CPack also runs ldconfig on install and removal.
    set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
    set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY >=)
    set(CPACK_DEBIAN_PACKAGE_DEPENDS tzdata)
else()
    set(CPACK_DEBIAN_PACKAGE_DEPENDS "tzdata, libspdlog-dev")
endif()
set(CPACK_VERBATIM_VARIABLES ON)
include(CPack)
