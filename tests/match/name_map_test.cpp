#include <gtest/gtest.h>

#include <map>
#include <random>

#include <pleat/name_map.hpp>

namespace pleat::test {
namespace {

TEST(NameMap, FindsWhatStdMapFindsAmongNamesThatDifferInOneByteOrInLength) {
    std::mt19937_64 random(1);
    NameMap<int> map;
    std::map<std::string, int> oracle;
    for (int i = 0; i < 50'000; ++i) {
        std::string name(random() % 13, '\0');
        for (char& byte : name) byte = "\0a\xFF"[random() % 3];
        const int* found = map.find(name);
        const auto [known, is_new] = oracle.emplace(name, i);
        ASSERT_EQ(found != nullptr ? *found : -1, is_new ? -1 : known->second);
        if (is_new) {
            ASSERT_EQ(map.add(name, i), name);
        }
    }
}

}  // namespace
}  // namespace pleat::test
