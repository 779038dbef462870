// Crowded intervals against a scan of a vector, with updates between the queries, and the guides
// and piles that they get under check, copying and damage.
#include "engine/kinds/geometry/group.hpp"
#include "tests/kinds/crowds.hpp"

namespace pleat::test {
namespace {

using Span = std::tuple<U64, U64, std::string>;

class CrowdModel : public WithStore, public testing::WithParamInterface<Crowd> {
protected:
    static constexpr U64 count = 4000;

    Random random{23};
    U64 serial = 0;
    std::vector<Span> model;  // In the order of insertion.

    /// Some values are equal, so that an erase has to choose the oldest.
    const Span& draw() {
        const auto [start, end] = GetParam().draw(random, serial++ % count, count);
        return model.emplace_back(start, end,
                                  random() % 9 == 0 ? "same" : some_value(random, serial));
    }
    /// Doubles take other arithmetic than integers. These are exact, and partly negative.
    template <class Key>
    static Key key_of(U64 number) {
        return static_cast<Key>(number) - (std::same_as<Key, double> ? 1000 : 0);
    }
    template <class Key>
    static Interval<Key> interval_of(const Span& span) {
        return {key_of<Key>(std::get<0>(span)), key_of<Key>(std::get<1>(span))};
    }
    template <class Key>
    static Span span_of(const IntervalRecord<Key>& record) {
        return {static_cast<U64>(record.start - key_of<Key>(0)),
                static_cast<U64>(record.end - key_of<Key>(0)), std::string(record.value)};
    }
    template <class Key>
    static bool are(const std::vector<IntervalRecord<Key>>& found,
                    const std::vector<const Span*>& expected) {
        return std::ranges::equal(found, expected, [](const auto& record, const Span* span) {
            return span_of(record) == *span;
        });
    }

    template <class Key>
    void compare_at(const IntervalTable<Key>& table, const std::vector<const Span*>& ordered,
                    U64 key) {
        SCOPED_TRACE(key);
        std::vector<const Span*> holding;
        std::vector<const Span*> before;
        std::vector<const Span*> after;
        for (const Span* span : ordered) {
            const auto& [start, end, value] = *span;
            if (start < end) (start > key ? after : end <= key ? before : holding).push_back(span);
        }
        std::ranges::stable_sort(before, std::greater(),
                                 [](auto span) { return std::get<1>(*span); });
        ASSERT_TRUE(are(table.overlapping(key_of<Key>(key)), holding));
        ASSERT_EQ(table.count_near(key_of<Key>(key), 0), holding.size());
        for (const Direction direction : {Direction::backward, Direction::forward}) {
            for (const bool exact : {false, true}) {
                const std::size_t k = 1 + random() % (random() % 4 == 0 ? 300 : 3);
                std::vector<const Span*> expected = exact ? holding : decltype(holding)();
                const auto& side = direction == Direction::backward ? before : after;
                expected.insert(expected.end(), side.begin(), side.end());
                expected.resize(std::min(k, expected.size()));
                ASSERT_TRUE(are(
                    table.k_nearest(key_of<Key>(key), k, {.direction = direction, .exact = exact}),
                    expected))
                    << k;
            }
        }
    }

    template <class Key>
    void compare(const IntervalTable<Key>& table) {
        std::vector<const Span*> ordered;
        for (const Span& span : model) ordered.push_back(&span);
        std::ranges::stable_sort(ordered, {}, [](const Span* span) {
            return std::pair(std::get<0>(*span), std::get<1>(*span));
        });
        ASSERT_EQ(table.size(), model.size());
        std::size_t same = 0;
        table.for_each([&](const IntervalRecord<Key>& record) {
            same += same < ordered.size() && span_of(record) == *ordered[same] ? 1 : count * count;
        });
        ASSERT_EQ(same, model.size());
        std::vector keys{GetParam().hard_key(count), 100 * mebi};
        if (!model.empty()) {
            keys.push_back(std::get<0>(model[random() % model.size()]));
            keys.push_back(std::get<1>(model[random() % model.size()]));
        }
        for (const U64 key : keys) ASSERT_NO_FATAL_FAILURE(compare_at(table, ordered, key));
    }

    template <class Key>
    void erase_some(IntervalWriter<Key>& table, int erases, bool also_all_copies) {
        for (; erases > 0 && !model.empty(); --erases) {
            const Span span = model[random() % model.size()];
            const Interval<Key> interval = interval_of<Key>(span);
            if (erases % 50 == 0) {
                ASSERT_FALSE(table.erase(interval, "no such value"));
            }
            if (also_all_copies && erases % 100 == 1) {
                ASSERT_EQ(table.erase(interval), std::erase_if(model, [&](const Span& other) {
                              return std::get<0>(other) == std::get<0>(span) &&
                                     std::get<1>(other) == std::get<1>(span);
                          }));
                continue;
            }
            ASSERT_TRUE(table.erase(interval, std::get<2>(span)));
            model.erase(std::ranges::find(model, span));
        }
    }

    template <class Key>
    void run() {
        for (int round = 0; round < 5; ++round) {
            SCOPED_TRACE(round);
            auto txn = store.write();
            IntervalWriter<Key> table = txn.intervals<Key>("t", Ends::half_open).group("g");
            IntervalLoader<Key> loader = table.loader();
            for (int i = 0; i < 1500 && round != 2 && round != 4; ++i) {
                const Span& span = draw();
                round == 1 ? table.insert(interval_of<Key>(span), std::get<2>(span))
                           : loader.add(interval_of<Key>(span), std::get<2>(span));
            }
            loader.finish();
            if (round == 2 || round == 4) {
                ASSERT_NO_FATAL_FAILURE(erase_some(table, 300, round == 4));
            }
            ASSERT_NO_FATAL_FAILURE(compare<Key>(table));
            txn.commit();
            ASSERT_TRUE(is_sound(store));
            ASSERT_EQ(check(store.read()).records, model.size());
        }
        auto txn = store.write();
        EXPECT_EQ(txn.intervals<Key>("t").group("g").clear(), model.size());
        txn.commit();
        EXPECT_TRUE(is_sound(store));
        EXPECT_EQ(stats(store.read()).tables.at(0).home_pages, 0);
    }
};

TEST_P(CrowdModel, IntegersAnswerAsAScanDoes) {
    run<U64>();
}

TEST_P(CrowdModel, DoublesAnswerAsAScanDoesInTheLeastMemory) {
    // Pages are then written out, and lines closed, in the middle of changes to a guide or a pile.
    Options options = quick();
    options.memory_bytes = 0;
    store = Store::open(dir / "small.pleat", options);
    run<double>();
}

INSTANTIATE_TEST_SUITE_P(Crowds, CrowdModel, testing::ValuesIn(crowds),
                         testing::PrintToStringParamName());

/// A group of intervals with a guide, a pile and a finder, and one of points with a pile.
class CrowdedStore : public WithStore {
protected:
    static constexpr U64 each = 3000;

    void SetUp() override {
        Random random(4);
        auto txn = store.write();
        auto spans = txn.intervals<U64>("spans");
        auto spots = txn.points("spots");
        for (U64 i = 0; i < each; ++i) {
            spans.insert({i % 2 == 0 ? 5 : i, mebi * 2 + i % 4}, some_value(random, i));
            spots.insert({1, double(i % 2)}, some_value(random, i));
        }
        EXPECT_FALSE(spots.erase({1, 0}, "no such value"));
        ASSERT_TRUE(engine::GeometryAccess::group(spans).has_guide(5));
        ASSERT_TRUE(engine::GeometryAccess::group(spans).has_pile());
        ASSERT_TRUE(engine::GeometryAccess::group(spots).has_pile());
        txn.commit();
    }
    static std::vector<std::string> contents(const Store& from) {
        const Snapshot view = from.read();
        std::vector<std::string> all;
        for (const auto& span : view.intervals<U64>("spans").overlapping(mebi))
            all.emplace_back(span.value);
        for (const auto& spot : view.points("spots").near({0, 0}, 9)) all.emplace_back(spot.value);
        return all;
    }
};

TEST_F(CrowdedStore, CountsOnlyTheUsersRecords) {
    const Snapshot view = store.read();
    for (const TableStats& table : stats(view).tables) EXPECT_EQ(table.records, each);
    EXPECT_EQ(check(view).records, 2 * each);
    EXPECT_EQ(length_classes(view, "spans").at(0).records, each);
    U64 records = 0;
    for (const BandInfo& band : bands(view, "spots")) records += band.records;
    EXPECT_EQ(records, each);
    EXPECT_EQ(view.points("spots").count_near({1, 1}, 0.5), each / 2);
    EXPECT_EQ(view.points("spots").count_in_box({{0, 0}, {1, 0.5}}), each / 2);
}

TEST_F(CrowdedStore, SurvivesCompactBackupAndSalvageWithItsFeature) {
    const std::vector<std::string> before = contents(store);
    ASSERT_EQ(before.size(), 2 * each);
    store.backup(dir / "backup");
    EXPECT_EQ(salvage(path, dir / "salvaged").records, 2 * each);
    store.compact();
    for (const Store& copy : {store, Store::open(dir / "backup"), Store::open(dir / "salvaged")}) {
        EXPECT_TRUE(is_sound(copy));
        EXPECT_TRUE(contents(copy) == before);
        const Snapshot view = copy.read();
        for (const char* name : {"spans", "spots"}) {
            EXPECT_TRUE(engine::Access::session(view).find_table(name)->features.has(
                engine::Feature::guides));
        }
    }
}

TEST_F(CrowdedStore, ErasesAmongCopiesKeepTheOrderOfTheOthers) {
    Random random(8);
    auto txn = store.write();
    PointWriter table = txn.points("column", Surface::sphere);
    std::vector<std::pair<Point, std::string>> model;
    for (int round = 0; round < 4; ++round) {
        for (U64 i = 0; i < 700; ++i) {
            const Point point{double(random() % 2) * 200, std::array{90.0, 5.0, 5.5}[random() % 3]};
            model.emplace_back(point, random() % 5 == 0 ? "same" : some_value(random, i));
            table.insert(point, model.back().second);
        }
        for (int i = 0; i < 100; ++i) {
            const auto record = model[random() % model.size()];
            ASSERT_TRUE(table.erase(record.first, record.second));
            model.erase(std::ranges::find(model, record));
        }
        auto ordered = model;
        std::ranges::stable_sort(ordered, {},
                                 [](const auto& r) { return std::pair(r.first.y, r.first.x); });
        const auto is_same = [](const auto& found, const auto& record) {
            return found.point == record.first && found.value == record.second;
        };
        ASSERT_TRUE(std::ranges::equal(table.in_box({{0, 0}, {359, 90}}), ordered, is_same));
        for (const Point centre : {Point{77, 90}, {-160, 5.2}, {0, 5}, {100, 80}}) {
            auto by_distance = ordered;
            std::ranges::stable_sort(by_distance, {}, [&](const auto& r) {
                return distance(Surface::sphere, centre, r.first);
            });
            ASSERT_TRUE(std::ranges::equal(table.near(centre, 180), by_distance, is_same));
            by_distance.resize(1 + random() % 300);
            ASSERT_TRUE(std::ranges::equal(table.k_nearest(centre, by_distance.size()), by_distance,
                                           is_same));
        }
    }
    EXPECT_TRUE(engine::GeometryAccess::group(table).has_pile());
    txn.commit();
    EXPECT_TRUE(is_sound(store));
}

// Without its guide, a class is just what format 2 has.
TEST_F(CrowdedStore, CompactGuidesAClassThatHasNoGuide) {
    auto txn = store.write();
    auto table = txn.intervals<U64>("old");
    auto loader = table.loader();
    for (U64 i = 0; i < 30'000; ++i) loader.add({i, i + (i == 0 ? 15 : 1) * mebi}, bytes8(i));
    loader.finish();
    engine::GeometryAccess::group(table).drop_guide(5);
    txn.commit();
    const auto pages_of_stab = [&] {
        const Snapshot view = store.read();
        CostMeter meter(view);
        EXPECT_EQ(view.intervals<U64>("old").overlapping(10 * mebi).size(), 1);
        return record_pages(meter.take());
    };
    EXPECT_GT(pages_of_stab(), 80);
    store.compact();
    EXPECT_LE(pages_of_stab(), 8);
    EXPECT_TRUE(is_sound(store));
}

TEST_F(CrowdedStore, CheckFindsAWrongGuideOrFinder) {
    using Role = engine::LineName::Role;
    for (const auto& [role, id] : {std::pair{Role::guide, 5U},
                                   {Role::guide, engine::pile_id},
                                   {Role::finder, engine::pile_id}}) {
        const auto copy_path = dir / "copy";
        std::filesystem::remove(copy_path);
        store.backup(copy_path);
        Store copy = Store::open(copy_path, quick());
        auto txn = copy.write();
        const detail::Line line =
            engine::GeometryAccess::group(txn.intervals<U64>("spans")).open_line(role, id);
        const U64 key = engine::unused_key(line, 1) - 1;
        std::string value(*line.get({key}));
        // In a node this is the first block's greatest end, and in the finder a copy's number.
        value[role == Role::guide ? 1 + offsetof(engine::Block, greatest) + 2 : 0] ^= 0x20;
        line.put({key}, value);
        txn.commit();
        EXPECT_FALSE(is_sound(copy)) << static_cast<char>(role) << id;
    }
}

TEST_F(CrowdedStore, SalvageLeavesASoundTableWhicheverPageIsLost) {
    store.backup(dir / "whole");
    const std::string whole = read_file(dir / "whole");
    for (std::size_t page = 3; page < whole.size() / limits::page_bytes; page += 17) {
        std::string bytes = whole;
        bytes[page * limits::page_bytes + 100] ^= 1;
        write_file(dir / "damaged", bytes);
        std::filesystem::remove(dir / "salvaged");
        salvage(dir / "damaged", dir / "salvaged");
        EXPECT_TRUE(is_sound(Store::open(dir / "salvaged"))) << page;
    }
}

}  // namespace
}  // namespace pleat::test
