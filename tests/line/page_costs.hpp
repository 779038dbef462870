// Measures pages a query, for the tests of loaded and of updated stores.
#pragma once

#include "tests/support/stores.hpp"

namespace pleat::test {

/// The mean of home and cascade pages, over near() queries that span `results` neighbouring keys
/// of table "t". `keys` are all its keys, sorted.
inline double pages_per_query(const Store& store, const std::vector<U64>& keys,
                              std::size_t results) {
    constexpr std::size_t queries = 4000;
    const auto snapshot = store.read();
    const auto table = snapshot.table<U64>("t");
    CostMeter meter(snapshot);
    U64 pages = 0;
    for (const U64 draw : uniform_keys(queries, 99)) {
        const std::size_t first = draw % (keys.size() - results);
        const U64 delta = (keys[first + results - 1] - keys[first] + 1) / 2;
        const U64 x = keys[first] + delta;
        const U64 high = x + std::min(delta, ~x);
        EXPECT_EQ(std::ranges::distance(table.near(x, delta)),
                  std::ranges::upper_bound(keys, high) - std::ranges::lower_bound(keys, x - delta));
        const Cost cost = meter.take();
        pages += cost.home_pages + cost.cascade_pages;
    }
    return static_cast<double>(pages) / queries;
}

}  // namespace pleat::test
