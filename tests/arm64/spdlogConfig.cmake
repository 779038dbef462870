# The host's spdlog and fmt, as headers alone. The cross compiler looks in /usr/include by itself.
if(NOT TARGET spdlog::spdlog)
    add_library(spdlog::spdlog INTERFACE IMPORTED)
    target_compile_definitions(spdlog::spdlog INTERFACE FMT_HEADER_ONLY)
endif()
