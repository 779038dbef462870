// What the store of format 3 holds beyond that of format 2: typed rows in every form of slot, and
// crowded intervals. It must never change, because tests/stores/format-3.pleat was written from it.
#pragma once

#include "tests/support/stores.hpp"

namespace pleat::test {

inline void write_sample_3(Store& store) {
    using namespace std::chrono_literals;
    using enum ColumnType;
    auto txn = store.write();
    RowWriter typed = txn.rows("typed", {.columns = {{"key", i64},
                                                     {"group", ColumnType::text},
                                                     {"number", i64, "", Typing::inferred},
                                                     {"real", f64},
                                                     {"when", time, "Europe/Berlin"},
                                                     {"word", ColumnType::text}},
                                         .key = "key",
                                         .by = {"group"}});
    typed.append({1, "a", 5, std::nullopt, Time(1'700'000'000s), "listed"});
    typed.append({2, "a", -70'000, 0.5, Time(1'700'000'000'001ms), std::string(300, 'x')});
    typed.append({3, "b", 2.25, -1e300, std::nullopt, "listed"});
    for (const ColumnType type : {u64, f32, boolean, date, duration, bytes}) {
        typed.add_column({std::string(to_string(type)), type});
    }
    typed.append({4, std::nullopt, 1e-300, 1, 1y / 1 / 1, "", UINT64_MAX, 0.1F, true,
                  9999y / 12 / 31, 90min, "\xFF"});
    txn.rows("typed-spans",
             {.columns = {{"start", decimal}, {"end", decimal}}, .key = "start", .end = "end"})
        .append({0.1, 0.3});
    auto crowd = txn.intervals<std::int64_t>("crowd");
    for (std::int64_t i = 0; i < 3000; ++i) {
        crowd.insert({7, 7 + i}, "one start");
        crowd.insert({10'000 + i, 10'000 + i + (i == 0 ? 1'900'000 : 1'100'000)}, "");
    }
    txn.commit();
}

inline void expect_sample_3(const Snapshot& snapshot) {
    std::string lines;
    for (const char* table : {"typed", "typed-spans"}) {
        for (const Row& row : snapshot.rows(table).all()) {
            row.append_csv(lines);
            lines += '\n';
        }
    }
    EXPECT_EQ(lines,
              "1,a,5,,2023-11-14T22:13:20Z,listed,,,,,,\n"
              "2,a,-70000,0.5,2023-11-14T22:13:20.001Z," +
                  std::string(300, 'x') +
                  ",,,,,,\n"
                  "3,b,2.25,-1e300,,listed,,,,,,\n"
                  "4,,1e-300,1,0001-01-01T00:00:00Z,,18446744073709551615,0.1,true,9999-12-31,"
                  "5400s,\xFF\n"
                  "0.1,0.3\n");
    EXPECT_EQ(snapshot.rows("typed").columns()[4].zone, "Europe/Berlin");
    const auto crowd = snapshot.intervals<std::int64_t>("crowd");
    EXPECT_EQ(crowd.size(), 6000U);
    EXPECT_EQ(crowd.overlapping(2997).size(), 10U);
    EXPECT_EQ(crowd.overlapping(1'500'000).size(), 1U);
}

}  // namespace pleat::test
