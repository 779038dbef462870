// Seeded random operations, checked against std::multimap.
#include <algorithm>
#include <map>

#include "engine/catalogue/database.hpp"
#include "tests/support/stores.hpp"

namespace pleat::test {
namespace {

enum class Keys { uniform, clumped, speckled, rising, falling, equal, dense, ends };
enum class Values { eight_bytes, mixed };

using Model = std::multimap<U64, std::string>;

class ModelRun {
public:
    ModelRun(Keys keys, Values values, U64 seed) : keys_(keys), values_(values), random_(seed) {
        reopen();
    }

    void run(int transactions) {
        for (int round = 0; round < transactions && !testing::Test::HasFailure(); ++round) {
            const Model before = model_;
            auto txn = store_->write();
            auto table = txn.table<U64>("t");
            // Growing and draining phases, so that zones shrink and merge too.
            const bool draining = round % 12 >= 9;
            for (U64 steps = 1 + below(3000); steps > 0 && !testing::Test::HasFailure(); --steps) {
                change(table, draining);
                if (below(50) == 0) query(table);
            }
            if (round > 0 && below(5) == 0) {
                txn.rollback();
                model_ = before;
            } else {
                txn.commit();
            }
            if (below(4) == 0) reopen();
            if (below(12) == 0) store_->compact();
            verify();
        }
    }

    bool saw_folded_zone = false;
    bool saw_searched_zone = false;
    std::array<bool, 3> saw_records_at_level{};

private:
    U64 below(U64 bound) { return random_() % bound; }

    void reopen() {
        store_.reset();
        Options options = quick();
        options.memory_bytes = below(2) == 0 ? 128 << 10 : 64 << 20;
        store_ = Store::open(dir_ / "model.pleat", options);
        const auto isas = engine::supported_isas();
        engine::Access::database(*store_).functions =
            &engine::query_functions(isas[opened_++ % isas.size()]);
    }

    U64 new_key() {
        switch (keys_) {
            case Keys::uniform:
                return random_();
            case Keys::clumped:
                if (below(60) == 0) clump_ = below(U64{1} << 30);
                return clump_ + below(U64{1} << (10 + clump_ % 12));
            case Keys::speckled:  // Many small clumps, which folding evens out.
                if (below(clump_ % 32 == 0 ? 200 : 25) == 0) clump_ = below(U64{1} << 30);
                return clump_ + below(U64{1} << 21);
            case Keys::rising:
                clock_ += below(20);
                return clock_ - below(below(30) == 0 ? 50'000 : 1);
            case Keys::falling:
                return clock_ -= below(20);
            case Keys::equal:
                return 42;
            case Keys::dense:
                return below(10) == 0 ? 500 : below(1000);
            case Keys::ends:
                return below(2) == 0 ? below(3000) : ~below(3000);
        }
        return 0;
    }
    U64 old_key() {
        U64 key = new_key();
        if (keys_ == Keys::rising) key -= below(300'000);
        if (keys_ == Keys::falling) key += below(300'000);
        const auto found = model_.lower_bound(key);
        return found != model_.end() ? found->first : key;
    }
    std::string new_value() {
        std::string value = bytes8(++serial_);
        if (values_ == Values::mixed) value.resize(below(below(300) == 0 ? 9000 : 40), 'v');
        return value;
    }

    void change(TableWriter<U64>& table, bool draining) {
        const U64 choice = below(1000);
        const bool may_erase_key =
            (keys_ != Keys::equal && keys_ != Keys::dense) || below(200) == 0;
        if (choice == 0) return bulk_load(table);
        if (choice == 1 && may_erase_key) return erase_range(table);
        if (choice == 2 && !draining) return fill_hot_spot(table);
        if (choice < (draining ? 200U : 850U)) {
            const auto added = model_.insert({new_key(), new_value()});
            return table.insert(added->first, added->second);
        }
        const U64 key = old_key();
        if (choice % 4 == 0 && may_erase_key) {
            ASSERT_EQ(table.erase(key), model_.erase(key));
        } else if (choice % 16 == 1 && may_erase_key) {
            model_.erase(key);
            table.put(key, model_.emplace(key, new_value())->second);
        } else {
            erase_one(table, key);
        }
    }

    /// More than a page has room for, among a few neighbouring keys, which fills the cascade.
    void fill_hot_spot(TableWriter<U64>& table) {
        const U64 low = old_key();
        auto last = model_.lower_bound(low);
        for (U64 n = below(200); n > 0 && last != model_.end(); --n) ++last;
        if (last == model_.end()) return;
        const U64 span = last->first - low;
        for (U64 n = below(400); n > 0; --n) {
            const auto added = model_.insert({low + below(span / 2 + 1), new_value()});
            table.insert(added->first, added->second);
        }
    }

    void erase_one(TableWriter<U64>& table, U64 key) {
        auto [at, end] = model_.equal_range(key);
        const auto first = at;
        const U64 index = below(below(20) == 0 ? 400 : 2);
        for (U64 i = 0; i < index && at != end; ++i) ++at;
        if (at == end || below(2) == 0) {
            ASSERT_EQ(table.erase_nth(key, index), at != end);
        } else {
            ASSERT_TRUE(table.erase(key, at->second));
            at = std::find_if(
                first, end, [value = at->second](const auto& row) { return row.second == value; });
        }
        if (at != end) model_.erase(at);
    }

    void erase_range(TableWriter<U64>& table) {
        const auto [low, high] = window(4000);
        const std::size_t before = model_.size();
        model_.erase(model_.lower_bound(low), model_.upper_bound(high));
        ASSERT_EQ(table.erase_between(low, high), before - model_.size());
    }

    void bulk_load(TableWriter<U64>& table) {
        Rows rows(below(below(4) == 0 ? 8000 : 300));
        for (auto& row : rows) model_.insert(row = {new_key(), new_value()});
        ASSERT_EQ(table.bulk_load(rows), rows.size());
    }

    std::pair<U64, U64> window(U64 most_records) {
        const U64 low = below(2) == 0 ? old_key() : new_key();
        auto last = model_.lower_bound(low);
        for (U64 n = below(below(8) == 0 ? most_records : 20); n > 0 && last != model_.end(); --n)
            ++last;
        return {low, last == model_.end() ? ~U64{0} : std::max(low, last->first - below(2))};
    }

    void query(const Table<U64>& table) {
        ASSERT_EQ(table.size(), model_.size());
        if (keys_ == Keys::equal && below(20) != 0) return;  // Each answer is the whole table.
        const auto [low, high] = window(1500);
        Rows expected(model_.lower_bound(low), model_.upper_bound(high));
        ASSERT_EQ(rows_of(table.between(low, high)), expected);
        ASSERT_EQ(table.between(low, high).count(), expected.size());
        Rows batched;
        const std::array intervals{Interval<U64>{1, 0}, Interval<U64>{low, high}};
        table.between_many(intervals, [&](std::size_t, Record<U64> record) {
            batched.emplace_back(record.key, record.value);
        });
        ASSERT_EQ(batched, expected);
        ASSERT_EQ(table.get(low), !expected.empty() && expected[0].first == low
                                      ? std::optional(expected[0].second)
                                      : std::nullopt);
        std::reverse(expected.begin(), expected.end());
        ASSERT_EQ(rows_of(table.between(low, high).reversed()), expected);

        const auto after = model_.upper_bound(low);
        const auto found = table.nearest(low, {.direction = Direction::backward});
        ASSERT_EQ(found.has_value(), after != model_.begin());
        ASSERT_TRUE(!found ||
                    *found == (Record<U64>{std::prev(after)->first, std::prev(after)->second}));
    }

    void verify() {
        ASSERT_TRUE(is_sound(*store_));
        const auto snapshot = store_->read();
        const auto table = snapshot.table<U64>("t");
        ASSERT_TRUE(std::ranges::equal(table.all(), model_, [](Record<U64> a, const auto& b) {
            return a.key == b.first && a.value == b.second;
        }));
        for (int i = 0; i < 40; ++i) query(table);

        const std::vector<ZoneInfo> infos = zones(snapshot, "t");
        for (std::size_t i = 0; i < infos.size(); ++i) {
            saw_folded_zone |= infos[i].sheets > 1;
            saw_searched_zone |= infos[i].searched;
            for (const auto& page : zone_layout(snapshot, "t", "", i).pages)
                saw_records_at_level[page.level] |= page.records > 0;
        }
    }

    Keys keys_;
    Values values_;
    std::mt19937_64 random_;
    TempDir dir_;
    std::optional<Store> store_;
    Model model_;
    std::size_t opened_ = 0;
    U64 clump_ = 0;
    U64 clock_ = U64{1} << 40;
    U64 serial_ = 0;
};

/// PLEAT_SEED runs the same tests on other sequences.
U64 model_seed() {
    const char* seed = std::getenv("PLEAT_SEED");
    return seed != nullptr ? std::stoull(seed) : 1;
}

class AgainstModel : public testing::TestWithParam<std::tuple<Keys, Values>> {};

TEST_P(AgainstModel, RandomOperationsAgreeWithMultimap) {
    ModelRun(std::get<0>(GetParam()), std::get<1>(GetParam()), model_seed()).run(24);
}

std::string case_name(const testing::TestParamInfo<AgainstModel::ParamType>& info) {
    const std::array<std::string, 8> names{"Uniform", "Clumped", "Speckled", "Rising",
                                           "Falling", "Equal",   "Dense",    "Ends"};
    return names[static_cast<std::size_t>(std::get<0>(info.param))] +
           (std::get<1>(info.param) == Values::mixed ? "Mixed" : "Fixed");
}

INSTANTIATE_TEST_SUITE_P(
    Keys, AgainstModel,
    testing::Combine(testing::Values(Keys::uniform, Keys::clumped, Keys::speckled, Keys::rising,
                                     Keys::falling, Keys::equal, Keys::dense, Keys::ends),
                     testing::Values(Values::eight_bytes, Values::mixed)),
    case_name);

TEST(ModelCoverage, RandomOperationsReachEveryKindOfZoneAndEveryCascadeLevel) {
    ModelRun speckled(Keys::speckled, Values::mixed, 6);
    speckled.run(45);
    EXPECT_TRUE(speckled.saw_folded_zone);
    EXPECT_TRUE(speckled.saw_searched_zone);

    // Only a large zone has a cascade long enough to overflow, and even keys make those.
    ModelRun run(Keys::uniform, Values::mixed, 1);
    run.run(45);
    EXPECT_TRUE(run.saw_folded_zone);
    EXPECT_TRUE(run.saw_searched_zone);
    EXPECT_EQ(run.saw_records_at_level, (std::array{true, true, true}));
}

}  // namespace
}  // namespace pleat::test
