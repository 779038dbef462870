// Seeded random use of a whole store, checked against standard containers. Values are often views
// of the same transaction, handles and iterators are kept for long, the budget is mostly the
// smallest, old snapshots stay open, and allocations fail. tests/line/model_test.cpp does the
// same for the zones of one table.
#include <deque>
#include <map>

#include "tests/memory/budgets.hpp"
#include "tests/memory/heap.hpp"

namespace pleat::test {
namespace {

using ModelLine = std::multimap<U64, std::string>;
struct ModelTable {
    std::string metadata;
    std::map<std::string, std::string> attributes;
    std::map<std::string, ModelLine> groups;
};
using ModelStore = std::map<std::string, ModelTable>;

void expect_equal(const Table<U64>& line, const ModelLine& model) {
    ASSERT_EQ(line.size(), model.size());
    auto expected = model.begin();
    for (const auto [key, value] : line.all()) {
        ASSERT_TRUE(expected != model.end() && key == expected->first) << "key " << key;
        ASSERT_TRUE(value == (expected++)->second) << "a wrong value at key " << key;
    }
    ASSERT_TRUE(expected == model.end());
}

template <class View>
void expect_equal_store(View& view, const ModelStore& model) {
    ASSERT_TRUE(std::ranges::equal(view.tables(), std::views::keys(model), {}, &TableInfo::name));
    for (const auto& [name, expected] : model) {
        const Table<U64> table = view.template table<U64>(name);
        ASSERT_EQ(table.metadata(), expected.metadata);
        ASSERT_TRUE(std::ranges::equal(table.attributes(), std::views::keys(expected.attributes)));
        for (const auto& [key, bytes] : expected.attributes) ASSERT_EQ(table.attribute(key), bytes);
        std::vector<std::string> groups;
        for (const auto& [group, records] : expected.groups) {
            ASSERT_NO_FATAL_FAILURE(expect_equal(table.group(group), records))
                << name << "/" << group;
            if (!group.empty() && !records.empty()) groups.push_back(group);
        }
        ASSERT_EQ(table.groups(), groups);
    }
}

/// One transaction's random changes, made to the store and to the model alike.
class RandomChanges {
public:
    RandomChanges(Transaction& txn, ModelStore& model, std::mt19937_64& random, bool with_faults)
        : txn_(txn), model_(model), random_(random), with_faults_(with_faults) {}

    void step() {
        const U64 choice = below(1000);
        if (choice < 3) return drop_table();
        if (choice < 15) return load();
        if (choice < 20) return load_groups();
        if (choice < 70) return set_text(pick());
        if (choice < 120) return park_iterator(pick());
        change(pick());
    }
    void check_iterators() {
        for (const Parked& parked : parked_) {
            if (changes_[parked.line] == parked.changes) {
                ASSERT_EQ(parked.at->value, std::prev(parked.line->end())->second);
            } else {
                ASSERT_TRUE(fails(ErrorCode::stale, "was changed", [&] { *parked.at; }));
            }
        }
    }

private:
    struct Place {
        TableWriter<U64> line;
        ModelTable* table;
        ModelLine* model;
    };
    struct Parked {
        Range<U64>::iterator at;
        const ModelLine* line;
        U64 changes;
    };

    U64 below(U64 bound) { return random_() % bound; }

    /// Makes a call of the library, in which an allocation may fail.
    template <class Call>
    auto call(Call work) {
        if (!with_faults_ || below(100) != 0) return work();
        const FailingHeap heap(below(1 + below(40)), FailingHeap::Then::keeps_failing);
        return work();
    }

    /// Three tables have many groups, and large lines of their own. The many others are small.
    Place pick(bool large = false) {
        if (!large && !held_.empty() && below(3) == 0) return held_[below(held_.size())];
        const bool main = large || below(4) != 0;
        const std::string table = name_for(main ? below(3) : 3 + below(120));
        const std::string group = large || below(8) == 0 ? "" : name_for(below(main ? 400 : 2));
        const auto line = call([&] { return txn_.table<U64>(table).group(group); });
        return held_.emplace_back(Place{line, &model_[table], &model_[table].groups[group]});
    }

    /// Half the time, a view of some record of this transaction.
    std::string_view value() {
        if (const Place from = pick(); below(2) == 0 && !from.model->empty())
            return call([&] { return from.line.nearest(below(key_range)); })->value;
        return fresh_ = value_for(random_(), below(below(100) == 0 ? 6000 : 90));
    }

    void change(Place to) {
        ModelLine& model = *to.model;
        const auto near = model.lower_bound(below(key_range));
        const U64 key = near != model.end() && below(2) == 0 ? near->first : below(key_range);
        const std::string_view bytes = value();
        const std::string copy(bytes);
        ++changes_[&model];
        const U64 choice = below(100);
        if (choice < 65) {
            call([&] { to.line.insert(key, bytes); });
            model.emplace(key, copy);
        } else if (choice < 80) {
            call([&] { to.line.put(key, bytes); });
            model.erase(key);
            model.emplace(key, copy);
        } else if (choice < 85) {
            const auto sorts_first = [&](std::string_view stored) { return stored < bytes; };
            const U64 erased = call([&] { return to.line.erase_if(key, sorts_first); });
            ASSERT_EQ(erased, std::erase_if(model, [&](const auto& record) {
                          return record.first == key && record.second < copy;
                      }));
            if (erased == 0) --changes_[&model];
        } else if (choice < 97) {
            const auto first = model.lower_bound(key);
            const bool exists = model.contains(key);
            ASSERT_EQ(call([&] { return to.line.erase(key, to.line.get(key).value_or("")); }),
                      exists);
            if (exists) model.erase(first);
        } else {
            call([&] { to.line.erase_between(key / 2, key); });
            model.erase(model.lower_bound(key / 2), model.upper_bound(key));
        }
    }

    void set_text(Place to) {
        const std::string name = name_for(below(3));
        const std::string_view bytes = value();
        const std::string copy(bytes);
        if (below(2) == 0) {
            call([&] { to.line.set_metadata(bytes); });
            to.table->metadata = copy;
        } else {
            call([&] { to.line.set_attribute(name, bytes); });
            to.table->attributes[name] = copy;
            if (copy.empty()) to.table->attributes.erase(name);
        }
    }

    /// Gives one line fresh records, and then loads it into another, or now and then into itself.
    void load() {
        Place from = pick(true);
        Place to = pick(true);
        while (to.model == from.model && below(10) != 0) to = pick(true);
        for (const Place& place : {from, to}) {
            ++changes_[place.model];
            if (place.model->size() < 4000) continue;
            call([&] { return TableWriter(place.line).clear(); });
            place.model->clear();
        }
        for (U64 left = below(2500); left > 0; --left) {
            const auto added = from.model->emplace(below(key_range), value_for(random_(), 60));
            from.line.insert(added->first, added->second);
        }
        const ModelLine loaded = *from.model;
        if (below(2) == 0) {
            call([&] { to.line.bulk_load(from.line.all()); });
        } else {
            const auto records =
                from.line.k_nearest(0, loaded.size(), {.direction = Direction::forward});
            call([&] { to.line.bulk_load(records); });
        }
        for (const auto& record : loaded) to.model->insert(record);
        if (loaded.empty())
            std::erase_if(parked_, [&](const Parked& p) { return p.line == to.model; });
        expect_equal(to.line, *to.model);
    }

    void load_groups() {
        auto loader = pick().line.loader();
        for (U64 left = below(300); left > 0; --left) {
            const Place to = pick();
            const std::string_view bytes = first_value_or_fresh(to);
            const auto added = pending_.emplace_back(to.model, below(key_range), bytes);
            call([&] { loader.add(to.line, std::get<1>(added), bytes); });
        }
        call([&] { loader.finish(); });
        for (const auto& [line, key, bytes] : std::exchange(pending_, {})) {
            line->emplace(key, bytes);
            ++changes_[line];
        }
    }
    std::string_view first_value_or_fresh(const Place& place) {
        return place.model->empty() ? "loaded" : place.line.all().begin()->value;
    }

    void park_iterator(const Place& place) {
        if (place.model->empty()) return;
        parked_.push_back({place.line.all().rbegin(), place.model, changes_[place.model]});
    }

    void drop_table() {
        const std::string name = name_for(below(10) == 0 ? below(3) : 3 + below(120));
        const auto table = model_.find(name);
        ASSERT_EQ(call([&] { return txn_.drop_table(name); }), table != model_.end());
        if (table == model_.end()) return;
        std::erase_if(held_, [&](const Place& place) {
            if (place.table != &table->second) return false;
            EXPECT_TRUE(fails(ErrorCode::stale, "dropped", [&] { place.line.size(); }));
            std::erase_if(parked_,
                          [&](const Parked& parked) { return parked.line == place.model; });
            return true;
        });
        model_.erase(table);
    }

    static constexpr U64 key_range = 20'000;

    Transaction& txn_;
    ModelStore& model_;
    std::mt19937_64& random_;
    bool with_faults_;
    std::string fresh_;
    std::vector<Place> held_;
    std::vector<Parked> parked_;
    std::vector<std::tuple<ModelLine*, U64, std::string>> pending_;
    std::map<const ModelLine*, U64> changes_;
};

class WholeStore : public testing::TestWithParam<std::size_t> {};

TEST_P(WholeStore, RandomUseAgreesWithAModel) {
    const char* seed = std::getenv("PLEAT_SEED");
    std::mt19937_64 random(GetParam() + (seed != nullptr ? std::stoull(seed) : 1));
    const TempDir dir;
    Store store = open_with_budget(dir / "model.pleat", GetParam());
    ModelStore committed;
    std::deque<std::pair<Snapshot, ModelStore>> old;
    int ran_out = 0;
    for (int round = 0; round < 16 && !HasFailure(); ++round) {
        ModelStore model = committed;
        try {
            auto txn = store.write();
            RandomChanges changes(txn, model, random, round % 2 == 1);
            for (int step = 1; step <= 600 && !HasFailure(); ++step) {
                changes.step();
                if (step % 200 == 0) changes.check_iterators();
            }
            expect_equal_store(txn, model);
            txn.commit();
            committed = std::move(model);
        } catch (const Error& error) {
            ASSERT_EQ(error.code(), ErrorCode::no_memory) << error.what();
            ++ran_out;
        }
        if (round == 9) {
            old.clear();  // Or the compaction would wait for them.
            store.compact();
        }
        old.emplace_back(store.read(), committed);
        expect_equal_store(old.back().first, committed);
        expect_equal_store(old.front().first, old.front().second);
        if (old.size() > 4) old.pop_front();
        ASSERT_TRUE(is_sound(store));
    }
    EXPECT_GT(ran_out, 0);
}

INSTANTIATE_TEST_SUITE_P(MemoryBytes, WholeStore, testing::Values(0, 256 << 10, 64 << 20),
                         testing::PrintToStringParamName());

}  // namespace
}  // namespace pleat::test
