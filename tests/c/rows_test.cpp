// Rows through the C interface. tests/interfaces has every type at its extremes.
#include <array>
#include <cmath>

#include "tests/c/fixture.hpp"

namespace pleat::test::in_c {
namespace {

class CRows : public WithCStore {
protected:
    void TearDown() override {
        pleat_row_cursor_close(cursor);
        pleat_rows_close(rows);
        WithCStore::TearDown();
    }
    /// The columns are a, b, g and name, and `options` says which of the first two file the rows.
    void fill(pleat_row_options options) {
        const std::array<pleat_column_info, 4> columns{{{"a", PLEAT_CELL_I64, nullptr, {}},
                                                        {"b", PLEAT_CELL_I64, nullptr, {}},
                                                        {"g", PLEAT_CELL_TEXT, nullptr, {}},
                                                        {"name", PLEAT_CELL_TEXT, nullptr, {}}}};
        const char* by = "g";
        options.columns = columns.data();
        options.column_count = columns.size();
        options.by = &by;
        options.by_count = 1;
        ASSERT_EQ(pleat_rows_create(txn, "t", &options, &rows), PLEAT_OK);
        ASSERT_EQ(append(10, 15, "x", "p"), PLEAT_OK);
        ASSERT_EQ(append(12, 20, "y", "q"), PLEAT_OK);
        ASSERT_EQ(append(30, 31, "x", "r"), PLEAT_OK);
    }
    void fill_keys(const char* end = nullptr) {
        pleat_row_options options{};
        options.key = "a";
        options.end = end;
        fill(options);
    }
    pleat_status append(std::int64_t a, double b, const char* group, const char* name) {
        const std::array cells{pleat_cell_i64(a), pleat_cell_f64(b), pleat_cell_text(group),
                               pleat_cell_text(name)};
        return pleat_rows_append(rows, cells.data(), cells.size());
    }
    /// The names of the rows of the query that gave this status.
    std::string names(pleat_status status) {
        if (status != PLEAT_OK) return pleat_error_message();
        std::string all;
        const pleat_row* row = nullptr;
        while ((status = pleat_row_next(cursor, &row)) == PLEAT_OK) {
            pleat_cell name{};
            EXPECT_EQ(pleat_row_get(row, "name", &name), PLEAT_OK);
            all += name.type == PLEAT_CELL_MISSING ? "-" : string_of(name.as.bytes);
        }
        EXPECT_EQ(status, PLEAT_NO_RECORD);
        pleat_row_cursor_close(std::exchange(cursor, nullptr));
        return all;
    }

    pleat_rows* rows = nullptr;
    pleat_row_cursor* cursor = nullptr;
};

TEST_F(CRows, GetAllVisitsEveryRecordOfAKeyOldestFirst) {
    ASSERT_EQ(pleat_table_open(txn, "t", PLEAT_KEY_BYTES, &table), PLEAT_OK);
    for (const char* pair : {"ka", "jb", "kc"})
        ASSERT_EQ(pleat_insert(table, pleat_byte_key(pair, 1), pleat_text(pair + 1)), PLEAT_OK);
    std::string seen;
    const auto visit = [](void* context, std::size_t index, const pleat_record* record) {
        *static_cast<std::string*>(context) +=
            std::to_string(index) + string_of(record->key.as.bytes) + string_of(record->value);
    };
    EXPECT_EQ(pleat_get_all(table, pleat_byte_key("k", 1), visit, &seen), PLEAT_OK);
    EXPECT_EQ(pleat_get_all(table, pleat_byte_key("z", 1), visit, &seen), PLEAT_OK);
    EXPECT_EQ(seen, "0ka1kc");
    EXPECT_EQ(pleat_get_all(table, pleat_i64(1), visit, &seen), PLEAT_WRONG_KEY_TYPE);
}

TEST_F(CRows, QueriesOfKeysCoverAllGroupsUntilOneIsChosen) {
    fill_keys();
    const pleat_tolerance two{pleat_i64(2), 0, {}, nullptr};
    const pleat_nearest_options backward{PLEAT_BACKWARD, false, pleat_i64(17)};
    EXPECT_EQ(names(pleat_rows_get_all(rows, pleat_cell_i64(12), &cursor)), "q");
    EXPECT_EQ(names(pleat_rows_between(rows, pleat_cell_f64(10.5), pleat_cell_i64(30), &cursor)),
              "qr");
    EXPECT_EQ(names(pleat_rows_near(rows, pleat_cell_i64(10), &two, &cursor)), "pq");
    EXPECT_EQ(names(pleat_rows_k_nearest(rows, pleat_cell_i64(29), 2, nullptr, &cursor)), "rq");
    EXPECT_EQ(names(pleat_rows_k_nearest(rows, pleat_cell_i64(29), 9, &backward, &cursor)), "q");
    ASSERT_EQ(pleat_rows_all(rows, &cursor), PLEAT_OK);
    std::uint64_t count = 0;
    EXPECT_EQ(pleat_row_count(cursor, &count), PLEAT_OK);
    EXPECT_EQ(count, 3U);
    EXPECT_EQ(names(pleat_row_reverse(cursor)), "rqp");

    const pleat_cell x = pleat_cell_text("x");
    pleat_rows* group = nullptr;
    ASSERT_EQ(pleat_rows_group(rows, &x, 1, &group), PLEAT_OK);
    EXPECT_EQ(names(pleat_rows_all(group, &cursor)), "pr");
    EXPECT_EQ(pleat_rows_clear(group, &count), PLEAT_OK);
    pleat_rows_close(group);
    EXPECT_EQ(names(pleat_rows_all(rows, &cursor)), "q");
}

TEST_F(CRows, IntervalsAreAskedAndErasedByTheirCells) {
    fill_keys("b");
    EXPECT_EQ(names(pleat_rows_overlapping(rows, pleat_cell_i64(14), {}, &cursor)), "pq");
    EXPECT_EQ(names(pleat_rows_overlapping(rows, pleat_cell_i64(16), pleat_cell_i64(30), &cursor)),
              "qr");
    EXPECT_EQ(pleat_rows_erase(rows, pleat_cell_i64(12), pleat_cell_i64(20), nullptr), PLEAT_OK);
    EXPECT_EQ(names(pleat_rows_all(rows, &cursor)), "pr");
    EXPECT_EQ(pleat_rows_in_box(rows, {0, 0}, {1, 1}, &cursor), PLEAT_WRONG_KEY_TYPE);
}

TEST_F(CRows, PointsComeNearestFirstAndTheirCursorEndsWithItsTransaction) {
    pleat_row_options options{};
    options.x = "a";
    options.y = "b";
    fill(options);
    EXPECT_EQ(names(pleat_rows_near_point(rows, {12, 19}, 5, &cursor)), "qp");
    EXPECT_EQ(names(pleat_rows_in_box(rows, {11, 0}, {99, 99}, &cursor)), "qr");
    EXPECT_EQ(names(pleat_rows_k_nearest_point(rows, {30, 30}, 2, INFINITY, &cursor)), "rq");
    ASSERT_EQ(pleat_rows_k_nearest_point(rows, {30, 30}, 2, INFINITY, &cursor), PLEAT_OK);
    commit_and_read();
    const pleat_row* row = nullptr;
    EXPECT_EQ(pleat_row_next(cursor, &row), PLEAT_STALE);
}

TEST_F(CRows, ARowIsStoredExactlyOrRefused) {
    fill_keys();
    EXPECT_TRUE(gave(append(1, 0.5, "x", "s"), PLEAT_INVALID_ARGUMENT, "column \"b\""));
    const pleat_column_info price{"price", PLEAT_CELL_DECIMAL, nullptr, {}};
    ASSERT_EQ(pleat_rows_add_column(rows, &price), PLEAT_OK);
    const std::array cells{pleat_cell_i64(10), pleat_cell_missing(), pleat_cell_text("x"),
                           pleat_cell_text(nullptr), pleat_cell_decimal(125, -2)};
    ASSERT_EQ(pleat_rows_put(rows, cells.data(), cells.size()), PLEAT_OK);
    EXPECT_EQ(pleat_rows_erase_between(rows, pleat_cell_i64(20), pleat_cell_i64(40), nullptr),
              PLEAT_OK);
    commit_and_read();
    pleat_rows_close(rows);
    ASSERT_EQ(pleat_rows_open(txn, "t", &rows), PLEAT_OK);
    EXPECT_EQ(append(1, 1, "x", "s"), PLEAT_READ_ONLY);
    EXPECT_EQ(names(pleat_rows_all(rows, &cursor)), "-q");

    const pleat_row* row = nullptr;
    pleat_cell cell{};
    std::array<char, 5> text{};
    ASSERT_EQ(pleat_rows_all(rows, &cursor), PLEAT_OK);
    ASSERT_EQ(pleat_row_next(cursor, &row), PLEAT_OK);
    EXPECT_TRUE(gave(pleat_row_get(row, "cost", &cell), PLEAT_NOT_FOUND, "\"price\""));
    EXPECT_EQ(pleat_row_text(row, 4, text.data(), 4), PLEAT_TOO_LARGE);
    EXPECT_EQ(pleat_row_text(row, 4, text.data(), 5), PLEAT_OK);
    EXPECT_STREQ(text.data(), "1.25");
    ASSERT_EQ(pleat_row_at(row, 4, &cell), PLEAT_OK);
    EXPECT_EQ(pleat_cell_convert(cell, PLEAT_CELL_I64, &cell), PLEAT_INVALID_ARGUMENT);
    EXPECT_EQ(pleat_cell_convert(cell, PLEAT_CELL_F64, &cell), PLEAT_OK);
    EXPECT_EQ(cell.as.f64, 1.25);
}

TEST_F(CRows, AJoinTakesItsColumnsByName) {
    fill_keys();
    const std::array<std::int64_t, 2> keys{20, 20};
    const std::array<double, 2> bs{30, 0};
    const std::array groups{"x", "y"};
    const pleat_column also_column{PLEAT_NUMBER_F64, bs.data(), 0};
    pleat_probes probes = probes_of(PLEAT_NUMBER_I64, keys.data(), keys.size());
    probes.groups = groups.data();
    probes.also = &also_column;
    pleat_match_options options{};
    options.within.text = "10";
    options.keep = PLEAT_KEEP_ALL;
    const pleat_column_also also{"b", {pleat_i64(1), 0, {}, nullptr}};
    const std::array select{"name", "g"};
    const pleat_match_columns narrowed{&also, 1, nullptr, 0, select.data(), select.size(), {}};

    std::string seen;
    const auto show = [](void* context, const pleat_match_row*, const pleat_row* row) {
        pleat_cell cell{};
        for (std::size_t i = 0; pleat_row_at(row, i, &cell) == PLEAT_OK; ++i)
            *static_cast<std::string*>(context) += string_of(cell.as.bytes);
        *static_cast<std::string*>(context) += ';';
    };
    EXPECT_EQ(pleat_rows_match(rows, &probes, &options, &narrowed, show, &seen, &counts), PLEAT_OK);
    EXPECT_EQ(seen, "rx;;");
    EXPECT_EQ(counts.unmatched, 1U);

    const std::array<pleat_column_aggregate, 2> wanted{{{PLEAT_COUNT, nullptr}, {PLEAT_SUM, "b"}}};
    const pleat_match_columns summed{nullptr, 0, wanted.data(), wanted.size(), nullptr, 0, {}};
    std::vector<std::int64_t> totals;
    const auto total = [](void* context, const pleat_match_row* match, const pleat_row*) {
        for (const int i : {0, 1})
            static_cast<std::vector<std::int64_t>*>(context)->push_back(match->aggregates[i].whole);
    };
    EXPECT_EQ(pleat_rows_match(rows, &probes, &options, &summed, total, &totals, nullptr),
              PLEAT_OK);
    EXPECT_EQ(totals, (std::vector<std::int64_t>{2, 46, 1, 20}));
}

}  // namespace
}  // namespace pleat::test::in_c
