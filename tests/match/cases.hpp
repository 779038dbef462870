// Seeded tables and probes, and every combination of options, for the tests in C++ and in C.
#pragma once

#include <gtest/gtest.h>

#include <cmath>
#include <cstring>
#include <random>

#include "tests/match/scan.hpp"

namespace pleat::test::scan {

/// A stored value. `other` is NaN where it is missing.
struct Value {
    std::uint64_t record;
    double other;

    static Value of(std::size_t record, const Stored& stored) {
        return {record, stored.other ? *stored.other : NAN};
    }
    static Value from(const void* bytes) {
        Value value{};
        std::memcpy(&value, bytes, sizeof value);
        return value;
    }
};

class Dice {
public:
    explicit Dice(std::uint64_t seed) : random_(seed) {}
    int between(int low, int high) {
        return low + static_cast<int>(random_() % static_cast<unsigned>(high - low + 1));
    }
    std::optional<int> mostly_between(int low, int high) {
        return between(0, 9) == 0 ? std::nullopt : std::optional(between(low, high));
    }

private:
    std::mt19937_64 random_;
};

/// Keys from `low` to `high`, with many equal.
inline std::vector<Stored> random_table(Dice& dice, std::size_t size, int low, int high) {
    std::vector<Stored> table;
    while (table.size() < size) {
        const std::string group =
            std::array{"", "a", "b"}.at(static_cast<unsigned>(dice.between(0, 2)));
        table.push_back({group, dice.between(low, high), dice.mostly_between(-5, 5)});
    }
    return table;
}

/// Some lie beyond the keys, and some in a group that the table lacks.
inline std::vector<Asked> random_probes(Dice& dice, std::size_t size, int low, int high) {
    std::vector<Asked> probes;
    while (probes.size() < size) {
        const std::string group =
            std::array{"", "a", "a", "b", "c"}.at(static_cast<unsigned>(dice.between(0, 4)));
        probes.push_back({group, dice.mostly_between(2 * low - 9, 2 * high + 9), dice.between(0, 7),
                          dice.mostly_between(-5, 5)});
    }
    return probes;
}

/// Calls ask(question) for every combination of the options that choose and shape the matches,
/// valid or not, each with a tolerance, an offset and a kind of probe by chance.
template <class Ask>
void for_each_question(Dice& dice, bool shares, Ask ask) {
    constexpr int combinations = 4 * 3 * 3 * 256;
    for (int number = 0; number < combinations && !testing::Test::HasFailure(); ++number) {
        int rest = number;
        const auto next = [&](int choices) {
            return std::exchange(rest, rest / choices) % choices;
        };
        const auto side = [&] {
            // Quarters are exact in binary. A share over 1 makes windows that do not slide.
            const int percent = shares && dice.between(0, 2) == 0 ? 25 * dice.between(1, 6) : 0;
            return Side{dice.between(0, 6), percent, dice.between(0, 1) * dice.between(0, 9)};
        };
        Question question;
        question.way = static_cast<Way>(next(4));
        question.rows = static_cast<Rows>(next(3));
        question.k = std::array<std::size_t, 3>{1, 3, 0}.at(static_cast<unsigned>(next(3)));
        question.limited = next(2) == 0;
        question.exact = next(2) == 0;
        question.ties = next(2) == 1;
        question.one_to_one = next(2) == 1;
        if (next(2) == 1) question.also = dice.between(0, 3);
        question.aggregates = next(2) == 1;
        question.distances = next(2) == 1;
        question.grouped = next(2) == 1;
        // The few combinations that take all matches in reach get more chances.
        const int repeats =
            question.is_valid() && (question.way == Way::all || question.one_to_one) ? 6 : 1;
        for (int i = 0; i < repeats; ++i) {
            question.before = side();
            question.after = dice.between(0, 1) == 0 ? question.before : side();
            question.offset = dice.between(0, 1) * dice.between(-5, 5);
            question.shape = static_cast<Shape>(std::max(0, dice.between(-2, 2)));
            SCOPED_TRACE(number);
            ask(question);
        }
    }
}

inline testing::AssertionResult same_lines(const std::vector<Line>& got,
                                           const std::vector<Line>& wanted) {
    const auto [a, b] = std::ranges::mismatch(got, wanted);
    if (a == got.end() && b == wanted.end()) return testing::AssertionSuccess();
    auto failure = testing::AssertionFailure() << "line " << a - got.begin() << " is ";
    (a == got.end() ? failure << "missing" : failure << *a) << ", and should be ";
    return b == wanted.end() ? failure << "missing" : failure << *b;
}

}  // namespace pleat::test::scan
