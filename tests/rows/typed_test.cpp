// Typed tables: making them, what they refuse, and how their columns widen.
#include <cmath>

#include "tests/rows/support.hpp"

namespace pleat::test {
namespace {

using namespace std::chrono_literals;
using TypedRows = RowsTest;

const RowOptions quote_columns{.columns = {{"time", ColumnType::time},
                                           {"ticker", ColumnType::text},
                                           {"bid", ColumnType::f64},
                                           {"size", ColumnType::i64}},
                               .key = "time",
                               .by = {"ticker"}};

TEST_F(TypedRows, ComeBackByNameAndByIndex) {
    auto txn = store_.write();
    auto quotes = txn.rows("quotes", quote_columns);
    quotes.append({at("2024-06-01 09:00:02"), "ACME", 71.2, 100});
    quotes.append({at("2024-06-01 09:00:01"), "IBM", std::nullopt, -7});
    txn.commit();

    const auto snapshot = store_.read();
    EXPECT_EQ(columns_of(snapshot.rows("quotes")),
              "time:time:key ticker:text:group bid:float size:int");
    std::vector<Row> rows;
    for (const Row& row : snapshot.rows("quotes").all()) rows.push_back(row);
    ASSERT_EQ(lines_of(rows),
              (Lines{"2024-06-01T09:00:01Z,IBM,,-7", "2024-06-01T09:00:02Z,ACME,71.2,100"}));
    EXPECT_EQ(rows[0].get<double>("bid"), std::nullopt);
    EXPECT_EQ(rows[0].get<double>("size"), -7.0);
    EXPECT_EQ(rows[1].get<double>(2), 71.2);
    EXPECT_EQ(rows[1].get<std::uint64_t>("size"), 100U);
    EXPECT_EQ(rows[1].get<std::string_view>("ticker"), "ACME");
    EXPECT_EQ(rows[1].get<Time>("time"), at("2024-06-01 09:00:02"));
    EXPECT_REFUSED(invalid_argument, "\"bid\"", rows[1].get<std::int64_t>("bid"));
    EXPECT_REFUSED(invalid_argument, "\"size\"", rows[0].get<std::uint64_t>("size"));
    EXPECT_REFUSED(invalid_argument, "\"ticker\"", rows[0].get<double>("ticker"));
    EXPECT_REFUSED(not_found, "\"ticker\", \"bid\"", rows[0].get<double>("ask"));
    EXPECT_REFUSED(not_found, "index 4", rows[0].get<double>(4));
}

TEST_F(TypedRows, ThatCannotBeCastExactlyAreRefusedAndChangeNothing) {
    auto txn = store_.write();
    auto quotes = txn.rows("quotes", quote_columns);
    const Time when = at("2024-06-01");
    const std::string described(quotes.table().attribute(rows_attribute).value());
    EXPECT_REFUSED(invalid_argument, "\"size\"", quotes.append({when, "A", 1.0, 2.5}));
    EXPECT_REFUSED(invalid_argument, "\"size\"", quotes.append({when, "A", 1.0, UINT64_MAX}));
    EXPECT_REFUSED(invalid_argument, "\"bid\"", quotes.append({when, "A", (1LL << 53) + 1, 1}));
    EXPECT_REFUSED(invalid_argument, "\"bid\"", quotes.append({when, "A", "1.5", 1}));
    EXPECT_REFUSED(invalid_argument, "\"time\"", quotes.append({std::nullopt, "A", 1.0, 1}));
    EXPECT_REFUSED(invalid_argument, "\"time\"", quotes.append({5, "A", 1.0, 1}));
    EXPECT_REFUSED(invalid_argument, "2262", quotes.append({9999y / 12 / 31, "A", 1.0, 1}));
    EXPECT_REFUSED(invalid_argument, "3 cells", quotes.append({when, "A", 1.0}));
    EXPECT_REFUSED(invalid_argument, "\"B\"", quotes.group("B").append({when, "A", 1.0, 1}));
    EXPECT_REFUSED(too_large, "name", quotes.append({when, std::string(2000, 'x'), 1.0, 1}));
    EXPECT_EQ(quotes.table().attribute(rows_attribute), described);
    quotes.append({2024y / 6 / 1, "A", 3, 4.0});
    EXPECT_EQ(lines_of(quotes.all()), Lines{"2024-06-01T00:00:00Z,A,3,4"});
    txn.commit();
}

TEST_F(TypedRows, NeedOptionsThatDescribeTheirTable) {
    auto txn = store_.write();
    const std::vector<ColumnInfo> two{{"a", ColumnType::i64}, {"b", ColumnType::text}};
    EXPECT_REFUSED(invalid_argument, "filed by a key", txn.rows("t", {.columns = two}));
    EXPECT_REFUSED(invalid_argument, "\"c\"", txn.rows("t", {.columns = two, .key = "c"}));
    EXPECT_REFUSED(invalid_argument, "one type",
                   txn.rows("t", {.columns = two, .key = "a", .end = "b"}));
    EXPECT_REFUSED(invalid_argument, "numbers",
                   txn.rows("t", {.columns = two, .x = "a", .y = "b"}));
    EXPECT_REFUSED(invalid_argument, "two columns",
                   txn.rows("t", {.columns = {two[0], two[0]}, .key = "a"}));
    EXPECT_REFUSED(not_found, "\"t\"", txn.rows("t"));
    txn.rows("t", {.columns = two, .key = "a"});
    EXPECT_REFUSED(wrong_key_type, "i64 keys", txn.rows("t", {.columns = two, .key = "b"}));
    EXPECT_REFUSED(wrong_key_type, "column 2",
                   txn.rows("t", {.columns = {two[0], {"b", ColumnType::f64}}, .key = "a"}));
}

TEST_F(TypedRows, WidenWithoutARewriteAndAsSeenByEveryHandle) {
    auto txn = store_.write();
    const RowOptions options{.columns = {{"k", ColumnType::i64},
                                         {"n", ColumnType::i64, "", Typing::inferred},
                                         {"later", ColumnType::text, "", Typing::unknown}},
                             .key = "k"};
    auto first = txn.rows("t", options);
    auto second = txn.rows("t");
    first.append({1, 5, std::nullopt});
    const std::string stored(first.get(1)->record().value);
    EXPECT_EQ(stored.size(), 2U);
    second.append({2, -70'000, 2024y / 2 / 29});
    first.append({3, 2.25, at("2024-03-01 12:00")});
    second.add_column({"note", ColumnType::text});
    first.append({4, 1e-300, std::nullopt});
    second.append({5, std::nullopt, std::nullopt, "x, \"y\""});
    EXPECT_REFUSED(invalid_argument, "\"n\"", second.append({6, "six", std::nullopt, ""}));
    EXPECT_REFUSED(invalid_argument, "already", second.add_column({"n", ColumnType::text}));
    EXPECT_EQ(columns_of(first), "k:int:key n:decimal later:time note:text");
    EXPECT_EQ(first.get(1)->record().value, stored);
    txn.commit();
    const auto snapshot = store_.read();
    EXPECT_EQ(lines_of(snapshot.rows("t").all()),
              (Lines{"1,5,,", "2,-70000,2024-02-29T00:00:00Z,", "3,2.25,2024-03-01T12:00:00Z,",
                     "4,1e-300,,", "5,,,\"x, \"\"y\"\"\""}));
}

TEST_F(TypedRows, StayNarrowAfterAnOutlierAndWidenForATrend) {
    auto txn = store_.write();
    auto rows = txn.rows(
        "t", {.columns = {{"k", ColumnType::i64}, {"n", ColumnType::decimal}}, .key = "k"});
    const auto value_of = [](int key) {
        return key % 500 == 100 ? Decimal{key, -300} : Decimal{key < 2000 ? 7 : 700};
    };
    RowLoader load = rows.loader();
    for (int key = 0; key < 3000; ++key) load.add({key, value_of(key)});
    load.finish();
    for (const Row& row : rows.all())
        ASSERT_EQ(row.cell(1), CellValue(value_of(static_cast<int>(*row.get<std::int64_t>(0)))));
    EXPECT_EQ(rows.get(1999)->record().value.size(), 2U);
    EXPECT_EQ(rows.get(2999)->record().value.size(), 3U);
}

TEST_F(TypedRows, KeepWhatTheirKeyOrGroupWouldLose) {
    auto txn = store_.write();
    auto rows = txn.rows(
        "t",
        {.columns = {{"k", ColumnType::decimal}, {"g", ColumnType::text}, {"d", ColumnType::i64}},
         .key = "k",
         .by = {"g", "d"}});
    rows.append({Decimal{15, -1}, "a,b", 7});
    EXPECT_EQ(rows.get(1.5)->record().value.size(), 1U);
    rows.append({Decimal{1311868164363181123, -9}, "", std::nullopt});
    rows.append({2, std::nullopt, -1});
    EXPECT_EQ(rows.groups(), (Lines{"\"a,b\",7", ",", ",-1"}));
    EXPECT_EQ(lines_of(rows.all()), (Lines{"1.5,\"a,b\",7", "2,,-1", "1311868164.363181123,,"}));
    EXPECT_EQ(rows.group({"", std::nullopt}).all().begin()->get<std::string_view>("g"), "");
    EXPECT_EQ(rows.get(2)->get<std::string_view>("g"), std::nullopt);

    auto zeros = txn.rows("z", {.columns = {{"k", ColumnType::f64}}, .key = "k"});
    zeros.append({-0.0});
    EXPECT_TRUE(std::signbit(*zeros.get(0)->get<double>(0)));
}

TEST_F(TypedRows, ListRepeatedTextAndNoOther) {
    auto txn = store_.write();
    auto rows = txn.rows(
        "t",
        {.columns = {{"k", ColumnType::i64}, {"few", ColumnType::text}, {"id", ColumnType::text}},
         .key = "k"});
    const auto few = [](int i) { return "one of five hundred places, " + std::to_string(i % 500); };
    const auto id = [](int i) { return "id" + std::to_string(100'000 + i); };
    constexpr int count = 20'000;
    RowLoader load = rows.loader();
    for (int i = 0; i < count; ++i) load.add({i, few(i), id(i)});
    EXPECT_EQ(load.finish(), std::uint64_t{count});
    EXPECT_LT(rows.table().attribute(rows_attribute)->size(), 22'000U);
    int i = 0;
    std::size_t bytes = 0;
    for (const Row& row : rows.all()) {
        ASSERT_EQ(line_of(row), std::to_string(i) + ",\"" + few(i) + "\"," + id(i));
        bytes += row.record().value.size();
        ++i;
    }
    EXPECT_EQ(i, count);
    EXPECT_LT(bytes, 14U * count);
}

TEST_F(TypedRows, OfVeryManyColumnsNeedFewLayouts) {
    constexpr std::size_t width = 2000;
    RowOptions options{.columns = {}, .key = "0"};
    for (std::size_t i = 0; i < width; ++i)
        options.columns.push_back({std::to_string(i), ColumnType::i64});
    auto txn = store_.write();
    auto rows = txn.rows("t", options);
    for (std::size_t i = 1; i < 400; ++i) {  // Each row is the first to have one of the columns.
        std::vector<CellValue> cells(width);
        cells[0] = cells[i] = i;
        rows.append(cells);
    }
    std::size_t i = 0;
    for (const Row& row : rows.all()) {
        ++i;
        ASSERT_EQ(row.get<std::uint64_t>(i), i);
        ASSERT_EQ(row.get<double>(i + 1), std::nullopt);
    }
    options.columns.resize(limits::columns + 1);
    for (i = width; i < options.columns.size(); ++i) options.columns[i].name = std::to_string(i);
    EXPECT_REFUSED(too_large, "16384", txn.rows("wider", options));
}

TEST_F(TypedRows, GoStaleWithTheirSnapshot) {
    auto txn = store_.write();
    auto writer = txn.rows("quotes", quote_columns);
    writer.append({at("2024-06-01"), "A", 1.0, 1});
    txn.commit();
    EXPECT_REFUSED(stale, "", writer.append({at("2024-06-01"), "A", 1.0, 1}));
    auto snapshot = store_.read();
    const RowRange range = snapshot.rows("quotes").all();
    auto it = range.begin();
    snapshot.close();
    EXPECT_REFUSED(stale, "", *it);
    EXPECT_REFUSED(stale, "", range.begin());
}

}  // namespace
}  // namespace pleat::test
