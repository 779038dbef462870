// Every combination of options, on every type of key, against a scan.
#include "tests/match/cases.hpp"
#include "tests/support/stores.hpp"

namespace pleat::test::scan {
namespace {

/// How the scan's small numbers become those of one table.
template <OrderedKey Key>
class Scaled {
public:
    /// Key 0 of the scan is `zero`, and half a step is `half`.
    Scaled(Decimal zero, Decimal half, Boundaries boundaries, bool real_probes)
        : zero_(zero), half_(half), boundaries_(boundaries), real_probes_(real_probes) {}

    void fill(TableWriter<Key> table, const std::vector<Stored>& records) const {
        const KeyCodes codes(KeyCodec<Key>::type);
        for (std::size_t i = 0; i < records.size(); ++i) {
            const Value value = Value::of(i, records[i]);
            const auto code = codes.code_of(zero_ + length(2 * records[i].key));
            table.group(records[i].group)
                .insert(KeyCodec<Key>::decode(code.value()),
                        {reinterpret_cast<const char*>(&value), sizeof value});
        }
    }

    std::vector<Line> join(const Table<Key>& table, const std::vector<Asked>& asked,
                           const Question& question, unsigned threads = 0) const {
        std::vector<Number> keys;
        std::vector<Number> ends;
        std::vector<double> others;
        std::vector<std::string_view> groups;
        for (const Asked& probe : asked) {
            keys.push_back(probe.key ? position(*probe.key) : Number());
            ends.push_back(position(probe.key.value_or(0) + probe.length));
            others.push_back(probe.other ? *probe.other : NAN);
            groups.emplace_back(probe.group);
        }
        Probes probes{keys};
        if (question.shape != Shape::key) probes.second = ends;
        if (question.grouped) probes.groups = groups;
        if (question.also) probes.also = {others};
        MatchOptions options = options_of(question);
        options.threads = threads;

        std::vector<Line> lines;
        const MatchSummary summary = table.match(
            probes, options, [&](const Match& match) { lines.push_back(line_of(match)); });
        EXPECT_EQ(summary.probes, asked.size());
        EXPECT_EQ(summary.matched + summary.unmatched, asked.size());
        if (question.rows == Rows::unmatched) {
            EXPECT_EQ(summary.unmatched, lines.size());
        }
        return lines;
    }

private:
    Decimal length(int halves) const { return Decimal{halves} * half_; }
    Number position(int halves) const {
        const Decimal exact = zero_ + length(halves);
        return real_probes_ ? Number(exact.to_double()) : Number(exact);
    }
    Tolerance tolerance_of(Side side) const {
        return (Tolerance::share(Decimal{side.percent, -2}) + length(side.absolute))
            .at_least(length(side.floor));
    }

    MatchOptions options_of(const Question& question) const {
        MatchOptions options{.exact = question.exact,
                             .k = question.k,
                             .ties = question.ties,
                             .one_to_one = question.one_to_one,
                             .keep = static_cast<Keep>(question.rows),
                             .distances = question.distances,
                             .offset = length(question.offset),
                             .half_open = question.shape == Shape::half_open,
                             .boundaries = boundaries_};
        if (question.limited)
            options.within =
                Tolerance::sides(tolerance_of(question.before), tolerance_of(question.after));
        if (question.way != Way::all)
            options.direction = static_cast<Direction>(static_cast<int>(question.way) - 1);
        const Field other(NumberType::f64, offsetof(Value, other));
        if (question.also) options.also = {{other, *question.also}};
        if (question.aggregates) {
            using enum Statistic;
            options.aggregates = {{count}};
            for (const Statistic statistic : {count, sum, mean, min, max})
                options.aggregates.push_back({statistic, other, statistic == max ? "" : "other"});
        }
        return options;
    }

    Line line_of(const Match& match) const {
        Line line{match.probe, match.found};
        if (!match.value.empty()) line.record = Value::from(match.value.data()).record;
        if (!match.distance.is_missing()) {
            line.distance = std::lround(match.distance.to_double() / half_.to_double());
            EXPECT_TRUE(match.distance == length(*line.distance));
        }
        for (const Number& number : match.aggregates)
            line.aggregates.push_back(number.is_missing() ? std::nullopt
                                                          : std::optional(number.to_double()));
        return line;
    }

    Decimal zero_;
    Decimal half_;
    Boundaries boundaries_;
    bool real_probes_;
};

class Combinations : public WithStore {
protected:
    template <OrderedKey Key>
    void agree_with_scan(const Scaled<Key>& scaled, int low, int high, bool shares) {
        Dice dice(12);
        const std::vector<Stored> records = random_table(dice, 150, low, high);
        auto txn = store.write();
        scaled.fill(txn.table<Key>("t"), records);
        txn.commit();
        const auto snapshot = store.read();
        const Table<Key> table = snapshot.table<Key>("t");
        for_each_question(dice, shares, [&](Question question) {
            // The scan has no number for the double just before an end.
            if (std::same_as<Key, double> && question.shape == Shape::half_open)
                question.shape = Shape::closed;
            if (!question.is_valid()) {
                EXPECT_TRUE(fails(ErrorCode::invalid_argument, "`",
                                  [&] { scaled.join(table, {}, question); }));
                return;
            }
            const std::vector<Asked> probes = random_probes(dice, 60, low, high);
            EXPECT_TRUE(
                same_lines(scaled.join(table, probes, question), join(records, probes, question)));
        });
    }

    /// One-to-one, with so many probes and so wide a reach that most want the same records.
    template <OrderedKey Key>
    void crowds_agree_with_scan(const Scaled<Key>& scaled, int low, int high, bool shares) {
        Dice dice(17);
        for (int round = 0; round < 50 && !HasFailure(); ++round) {
            SCOPED_TRACE(round);
            const auto stretch = [&] {
                const int first = dice.between(low, high);
                return std::pair(first, std::min(high, first + dice.between(0, 3) * 20));
            };
            const auto side = [&] {
                const int percent = shares && dice.between(0, 2) == 0 ? 25 * dice.between(1, 6) : 0;
                return Side{dice.between(0, 4 * (high - low)), percent};
            };
            const auto [first_key, last_key] = stretch();
            const auto [first_probe, last_probe] = stretch();
            std::vector<Stored> records = random_table(dice, 200, first_key, last_key);
            std::vector<Asked> probes = random_probes(dice, 200, first_probe, last_probe);
            for (Stored& record : records) record.group = "";
            for (Asked& probe : probes) probe.length *= round % 4;
            Question question{
                .before = side(),
                .after = side(),
                .way = static_cast<Way>(std::min(3, dice.between(1, 4))),
                .exact = dice.between(0, 2) > 0,
                .one_to_one = true,
                .distances = true,
                .offset = dice.between(-3, 3),
                .shape = static_cast<Shape>(dice.between(0, std::same_as<Key, double> ? 1 : 2))};
            if (round % 5 == 0) question.also = dice.between(2, 8);
            auto txn = store.write();
            scaled.fill(txn.table<Key>("t"), records);
            EXPECT_TRUE(same_lines(scaled.join(txn.table<Key>("t"), probes, question),
                                   join(records, probes, question)));
        }
    }

    static constexpr Decimal half{5, -1};
};

TEST_F(Combinations, SignedKeysAgreeWithAScan) {
    agree_with_scan(Scaled<std::int64_t>({}, half, Boundaries::binary, true), -30, 30, true);
}

TEST_F(Combinations, UnsignedKeysAgreeWithAScanFromZero) {
    agree_with_scan(Scaled<U64>({}, half, Boundaries::decimal, false), 0, 40, true);
}

TEST_F(Combinations, UnsignedKeysAgreeWithAScanUpToTheLast) {
    agree_with_scan(Scaled<U64>({UINT64_MAX}, half, Boundaries::binary, false), -40, 0, false);
}

TEST_F(Combinations, TimesAgreeWithAScan) {
    agree_with_scan(Scaled<Time>({1'700'000'000'123'456'789}, half, Boundaries::binary, false), -30,
                    30, false);
}

TEST_F(Combinations, DoublesAgreeWithAScanOnBinaryBoundaries) {
    agree_with_scan(Scaled<double>({}, {125, -3}, Boundaries::binary, true), -30, 30, true);
}

TEST_F(Combinations, TenthsAgreeWithAScanOnDecimalBoundaries) {
    agree_with_scan(Scaled<double>({}, {5, -2}, Boundaries::decimal, true), -30, 30, true);
}

TEST_F(Combinations, CrowdsOfOneToOneProbesAgreeWithAScanOnWholeKeys) {
    crowds_agree_with_scan(Scaled<std::int64_t>({}, half, Boundaries::binary, true), -40, 40, true);
    crowds_agree_with_scan(Scaled<U64>({}, half, Boundaries::decimal, false), 0, 9, true);
    crowds_agree_with_scan(Scaled<U64>({UINT64_MAX}, half, Boundaries::binary, false), -30, 0,
                           false);
}

TEST_F(Combinations, CrowdsOfOneToOneProbesAgreeWithAScanOnDoubles) {
    crowds_agree_with_scan(Scaled<double>({}, {125, -3}, Boundaries::binary, true), -40, 40, true);
    crowds_agree_with_scan(Scaled<double>({}, {5, -2}, Boundaries::decimal, true), -40, 40, true);
}

TEST_F(Combinations, ThreadsAndTransactionsAgreeWithAScanOverManyPages) {
    const Scaled<std::int64_t> scaled({}, half, Boundaries::binary, true);
    Dice dice(5);
    const std::vector<Stored> records = random_table(dice, 1200, -150, 150);
    const std::vector<Asked> probes = random_probes(dice, 5000, -150, 150);
    const Side near{5};
    const Side far{100};  // Some probes have more matches than are held, and some fewer.
    const std::vector<Question> questions{
        {.before = far, .after = far, .rows = Rows::all, .distances = true},
        {.before = far, .after = near, .aggregates = true, .grouped = true},
        {.before = near, .after = near, .way = Way::nearest, .one_to_one = true, .grouped = true},
        {.before = far, .after = far, .way = Way::nearest, .k = 2, .ties = true, .also = 1},
    };
    auto txn = store.write();
    scaled.fill(txn.table<std::int64_t>("t"), records);
    std::vector<std::vector<Line>> wanted;
    for (const Question& question : questions) {
        wanted.push_back(join(records, probes, question));
        EXPECT_TRUE(same_lines(scaled.join(txn.table<std::int64_t>("t"), probes, question, 4),
                               wanted.back()));
    }
    txn.commit();
    const auto snapshot = store.read();
    for (std::size_t i = 0; i < questions.size(); ++i)
        EXPECT_TRUE(same_lines(
            scaled.join(snapshot.table<std::int64_t>("t"), probes, questions[i], 4), wanted[i]));
}

TEST_F(Combinations, OneToOneAgreesWithAScanWhenALineIsSplitAmongThreads) {
    const Scaled<std::int64_t> scaled({}, half, Boundaries::binary, true);
    Dice dice(6);
    const std::vector<Stored> records = random_table(dice, 9000, 0, 3000);
    const std::vector<Asked> probes = random_probes(dice, 5000, 0, 3000);
    auto txn = store.write();
    scaled.fill(txn.table<std::int64_t>("t"), records);
    txn.commit();
    const auto snapshot = store.read();
    for (const int reach : {1, 3, 6}) {
        const Question question{
            .before = {reach}, .after = {reach}, .way = Way::nearest, .one_to_one = true};
        EXPECT_TRUE(same_lines(scaled.join(snapshot.table<std::int64_t>("t"), probes, question, 2),
                               join(records, probes, question)));
    }
}

}  // namespace
}  // namespace pleat::test::scan
