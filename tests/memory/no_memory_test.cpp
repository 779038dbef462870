// Each allocation of each call fails in turn. The call must throw no_memory, and change nothing.
#include <functional>

#include <pleat/schemes.hpp>

#include "tests/memory/budgets.hpp"
#include "tests/memory/heap.hpp"

namespace pleat::test {
namespace {

class NoMemory : public WithSmallestBudget {
protected:
    void SetUp() override {
        auto txn = store.write();
        auto table = txn.table<U64>("t");
        for (U64 key = 0; key < 300; ++key) table.insert(key / 2, value_for(key, 40));
        table.insert(400, large);
        table.set_metadata("metadata");
        table.set_attribute("a name too long to be kept in place", "attribute");
        for (U64 i = 0; i < 100; ++i) {
            names.push_back(name_for(i));
            table.group(names.back()).insert(i, "v");
        }
        txn.table<U64>("dropped").group("g").insert(1, large);
        txn.commit();
    }

    std::string content() const {
        const auto snapshot = store.read();
        std::string text;
        for (const auto& [name, type] : snapshot.tables()) {
            const auto table = snapshot.table<U64>(name);
            text.append(name).append(table.metadata());
            std::vector<std::string> groups = table.groups();
            groups.emplace_back();
            for (const std::string& group : groups) {
                for (const auto [key, value] : table.group(group).all())
                    text.append(group).append(bytes8(key)).append(value);
            }
        }
        return text;
    }

    /// `work` itself must not allocate. It is run until it gets through.
    void fail_each_allocation(const std::function<void()>& work) {
        const std::string before = content();
        U64 failures = 0;
        // Each of the first allocations, and then ever fewer.
        for (U64 index = 0;; index += 1 + index / 40) {
            std::optional<ErrorCode> code;
            try {
                using Then = FailingHeap::Then;
                const FailingHeap heap(index,
                                       index % 2 == 0 ? Then::keeps_failing : Then::recovers);
                work();
            } catch (const Error& error) {
                code = error.code();
            } catch (const std::bad_alloc&) {
                FAIL() << "std::bad_alloc from allocation " << index;
            }
            if (!code) {
                if (!FailingHeap::has_struck() || content() != before) break;
                std::filesystem::remove(copy);  // It did without that allocation.
                continue;
            }
            ++failures;
            ASSERT_EQ(code, ErrorCode::no_memory) << index;
            ASSERT_TRUE(content() == before) << index;
            ASSERT_TRUE(is_sound(store)) << index;
            ASSERT_EQ(std::distance(std::filesystem::directory_iterator(dir.path()), {}), 1)
                << index;
        }
        EXPECT_GT(failures, 0);
        EXPECT_TRUE(is_sound(store));
        EXPECT_NO_THROW(store.write());
    }

    const std::filesystem::path path = dir / "test.pleat";
    const std::filesystem::path copy = dir / "copy.pleat";
    const std::string large = value_for(1, 5000);
    std::vector<std::string> names;
};

TEST_F(NoMemory, InWritingAndReadingRows) {
    const RowOptions options{.columns = {{"k", ColumnType::u64},
                                         {"n", ColumnType::i64, "", Typing::inferred},
                                         {"a long name for a group", ColumnType::text},
                                         {"text", ColumnType::text}},
                             .key = "k",
                             .by = {"a long name for a group"}};
    const ColumnInfo added{"added"};
    fail_each_allocation([&] {
        auto txn = store.write();
        RowWriter rows = txn.rows("rows", options);
        rows.append({1, 2, names[0], names[1]});
        rows.add_column(added);
        RowLoader load = rows.loader();
        load.add({2, 2.5, names[2], large});
        load.finish();
        txn.commit();
    });
    std::string line;
    line.reserve(2 * large.size());
    fail_each_allocation([&] {
        const auto snapshot = store.read();
        for (const Row& row : snapshot.rows("rows").all()) {
            line.clear();
            row.append_csv(line);
        }
        snapshot.rows("rows").nearest(5)->text(1);
    });
    const auto snapshot = store.read();
    EXPECT_EQ(snapshot.rows("rows").get(2)->get<double>("n"), 2.5);
}

TEST_F(NoMemory, InOpeningAStore) {
    fail_each_allocation([&] { Store::open(path).read().table<U64>("t").get(1); });
    fail_each_allocation([&] {
        store.sync();
        Store::open(path).warnings();
    });
}

TEST_F(NoMemory, InQueries) {
    const std::array<U64, 3> probes{1, 50, 400};
    fail_each_allocation([&] {
        const auto snapshot = store.read();
        snapshot.tables();
        snapshot.key_type("dropped");
        const auto table = snapshot.table<U64>("t");
        CostMeter meter(snapshot);
        table.get_all(3);
        table.k_nearest(9, 20);
        table.near_many(probes, 2);
        table.groups();
        table.attributes();
        table.attribute("none");
        for (const std::string& name : names) table.group(name).nearest(0);
        meter.pages();
    });
}

TEST_F(NoMemory, InInspection) {
    fail_each_allocation([&] {
        const auto snapshot = store.read();
        check(snapshot);
        stats(snapshot);
        zones(snapshot, "t");
        zone_layout(snapshot, "t", "", 0);
        describe_page(snapshot, 3);
    });
}

TEST_F(NoMemory, InChanges) {
    fail_each_allocation([&] {
        auto txn = store.write();
        auto table = txn.table<U64>("t");
        table.put(5, large);
        table.erase(7, *table.get(7));
        table.erase_nth(8, 1);
        table.erase_if(9, [](std::string_view value) { return value.starts_with("18"); });
        table.erase_between(20, 90);
        table.set_metadata(large);
        table.set_attribute("b", "bytes");
        txn.drop_table("dropped");
        txn.table<U64>("new").bulk_load(table.all());
        txn.commit();
    });
}

TEST_F(NoMemory, InATransactionThatClosesGroups) {
    fail_each_allocation([&] {
        auto txn = store.write();
        auto table = txn.table<U64>("t");
        auto loader = table.loader();
        for (const std::string& name : names) loader.add(table.group(name), 0, "loaded");
        loader.finish();
        txn.commit();
    });
}

TEST_F(NoMemory, InTablesOfIntervalsAndPoints) {
    fail_each_allocation([&] {
        auto txn = store.write();
        auto spans = txn.intervals<U64>("spans").group("g");
        spans.insert({1, 9}, "a");
        spans.overlapping(5);
        auto places = txn.points("places", Surface::sphere);
        auto loader = places.loader();
        for (const double x : {3.0, 1.0, 2.0}) loader.add({x, x}, large);
        loader.finish();
        places.k_nearest({0, 0}, 2);
        places.erase({1, 1});
    });
}

TEST_F(NoMemory, InTheSchemes) {
    std::vector<schemes::Entry> entries;
    for (U64 key = 0; key < 20; ++key) entries.push_back({key, key});
    const auto use = [&](auto scheme) {
        schemes::Meter meter;
        auto other = scheme;
        other.near(5, 3, &meter);
        if constexpr (schemes::DynamicDictionary<decltype(scheme)>) {
            for (U64 key = 20; key < 60; ++key) other.insert(key, key);
        }
    };
    const schemes::Options options{.seed = 1, .max_bytes = 1 << 30};
    fail_each_allocation([&] {
        use(schemes::FoldCascade(entries, options));
        use(schemes::DynamicFoldCascade(entries, options));
        use(schemes::SchmidtSiegel(entries, options));
        use(schemes::Chaining(entries, options));
        use(schemes::Cuckoo(entries, options));
        schemes::draw_tabulation(8, 1);
    });
}

TEST_F(NoMemory, InABackup) {
    fail_each_allocation([&] { store.backup(copy); });
    EXPECT_TRUE(is_sound(Store::open(copy)));
}

TEST_F(NoMemory, InASalvage) {
    fail_each_allocation([&] { salvage(path, copy); });
    EXPECT_TRUE(is_sound(Store::open(copy)));
}

TEST_F(NoMemory, InACompaction) {
    const std::string before = content();
    fail_each_allocation([&] { store.compact(); });
    EXPECT_TRUE(content() == before);
}

}  // namespace
}  // namespace pleat::test
