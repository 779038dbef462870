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

file(GLOB_RECURSE ingest_sources CONFIGURE_DEPENDS *.cpp)
add_library(pleat_ingest STATIC ${ingest_sources})
target_include_directories(pleat_ingest PUBLIC ${PROJECT_SOURCE_DIR})
target_include_directories(pleat_ingest SYSTEM PRIVATE ${ZSTD_INCLUDE_DIR})
target_link_libraries(pleat_ingest PUBLIC pleat::pleat fmt::fmt ZLIB::ZLIB Threads::Threads
                      PRIVATE BZip2::BZip2 Iconv::Iconv LibArchive::LibArchive
                              simdjson::simdjson ${ZSTD_LIBRARY})
