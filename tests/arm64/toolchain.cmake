# Builds for arm64 with Debian's cross compiler, and runs what it builds under qemu-user.
# No arm64 package is needed: the library's dependencies are used through their headers alone.
set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_SYSTEM_PROCESSOR aarch64)
set(CMAKE_C_COMPILER aarch64-linux-gnu-gcc)
set(CMAKE_CXX_COMPILER aarch64-linux-gnu-g++)
set(CMAKE_CROSSCOMPILING_EMULATOR qemu-aarch64 -L /usr/aarch64-linux-gnu)
set(spdlog_DIR ${CMAKE_CURRENT_LIST_DIR})
# Debian keeps the package file of the Boost headers among the host's libraries.
file(GLOB Boost_DIR /usr/lib/*/cmake/Boost-*)
file(GLOB boost_headers_DIR /usr/lib/*/cmake/boost_headers-*)
