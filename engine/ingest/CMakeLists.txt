# Files to rows. It is a library of its own, so that a program which reads no files links no
# archive or JSON library.
find_package(BZip2 REQUIRED)
find_package(fmt REQUIRED)
find_package(Iconv REQUIRED)
find_package(LibArchive REQUIRED)
find_package(simdjson REQUIRED)
find_package(ZLIB REQUIRED)
find_path(ZSTD_INCLUDE_DIR zstd.h REQUIRED)
find_library(ZSTD_LIBRARY zstd REQUIRED)
set(dependencies fmt::fmt BZip2::BZip2 Iconv::Iconv LibArchive::LibArchive simdjson::simdjson
                 ZLIB::ZLIB ${ZSTD_LIBRARY} Threads::Threads)
# An installed library names them as the linker does. So find_package(pleat) looks for none of
# them, and only a program that links pleat::ingest needs their packages.
set(pleat_ingest_links fmt bz2 archive simdjson z zstd)
set(pleat_ingest_links ${pleat_ingest_links} PARENT_SCOPE)

# Tests and fuzzers of the parts link these objects; everything else links pleat::ingest.
file(GLOB_RECURSE ingest_sources CONFIGURE_DEPENDS *.cpp)
add_library(pleat_ingest_parts OBJECT ${ingest_sources})
target_include_directories(pleat_ingest_parts PUBLIC ${PROJECT_SOURCE_DIR})
target_include_directories(pleat_ingest_parts SYSTEM PRIVATE ${ZSTD_INCLUDE_DIR})
target_link_libraries(pleat_ingest_parts PUBLIC pleat::pleat ${dependencies})
target_compile_options(pleat_ingest_parts PRIVATE -fno-semantic-interposition)
set_target_properties(pleat_ingest_parts PROPERTIES POSITION_INDEPENDENT_CODE ON
                      CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)

add_library(pleat_ingest $<TARGET_OBJECTS:pleat_ingest_parts>)
add_library(pleat::ingest ALIAS pleat_ingest)
set_target_properties(pleat_ingest PROPERTIES EXPORT_NAME ingest
                      ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(pleat_ingest PUBLIC pleat::pleat)
foreach(library IN LISTS dependencies)
    target_link_libraries(pleat_ingest PRIVATE $<BUILD_INTERFACE:${library}>)
endforeach()
if(BUILD_SHARED_LIBS)
    target_link_options(pleat_ingest PRIVATE LINKER:--version-script=${exports})
    set_target_properties(pleat_ingest PROPERTIES LINK_DEPENDS ${exports}
                          VERSION ${soname}.${PROJECT_VERSION} SOVERSION ${soname})
    if(CMAKE_INSTALL_RPATH)
        set_target_properties(pleat_ingest PROPERTIES INSTALL_RPATH $ORIGIN)
    endif()
else()
    foreach(library IN LISTS pleat_ingest_links)
        target_link_libraries(pleat_ingest PRIVATE $<INSTALL_INTERFACE:${library}>)
    endforeach()
endif()
