#!/usr/bin/env bash
# Builds the library's tests for arm64 and runs them under qemu-user. Then each processor reads and
# changes a store that the other wrote. `tools/dev arm64` installs the packages, and calls this.
#
# Usage: run.sh NATIVE_BUILD [CTEST_ARG...], where NATIVE_BUILD has bin/exchange_tests.
set -euo pipefail
native=$(realpath "$1")/bin/exchange_tests
cd "$(dirname "$(readlink -f "$0")")/../.."
build=$PWD/build/arm64
cross=(--toolchain "$PWD/tests/arm64/toolchain.cmake" -DCMAKE_BUILD_TYPE=Release --log-level=WARNING)

# Debian's libgtest-dev comes with its source.
cmake -S /usr/src/googletest -B "$build/googletest" "${cross[@]}" \
    -DCMAKE_CXX_FLAGS_RELEASE=-O0 -DCMAKE_INSTALL_PREFIX="$build/prefix" -DCMAKE_INSTALL_MESSAGE=NEVER
cmake --build "$build/googletest" --target install

cmake -S . -B "$build/pleat" "${cross[@]}" -DCMAKE_PREFIX_PATH="$build/prefix" \
    -DPLEAT_WERROR="${PLEAT_WERROR:-OFF}" -DPLEAT_BUILD_TESTS=ON -DPLEAT_BUILD_{TOOLS,BENCH}=OFF \
    -DPLEAT_INSTALL=OFF
cmake --build "$build/pleat"
# The Scale suites would take hours in an emulator. ColdFile needs the kernel to get the advice
# against read-ahead, which qemu-user does not pass on.
ctest --test-dir "$build/pleat" --output-on-failure --no-tests=error \
    -E '(^|/)(Scale[^.]*|ColdFile)\.' "${@:2}"

on_host() { "$native" "$@"; }
on_arm64() { qemu-aarch64 -L /usr/aarch64-linux-gnu "$build/pleat/bin/exchange_tests" "$@"; }
# exchange WRITER READER
exchange() {
    local store=$build/written-$1.pleat
    rm -f "$store"
    PLEAT_WRITE_EXCHANGE=$store "$1" --gtest_brief=1 --gtest_filter=Exchange.AStoreIsWritten
    PLEAT_READ_EXCHANGE=$store "$2" --gtest_brief=1 --gtest_filter='Exchange.Another*'
}
exchange on_host on_arm64
exchange on_arm64 on_host
echo "Each processor has read and changed the other's store."
