// Stores written by each format version must open, whole, in every later release.
#include <set>

#include "tests/line/sample_2.hpp"
#include "tests/support/sample_store.hpp"

namespace pleat::test {
namespace {

const std::filesystem::path version_1 = PLEAT_SOURCE_DIR "/tests/stores/format-1.pleat";
const std::filesystem::path version_2 = PLEAT_SOURCE_DIR "/tests/stores/format-2.pleat";

/// Checks the tables that only format 2 has, and then drops them to check the others.
void expect_both_samples(const std::filesystem::path& path) {
    Sample2().expect_in(Store::open(path, {.read_only = true}).read());
    const TempDir dir;
    write_file(dir / "copy", read_file(path));
    Store store = Store::open(dir / "copy", quick());
    EXPECT_TRUE(is_sound(store));
    auto txn = store.write();
    for (const char* name : {"bursts", "waves", "widths", "genes", "places"})
        EXPECT_TRUE(txn.drop_table(name));
    txn.commit();
    EXPECT_TRUE(contents_of(store.read()) == Sample::contents());
    EXPECT_TRUE(is_sound(store));
}

TEST(Format, AStoreOfVersion1ReadsWhole) {
    const auto snapshot = Store::open(version_1, {.read_only = true}).read();
    EXPECT_EQ(stats(snapshot).format_version, 1);
    EXPECT_TRUE(check(snapshot).ok());
    EXPECT_TRUE(contents_of(snapshot) == Sample::contents());
    EXPECT_EQ(snapshot.table<std::string_view>("names").get(std::string(200, 'k')), "long");
    EXPECT_EQ(snapshot.table<double>("masses").nearest(0)->key, -0.25);
    EXPECT_EQ(snapshot.table<std::int64_t>("copies").count_near(-5, 0), 600);
}

TEST(Format, AStoreOfVersion1CanBeWrittenTo) {
    const TempDir dir;
    write_file(dir / "old", read_file(version_1));
    Store store = Store::open(dir / "old", quick());
    auto txn = store.write();
    txn.table<U64>("clumps").insert(7, "new");
    txn.commit();
    Contents expected = Sample::contents();
    expected["clumps/"].emplace("7", "new");
    EXPECT_TRUE(contents_of(store.read()) == expected);
    EXPECT_TRUE(is_sound(store));
}

TEST(Format, TheStoreOfVersion1HasEveryKindOfPageAndZone) {
    const auto snapshot = Store::open(version_1, {.read_only = true}).read();
    std::set<std::string> kinds;
    for (U64 page = 0; page < std::filesystem::file_size(version_1) / limits::page_bytes; ++page) {
        kinds.insert(describe_page(snapshot, page).kind);
    }
    EXPECT_EQ(kinds, (std::set<std::string>{"header", "commit", "free list", "branch", "leaf",
                                            "records", "value", "free"}));
    const ZoneLayout folded = zone_layout(snapshot, "clumps", "", 0);
    EXPECT_GT(zones(snapshot, "clumps")[0].sheets, 1);
    EXPECT_TRUE(std::ranges::any_of(
        folded.pages, [](const auto& page) { return page.level == 2 && page.records > 0; }));
    const ZoneInfo even = zones(snapshot, "clumps", "even")[0];
    EXPECT_TRUE(even.sheets == 1 && even.pages[0] > 1);
    EXPECT_TRUE(zones(snapshot, "ticks", "tiny").empty());
}

TEST(Format, EveryRecordOfVersion1SurvivesItsPageBeingPackedAndRebuilt) {
    const TempDir dir;
    write_file(dir / "old", read_file(version_1));
    Store store = Store::open(dir / "old", quick());
    Contents expected = Sample::contents();
    auto txn = store.write();
    for (const char* group : {"", "even"}) {
        const Rows rows = rows_of(txn.table<U64>("clumps").group(group).all());
        for (const auto& [key, value] : rows) {
            txn.table<U64>("clumps").group(group).insert(key + 1, value);
            expected[std::string("clumps/") + group].emplace(key_text(key + 1), value);
        }
    }
    txn.commit();
    EXPECT_EQ(stats(store.read()).format_version, 3);
    EXPECT_TRUE(contents_of(store.read()) == expected);
    EXPECT_TRUE(is_sound(store));
}

TEST(Format, AStoreOfVersion2ReadsWholeAndCanBeWrittenTo) {
    expect_both_samples(version_2);
    const auto snapshot = Store::open(version_2, {.read_only = true}).read();
    EXPECT_EQ(stats(snapshot).format_version, 2);
    EXPECT_TRUE(zones(snapshot, "bursts").at(0).searched);
    EXPECT_GT(std::ranges::max(zones(snapshot, "waves"), {}, &ZoneInfo::sheets).sheets, 1);
}

// With PLEAT_WRITE_SAMPLE=FILE this also keeps the store, to be added when the format changes.
TEST(Format, ANewSampleReadsWhole) {
    const TempDir dir;
    const char* keep = std::getenv("PLEAT_WRITE_SAMPLE");
    Options options = quick();
    options.sync = Sync::later;
    Store store = Store::open(dir / "sample", options);
    Sample::write(store);
    Sample2().write(store);
    const std::filesystem::path copy = keep != nullptr ? keep : dir / "copy";
    write_file(copy, read_file(dir / "sample"));
    expect_both_samples(copy);
}

}  // namespace
}  // namespace pleat::test
