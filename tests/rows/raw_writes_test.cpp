// The calls that take bytes must not put a value among binary rows that cannot be read back.
#include "tests/rows/support.hpp"

namespace pleat::test {
namespace {

using RawWrites = RowsTest;

TEST_F(RawWrites, OfTextAmongBinaryRowsAreRefusedAndChangeNothing) {
    Store store = released();
    auto txn = store.write();
    txn.rows("typed",
             {.columns = {{"x", ColumnType::f64}, {"y", ColumnType::f64}, {"n", ColumnType::text}},
              .x = "x",
              .y = "y"})
        .append({1, 2, "one"});
    const std::string_view text = "40,101.25";
    auto frame = txn.table<std::int64_t>("frame-bare");
    EXPECT_REFUSED(invalid_argument, "frame-bare", frame.insert(40, text));
    EXPECT_REFUSED(invalid_argument, "rows", frame.group("g").put(10, text));
    EXPECT_REFUSED(invalid_argument, "rows", frame.loader().add(40, text));
    EXPECT_REFUSED(invalid_argument, "rows", txn.table<std::uint64_t>("structs").insert(1, text));
    auto intervals = txn.intervals<std::int64_t>("frame-intervals");
    EXPECT_REFUSED(invalid_argument, "rows", intervals.insert({1, 2}, text));
    EXPECT_REFUSED(invalid_argument, "rows", intervals.loader().add({1, 2}, text));
    EXPECT_REFUSED(invalid_argument, "rows", txn.points("typed").insert({1, 2}, text));
    EXPECT_REFUSED(invalid_argument, "rows", txn.points("typed").loader().add({1, 2}, text));
    const RecordKey point = txn.rows("typed").all().begin()->record().key;
    EXPECT_REFUSED(invalid_argument, "rows", AnyWriter(txn, "typed").put(point, text));

    frame.insert(40, *frame.get(10));  // A row's own bytes are welcome.
    txn.table<double>("levels").insert(9, "anything, in a text table");
    txn.commit();
    const auto snapshot = store.read();
    EXPECT_EQ(snapshot.rows("frame-bare").size(), 4U);
    EXPECT_EQ(snapshot.rows("frame-bare").get(40)->get<double>("real"), 101.25);
    EXPECT_EQ(lines_of(snapshot.rows("typed").all()), Lines{"1,2,one"});
    EXPECT_TRUE(check(snapshot).ok());
}

TEST_F(RawWrites, ThatGotInEarlierAreFoundByCheckAndSurviveCopies) {
    auto txn = store_.write();
    auto table = txn.table<std::int64_t>("t");
    table.insert(1, "1,101.25,text");
    table.set_attribute("pleat.python", R"({"layout":1,"dtype":"<f8"})");
    txn.commit();
    store_.compact();
    auto saved = Store::open(dir_ / "saved");
    auto into = saved.write();
    salvage(dir_ / "s", into);
    EXPECT_REFUSED(invalid_argument, "rows", into.table<std::int64_t>("t").insert(2, "short"));
    into.commit();
    for (const Snapshot& snapshot : {store_.read(), saved.read()}) {
        EXPECT_EQ(snapshot.table<std::int64_t>("t").get(1), "1,101.25,text");
        EXPECT_REFUSED(damaged, "not a row", snapshot.rows("t").get(1)->get<double>("value"));
        const CheckReport report = check(snapshot);
        ASSERT_EQ(report.problems.size(), 1U);
        EXPECT_NE(report.problems[0].message.find("1 value"), std::string::npos);
    }
}

}  // namespace
}  // namespace pleat::test
