// Tables of intervals against a scan of a vector, with updates between the queries.
#include "tests/kinds/support.hpp"

namespace pleat::test {
namespace {

/// The model works in long doubles, which hold every key of every type exactly.
using Wide = long double;

template <class Key>
class IntervalModel : public WithStore {
protected:
    struct Row {
        Key start;
        Key end;
        std::string value;
        bool operator==(const Row&) const = default;
    };
    using Options = NearestOptions<Key>;
    static constexpr bool is_real = std::same_as<Key, double>;

    Random random{5};
    Ends ends = Ends::closed;
    std::vector<Row> model;

    static Wide wide(Key key) {
        if constexpr (std::same_as<Key, Time>) {
            return key.time_since_epoch().count();
        } else {
            return key;
        }
    }
    /// Doubles are multiples of 1/8, so that the library's differences of them are exact.
    static Key key_at(Wide steps) {
        if constexpr (is_real) {
            return static_cast<double>(std::abs(steps) > 1e12L ? steps * INFINITY : steps / 8);
        } else {
            const Wide code = steps + (std::same_as<Key, U64> ? 5000 : 0x1p63L);
            return KeyCodec<Key>::decode(static_cast<U64>(std::clamp<Wide>(code, 0, UINT64_MAX)));
        }
    }
    static Delta<Key> delta_of(U64 amount) {
        if constexpr (std::same_as<Key, Time>) {
            return std::chrono::nanoseconds(amount);
        } else {
            return amount;
        }
    }
    Interval<Key> draw(bool may_be_huge) {
        const auto start = static_cast<Wide>(random() % 1200 * 10) - 6000;
        const U64 bits = may_be_huge && random() % 100 == 0 ? random() % 64 : random() % 9;
        const auto length = static_cast<Wide>(random() % (U64{1} << bits));
        const U64 open_side = may_be_huge ? random() % 1000 : 2;
        return {key_at(open_side == 0 ? -1e30L : start),
                key_at(open_side == 1 ? 1e30L : start + length)};
    }
    Wide last_of(Key end) const {
        if (ends == Ends::closed) return wide(end);
        if constexpr (is_real) return std::nextafter(end, -INFINITY);
        return wide(end) - 1;
    }
    bool is_void(Key start, Key end) const { return ends == Ends::half_open && start == end; }
    static std::vector<Row> rows(const std::vector<IntervalRecord<Key>>& records) {
        std::vector<Row> all;
        for (const auto& [start, end, value] : records)
            all.push_back({start, end, std::string(value)});
        return all;
    }

    /// Each row that holds a key, with its signed distance from the keys first to last.
    std::vector<std::pair<Wide, const Row*>> measure(const std::vector<Row>& ordered, Wide first,
                                                     Wide last) {
        std::vector<std::pair<Wide, const Row*>> all;
        for (const Row& row : ordered) {
            if (is_void(row.start, row.end)) continue;
            const Wide gap = wide(row.start) > last ? wide(row.start) - last
                                                    : std::min<Wide>(last_of(row.end) - first, 0);
            all.emplace_back(gap, &row);
        }
        return all;
    }

    template <class Query>
    void compare_query(const IntervalTable<Key>& table, Query query,
                       std::vector<std::pair<Wide, const Row*>> measured) {
        const U64 delta = random() % 60;
        const auto take = [&](std::size_t k, auto wanted) {
            std::vector<Row> kept;
            for (const auto& [gap, row] : measured) {
                if (kept.size() < k && wanted(gap)) kept.push_back(*row);
            }
            return kept;
        };
        ASSERT_TRUE(rows(table.overlapping(query)) ==
                    take(SIZE_MAX, [](Wide gap) { return gap == 0; }));
        // The last key of a half-open interval of doubles is not a multiple of 1/8.
        if (is_real && ends == Ends::half_open) return;
        ASSERT_TRUE(rows(table.near(query, delta_of(delta))) ==
                    take(SIZE_MAX, [&](Wide gap) { return std::abs(gap) <= delta; }));

        std::ranges::stable_sort(measured, {}, [](const auto& m) { return std::abs(m.first); });
        for (const Direction direction :
             {Direction::backward, Direction::forward, Direction::nearest}) {
            Options options{.direction = direction, .exact = random() % 2 == 0};
            if (random() % 2 == 0) options.within = delta_of(delta);
            const std::size_t k = random() % 2 == 0 ? 1 : random() % 80;
            const std::vector<Row> expected = take(k, [&](Wide gap) {
                return (gap != 0 || options.exact) && (!options.within || std::abs(gap) <= delta) &&
                       (gap <= 0 || direction != Direction::backward) &&
                       (gap >= 0 || direction != Direction::forward);
            });
            ASSERT_TRUE(rows(table.k_nearest(query, k, options)) == expected) << k;
            if (k > 0) {
                const auto nearest = table.nearest(query, options);
                ASSERT_EQ(nearest.has_value(), !expected.empty());
                ASSERT_TRUE(!nearest || rows({*nearest})[0] == expected[0]);
            }
        }
    }

    void compare(const IntervalTable<Key>& table) {
        std::vector<Row> ordered = model;
        std::ranges::stable_sort(ordered, {},
                                 [](const Row& r) { return std::pair(r.start, r.end); });
        std::vector<Row> all;
        table.for_each(
            [&](const IntervalRecord<Key>& record) { all.push_back(rows({record})[0]); });
        ASSERT_EQ(table.size(), model.size());
        ASSERT_TRUE(all == ordered);
        for (int query = 0; query < 30; ++query) {
            const auto [low, high] = draw(false);
            auto measured = measure(ordered, wide(low), last_of(high));
            if (is_void(low, high)) measured.clear();
            ASSERT_NO_FATAL_FAILURE(compare_query(table, Interval<Key>{low, high}, measured));
            ASSERT_NO_FATAL_FAILURE(
                compare_query(table, high, measure(ordered, wide(high), wide(high))));
        }
    }

    void run(Ends chosen) {
        ends = chosen;
        for (int round = 0; round < 6; ++round) {
            SCOPED_TRACE(round);
            auto txn = store.write();
            IntervalWriter<Key> table = txn.template intervals<Key>("t", ends).group("chr1");
            IntervalLoader<Key> loader = table.loader();
            for (int i = 0; i < 1500 && round % 3 != 2; ++i) {
                const Interval<Key> interval = draw(true);
                model.push_back({interval.low, interval.high, some_value(random, model.size())});
                round % 3 == 0 ? table.insert(interval, model.back().value)
                               : loader.add(interval, model.back().value);
            }
            ASSERT_EQ(loader.finish(), round % 3 == 1 ? 1500 : 0);
            while (round % 3 == 2 && model.size() > 40) {
                const Row row = model[random() % model.size()];
                ASSERT_FALSE(table.erase({row.start, row.end}, "no such value"));
                if (random() % 4 == 0) {
                    const auto is_equal = [&](const Row& r) {
                        return r.start == row.start && r.end == row.end;
                    };
                    ASSERT_EQ(table.erase({row.start, row.end}), std::erase_if(model, is_equal));
                } else {
                    ASSERT_TRUE(table.erase({row.start, row.end}, row.value));
                    model.erase(std::ranges::find(model, row));
                }
            }
            ASSERT_NO_FATAL_FAILURE(compare(table));
            txn.commit();
            ASSERT_TRUE(is_sound(store));
            ASSERT_NO_FATAL_FAILURE(
                compare(store.read().template intervals<Key>("t").group("chr1")));
        }
    }
};

using IntervalKeys = testing::Types<U64, std::int64_t, double, Time>;
TYPED_TEST_SUITE(IntervalModel, IntervalKeys);

TYPED_TEST(IntervalModel, ClosedIntervalsAnswerAsAScanDoes) {
    this->run(Ends::closed);
}

TYPED_TEST(IntervalModel, HalfOpenIntervalsAnswerAsAScanDoes) {
    this->run(Ends::half_open);
}

}  // namespace
}  // namespace pleat::test
