// Stores with a given memory budget, and values that say where they belong.
#pragma once

#include "tests/support/stores.hpp"

namespace pleat::test {

inline Store open_with_budget(const std::filesystem::path& path, std::size_t memory_bytes) {
    Options options = quick();
    options.memory_bytes = memory_bytes;
    return Store::open(path, options);
}

inline std::string name_for(U64 number) {
    return "n" + std::to_string(number);
}

inline std::string value_for(U64 number, std::size_t bytes) {
    std::string value = std::to_string(number);
    value.resize(bytes, static_cast<char>('a' + number % 26));
    return value;
}

/// A store whose sessions keep only a few dozen tables and groups open.
class WithSmallestBudget : public testing::Test {
protected:
    TempDir dir;
    Store store = open_with_budget(dir / "test.pleat", 0);
};

}  // namespace pleat::test
