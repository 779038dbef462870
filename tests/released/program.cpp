// A program written against release 1.0.0. It must build and pass with every later one.
// Never edit it: mend the library, or add another program. It writes into the current folder.
#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <iostream>
#include <iterator>
#include <ranges>
#include <string>
#include <type_traits>
#include <vector>

#include <pleat/pleat.hpp>
#include <pleat/schemes.hpp>

namespace {

using namespace std::chrono_literals;
using pleat::Direction;
using pleat::ErrorCode;
using I64 = std::int64_t;
using U64 = std::uint64_t;
using Texts = std::vector<std::string>;

void require(bool holds, int line) {
    if (holds) return;
    std::cerr << "program.cpp:" << line << ": this no longer holds\n";
    std::exit(1);
}
#define REQUIRE(...) require(static_cast<bool>(__VA_ARGS__), __LINE__)

template <class Work>
bool throws(ErrorCode code, Work work) {
    try {
        work();
    } catch (const pleat::Error& error) {
        const std::runtime_error& base = error;
        return error.code() == code && *base.what() != '\0';
    }
    return false;
}

template <class Records>
std::string values(const Records& records) {
    std::string text;
    for (const auto [key, value] : records) text += value;
    return text;
}

static_assert(static_cast<int>(ErrorCode::not_found) == 1 &&
              static_cast<int>(ErrorCode::exists) == 13);
static_assert(static_cast<int>(pleat::KeyType::u64) == 1 &&
              static_cast<int>(pleat::KeyType::bytes) == 5);
static_assert(pleat::limits::page_bytes == 4096 && pleat::limits::key_bytes >= 65536 &&
              pleat::limits::value_bytes >= 1 << 30 && pleat::limits::name_bytes >= 1024 &&
              pleat::limits::sheets >= 16 && pleat::limits::file_bytes > U64{1} << 43);
static_assert(std::ranges::forward_range<pleat::Range<I64>> &&
              std::ranges::view<pleat::Range<I64>> &&
              std::ranges::borrowed_range<pleat::Range<I64>>);
static_assert(std::is_trivially_copyable_v<pleat::Table<I64>> &&
              std::is_copy_constructible_v<pleat::Store> &&
              std::is_move_assignable_v<pleat::Snapshot> &&
              std::is_move_assignable_v<pleat::Transaction>);
static_assert(pleat::OrderedKey<double> && pleat::TableKey<std::string_view> &&
              !pleat::OrderedKey<std::string_view>);

const pleat::Time noon = std::chrono::sys_days(std::chrono::year(2024) / 3 / 1) + 12h;

void fill(pleat::Store& store) {
    pleat::Transaction txn = store.write();
    pleat::TableWriter<I64> ticks = txn.table<I64>("ticks");
    ticks.insert(-10, "a");
    ticks.insert(0, "b");
    ticks.insert(0, "c");
    ticks.put(10, "replaced");
    ticks.put(10, "d");
    const std::vector<std::pair<I64, std::string>> rows{{30, "f"}, {20, "e"}};
    REQUIRE(ticks.bulk_load(rows) == 2);
    ticks.set_metadata("about");

    pleat::Loader<I64> loader = ticks.loader();
    loader.add(40, "g");
    loader.add(ticks.group("ACME"), 5, "x");
    loader.add(ticks.group("BOLT"), 6, "y");
    REQUIRE(loader.finish() == 3);

    txn.table<double>("masses").insert(180.0634, "glucose");
    txn.table<pleat::Time>("events").insert(noon, "noon");
    txn.table<std::string_view>("names").insert("key", std::string(100'000, 'v'));
    auto many = txn.table<U64>("many");
    for (U64 key = 0; key < 20'000; ++key) many.insert(7 * key, "12345678");
    txn.commit();
}

void query(const pleat::Store& store) {
    const pleat::Snapshot snapshot = store.read();
    const pleat::Table<I64> ticks = snapshot.table<I64>("ticks");
    REQUIRE(ticks.size() == 7 && !ticks.empty() && ticks.metadata() == "about");
    REQUIRE(ticks.get(0) == "b" && !ticks.get(1));
    REQUIRE(ticks.get_all(0) == std::vector<std::string_view>{"b", "c"});
    REQUIRE(values(ticks.all()) == "abcdefg" && values(ticks.between(0, 20)) == "bcde");
    REQUIRE(values(ticks.near(5, 5).reversed()) == "dcb" && ticks.count_near(5, 5.5) == 3);
    REQUIRE(ticks.near(5, 4).empty() && ticks.between(0, 30).count() == 5);
    REQUIRE(ticks.all().rbegin()->key == 40 &&
            *ticks.all().begin() == pleat::Record<I64>{-10, "a"});
    REQUIRE(std::ranges::distance(ticks.all() | std::views::drop(2)) == 5);

    REQUIRE(ticks.nearest(5)->value == "c" && ticks.nearest(6)->value == "d");
    REQUIRE(ticks.nearest(-1, {.direction = Direction::forward})->value == "b");
    REQUIRE(ticks.nearest(10, {Direction::backward, 10, false})->value == "c");
    REQUIRE(!ticks.nearest(100, {.within = 59}) && values(ticks.k_nearest(19, 3)) == "edf");

    const std::vector<I64> probes{29, -9, 100};
    std::string seen;
    const auto note = [&](std::size_t index, pleat::Record<I64> record) {
        seen.append(std::to_string(index)).append(record.value);
    };
    ticks.near_many(probes, 1, note);
    ticks.nearest_many(probes, {.direction = Direction::backward}, note);
    const std::vector<pleat::Interval<I64>> intervals{{35, 45}, {.low = 0, .high = 0}};
    ticks.between_many(intervals, note);
    REQUIRE(seen ==
            "0f1a"
            "0e1a2g"
            "0g1b1c");
    REQUIRE(values(ticks.near_many(probes, 10)[1]) == "abc");

    REQUIRE(ticks.groups() == Texts{"ACME", "BOLT"} && ticks.group("none").empty());
    REQUIRE(values(ticks.group("BOLT").all()) == "y" && ticks.group("").size() == 7);
    REQUIRE(values(snapshot.table<double>("masses").near(180.06, 0.01)) == "glucose");
    REQUIRE(values(snapshot.table<pleat::Time>("events").near(noon + 1s, 1000ms)) == "noon");
    REQUIRE(snapshot.table<std::string_view>("names").get("key")->size() == 100'000);

    std::string listing;
    for (const auto& [name, type] : snapshot.tables())
        listing.append(name).append(":").append(pleat::to_string(type)).append(" ");
    REQUIRE(listing == "events:time many:u64 masses:f64 names:bytes ticks:i64 ");
    auto [name, type] = pleat::TableInfo{"t", pleat::KeyType::f64};
    REQUIRE(name == "t" && snapshot.key_type("masses") == type && !snapshot.key_type("none"));
    REQUIRE(pleat::KeyCodec<double>::decode(pleat::KeyCodec<double>::encode(-1.5)) == -1.5);
}

void inspect(const pleat::Store& store) {
    const auto snapshot = store.read();
    const auto many = snapshot.table<U64>("many");
    pleat::CostMeter meter(snapshot);
    REQUIRE(values(many.near(700, 0)) == "12345678" && !meter.pages().empty());
    const pleat::Cost cost = meter.take();
    REQUIRE(cost.home_pages + cost.cascade_pages >= 1 && cost.records_returned == 1);
    REQUIRE(cost.value_pages + cost.pages_written + cost.records_moved + cost.resizes +
                cost.rehashes + cost.grows + cost.shrinks + cost.merges + cost.seals + cost.cuts ==
            0);
    REQUIRE(pleat::CostMeter(store).take().directory_pages == 0);

    const pleat::Stats stats = pleat::stats(snapshot);
    REQUIRE(stats.format_version >= 1 && stats.commit_id == snapshot.commit_id());
    REQUIRE(stats.records == 20'012 && stats.zones > 0 && stats.fill > 0 && stats.fill <= 1);
    REQUIRE(stats.file_bytes == stats.pages * 4096 + stats.free_bytes);
    const pleat::TableStats& table = stats.tables.at(1);
    REQUIRE(table.name == "many" && table.key_type == pleat::KeyType::u64 &&
            table.records == 20'000);
    REQUIRE(table.groups == 0 && table.folded_zones <= table.zones && table.directory_pages > 0);
    REQUIRE(table.home_pages > table.cascade_pages && table.record_bytes > table.cascade_records);

    const pleat::ZoneInfo zone = pleat::zones(snapshot, "many").at(0);
    REQUIRE(zone.first_code == 0 && zone.last_code > 0 && zone.records > zone.cascade_records);
    REQUIRE(zone.sheets >= 1 && zone.cells_per_page >= 1 && zone.pages[0] >= 1 && zone.fill > 0);
    const pleat::ZoneLayout layout = pleat::zone_layout(snapshot, "many", "", 0);
    REQUIRE(layout.stretches.at(0).first_code == 0 && layout.pages.at(0).level == 0);
    const auto used = std::ranges::max(layout.pages, {}, &pleat::ZoneLayout::Page::records);
    const pleat::PageInfo page = pleat::describe_page(snapshot, used.number);
    REQUIRE(page.kind == "records" && page.slots.size() == used.records && !page.fields.empty());
    const pleat::CheckReport report = pleat::check(snapshot);
    REQUIRE(report.ok() && report.problems.empty() && report.records == 20'012 && report.pages > 0);
}

void change(pleat::Store& store) {
    auto before = store.read();
    const auto old = before.table<I64>("ticks");
    auto txn = store.write();
    auto ticks = txn.table<I64>("ticks");
    REQUIRE(ticks.erase(0, "b") && !ticks.erase(0, "b") && ticks.erase_nth(0, 0));
    REQUIRE(ticks.erase(10) == 1 && ticks.erase_between(15, 30) == 2 &&
            values(ticks.all()) == "ag");
    REQUIRE(ticks.drop_group("ACME") && ticks.group("BOLT").clear() == 1 && ticks.groups().empty());
    REQUIRE(txn.drop_table("many") && !txn.drop_table("many"));
    REQUIRE(throws(ErrorCode::busy, [&] { store.write(); }));
    txn.commit();
    REQUIRE(old.size() == 7 && store.read().commit_id() > before.commit_id());
    before.close();
    REQUIRE(throws(ErrorCode::stale, [&] { old.size(); }));

    txn = store.write();
    txn.table<I64>("ticks").clear();
    txn.rollback();
    REQUIRE(values(store.read().table<I64>("ticks").all()) == "ag");
}

void look_after(pleat::Store& store) {
    const auto [before, after, held] = store.compact();
    REQUIRE(after < before && !held && store.warnings().empty());
    store.backup("copy.pleat");
    REQUIRE(throws(ErrorCode::exists, [&] { store.backup("copy.pleat"); }));
    REQUIRE(pleat::salvage("copy.pleat", "salvaged.pleat").records == 5);

    auto copy = pleat::Store::open("salvaged.pleat", {.read_only = true});
    REQUIRE(copy.read_only() && copy.path() == "salvaged.pleat");
    REQUIRE(throws(ErrorCode::read_only, [&] { copy.write(); }));
    const auto snapshot = copy.read();
    REQUIRE(throws(ErrorCode::not_found, [&] { snapshot.table<I64>("none"); }));
    REQUIRE(throws(ErrorCode::wrong_key_type, [&] { snapshot.table<U64>("ticks"); }));
    REQUIRE(throws(ErrorCode::invalid_argument,
                   [&] { snapshot.table<double>("masses").get(std::nan("")); }));
    REQUIRE(throws(ErrorCode::invalid_argument, [&] { snapshot.table<I64>("ticks").near(0, -1); }));
    REQUIRE(throws(ErrorCode::too_large, [&] { snapshot.table<I64>(std::string(1 << 20, 'n')); }));
    REQUIRE(
        throws(ErrorCode::not_found, [] { pleat::Store::open("none.pleat", {.create = false}); }));
    std::ofstream("text.pleat") << std::string(20'000, 'x');
    REQUIRE(throws(ErrorCode::not_a_store, [] { pleat::Store::open("text.pleat"); }));
}

template <class... Schemes>
void use_schemes() {
    namespace schemes = pleat::schemes;
    const std::vector<schemes::Entry> entries{{1000, 1}, {1010, 2}, {5000, 3}};
    const auto use = [&](auto scheme) {
        schemes::Meter meter;
        REQUIRE(scheme.find(1010, &meter) == U64{2} && meter.take().records_returned == 1);
        REQUIRE(scheme.near(1004, 10).size() == 2 && scheme.entries() == entries &&
                !scheme.contains(1));
        if constexpr (schemes::DynamicDictionary<decltype(scheme)>)
            REQUIRE(scheme.insert(7, 7) && !scheme.put(7, 8) && scheme.erase(7) &&
                    scheme.size() == 3);
    };
    (use(Schemes(entries, {.seed = 1})), ...);

    schemes::Map<schemes::Cuckoo, std::string> names;
    REQUIRE(names.put(7, "seven") && *names.find(7) == "seven");
    const std::vector<U64> keys{3, 9};
    const schemes::MinimalPerfectHash hash(keys);
    REQUIRE(hash(3) + hash(9) == 1 && schemes::draw_multiply_shift(4, 1)(9) < 16);
}

}  // namespace

int main() try {
    REQUIRE(!pleat::version().empty());
    int messages = 0;
    // By position, so that the order of the fields is pinned too.
    const pleat::Options options{false,
                                 true,
                                 pleat::Sync::none,
                                 [&](pleat::LogLevel, std::string_view) { ++messages; },
                                 pleat::LogLevel::debug,
                                 std::nullopt,
                                 1 << 20,
                                 4,
                                 true,
                                 7};
    pleat::Store store = pleat::Store::open("released.pleat", options);
    fill(store);
    query(store);
    query(pleat::Store::open("released.pleat", {.sync = pleat::Sync::full, .write_timeout = 1s}));
    inspect(store);
    change(store);
    look_after(store);
    REQUIRE(messages > 0);

    using namespace pleat::schemes;
    use_schemes<FoldTable, FoldCascade, DynamicFoldTable, DynamicFoldCascade, QuadraticTable, Fks,
                DynamicFks, SchmidtSiegel, KProbe, Chaining, LinearProbing, Cuckoo>();
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
