// Stores written by each format version must open, whole, in every later release.
#include <functional>
#include <set>

#include "storage/file_header.hpp"
#include "tests/line/sample_2.hpp"
#include "tests/line/sample_3.hpp"
#include "tests/support/sample_store.hpp"

namespace pleat::test {
namespace {

std::filesystem::path store_of_version(std::uint32_t version) {
    return PLEAT_SOURCE_DIR "/tests/stores/format-" + std::to_string(version) + ".pleat";
}
const std::filesystem::path version_1 = store_of_version(1);

/// What the store of a version holds beyond that of the version before.
struct Addition {
    std::uint32_t version;
    std::function<void(Store&)> write;
    std::function<void(const Snapshot&)> expect_in;
    std::vector<std::string> tables;
};

/// A new version adds a row here, and then its store to tests/stores.
std::vector<Addition> additions() {
    return {{2,
             [](Store& store) { Sample2().write(store); },
             [](const Snapshot& snapshot) { Sample2().expect_in(snapshot); },
             {"bursts", "waves", "widths", "genes", "places"}},
            {3, write_sample_3, expect_sample_3, {"typed", "typed-spans", "crowd"}}};
}

/// Checks the tables that came after version 1, and then drops them to check the others.
void expect_samples_up_to(std::uint32_t version, const std::filesystem::path& path) {
    const TempDir dir;
    write_file(dir / "copy", read_file(path));
    Store store = Store::open(dir / "copy", quick());
    EXPECT_EQ(stats(store.read()).format_version, version);
    EXPECT_TRUE(is_sound(store));
    auto txn = store.write();
    for (const Addition& addition : additions()) {
        if (addition.version > version) break;
        addition.expect_in(Store::open(path, {.read_only = true}).read());
        for (const std::string& name : addition.tables) EXPECT_TRUE(txn.drop_table(name));
    }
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
    EXPECT_EQ(stats(store.read()).format_version, storage::format_version);
    EXPECT_TRUE(contents_of(store.read()) == expected);
    EXPECT_TRUE(is_sound(store));
}

TEST(Format, AStoreOfEachLaterVersionReadsWholeAndCanBeWrittenTo) {
    for (const Addition& addition : additions())
        expect_samples_up_to(addition.version, store_of_version(addition.version));
}

TEST(Format, TheStoreOfVersion2HasSearchedAndFoldedZones) {
    const auto snapshot = Store::open(store_of_version(2), {.read_only = true}).read();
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
    for (const Addition& addition : additions()) addition.write(store);
    const std::filesystem::path copy = keep != nullptr ? keep : dir / "copy";
    write_file(copy, read_file(dir / "sample"));
    expect_samples_up_to(storage::format_version, copy);
}

}  // namespace
}  // namespace pleat::test
