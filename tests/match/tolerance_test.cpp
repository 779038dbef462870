// Numbers, tolerances and their text, and the windows that they make.
#include <cmath>

#include <pleat/text/cell_field.hpp>

#include "tests/support/stores.hpp"

namespace pleat::test {
namespace {

using namespace std::chrono_literals;

std::string written(const Number& number) {
    std::string out;
    append_number(out, number);
    return out;
}

/// The first and last key within the tolerance of x.
std::string window_text(KeyType type, const Number& x, const Tolerance& tolerance,
                        Boundaries boundaries = Boundaries::decimal) {
    const KeyCodes codes(type, boundaries);
    const CodeRange range = codes.around(x, tolerance);
    if (range.empty()) return "none";
    return written(codes.value_of(range.low)) + " " + written(codes.value_of(range.high));
}

TEST(Numbers, AreWrittenInTheirShortestForm) {
    EXPECT_EQ(written(Decimal{-2500, -4}), "-0.25");
    EXPECT_EQ(written(Decimal{12, 5}), "1200000");
    EXPECT_EQ(written(Decimal{0, -3}), "0");
    EXPECT_EQ(written(UINT64_MAX), "18446744073709551615");
    EXPECT_EQ(written(1.5e-30), "1.5e-30");
    EXPECT_EQ(written(-HUGE_VAL), "-inf");
    EXPECT_EQ(written(std::nan("")), "");
    EXPECT_EQ(written(0.3s), "300000000");
}

TEST(Numbers, ADoubleSurvivesItsDecimal) {
    std::mt19937_64 random(1);
    for (int i = 0; i < 20'000; ++i) {
        const auto real = std::bit_cast<double>(random());
        if (std::isnan(real)) continue;
        ASSERT_EQ(Decimal::of(real).to_double(), real);
        ASSERT_EQ(std::strtod(written(real).c_str(), nullptr), real);
    }
    EXPECT_EQ((Decimal{1, 400}.to_double()), HUGE_VAL);
    EXPECT_EQ((Decimal{-1, -400}.to_double()), 0);
}

TEST(Numbers, ALongSumOfLongNumbersDoesNotOverflow) {
    const Decimal term = Decimal{9, 30} + Decimal{1, -6};
    Decimal sum;
    for (int i = 0; i < 1000; ++i) sum = sum + term;
    EXPECT_EQ(sum.to_double(), 9e33);
}

TEST(Tolerances, TextGivesSumsSharesAndDurations) {
    const auto window = [](const Number& x, std::string_view words, Units units = {}) {
        return window_text(KeyType::f64, x, Tolerance::parse(words, units));
    };
    EXPECT_EQ(window(200, "5ppm+0.001"), "199.998 200.002");
    EXPECT_EQ(window(-200, " 1e+1 + 1% + 1e+3ppb "), "-212.0002 -187.9998");
    EXPECT_EQ(window(0, "1h30m+1minute+5s", {.epoch_power = 9}), "-5465 5465");
    EXPECT_EQ(window(0, "1.5", {.times = true, .epoch_power = 3}), "-1500 1500");
    EXPECT_EQ(window(0, "inf", {.times = true}), "-inf inf");
    EXPECT_EQ(written(parse_offset("-1m30s", {.times = true})), "-90000000000");
}

TEST(Tolerances, BadTextIsRefusedWithItsReason) {
    const auto refused = [](std::string_view words, Units units, std::string_view reason) {
        return fails(ErrorCode::invalid_argument, reason, [&] { Tolerance::parse(words, units); });
    };
    for (const char* words : {"", "+", "5+", "5ppm+x", "5 parsecs", "nan"})
        EXPECT_TRUE(refused(words, {}, "is not a distance")) << words;
    EXPECT_TRUE(refused("5ppm+-1", {}, "\"5ppm+-1\" is negative"));
    EXPECT_TRUE(refused("5", {.times = true}, "needs a unit"));
    EXPECT_TRUE(refused("1s+5ppm", {.times = true}, "is relative"));
    EXPECT_TRUE(refused("5s", {}, "is a duration"));
    EXPECT_TRUE(fails(ErrorCode::invalid_argument, "needs a unit",
                      [] { parse_offset("-5", {.times = true}); }));
    EXPECT_TRUE(fails(ErrorCode::invalid_argument, "NaN", [] { Tolerance::ppm(std::nan("")); }));
    EXPECT_TRUE(fails(ErrorCode::invalid_argument, "floor",
                      [] { Tolerance(1).at_least(Tolerance::ppm(1)); }));
}

TEST(Tolerances, OnlyDecimalBoundariesReachFromSevenTenthsToEight) {
    EXPECT_EQ(window_text(KeyType::f64, 0.7, 0.1), "0.6 0.8");
    EXPECT_EQ(window_text(KeyType::f64, 0.7, 0.1, Boundaries::binary), "0.6 0.7999999999999999");
}

TEST(Tolerances, WindowsEndWhereTheKeysDo) {
    EXPECT_EQ(window_text(KeyType::i64, 2.5, 0.4), "none");
    EXPECT_EQ(window_text(KeyType::u64, -3, 5), "0 2");
    EXPECT_EQ(window_text(KeyType::i64, 1e30, 1e29), "none");
    EXPECT_EQ(window_text(KeyType::u64, 7, Tolerance::sides(Tolerance::unlimited(), 0)), "0 7");
    EXPECT_EQ(window_text(KeyType::f64, HUGE_VAL, Tolerance::ppm(5), Boundaries::binary),
              "inf inf");
    // This double's shortest decimal is 1.7000000000000003e18.
    EXPECT_EQ(window_text(KeyType::time, 1700000000000000256.0, 1ns),
              "1700000000000000255 1700000000000000257");
}

TEST(GroupNames, SeveralPartsMakeOneNameThatSplitsAgain) {
    using Parts = std::vector<std::string_view>;
    EXPECT_EQ(group_name(Parts{"a,b"}), "a,b");
    EXPECT_EQ(group_name(Parts{"NYSE", "IBM"}), "NYSE,IBM");
    for (const Parts& parts :
         {Parts{"a,b", "c"}, Parts{"a", "b,c"}, Parts{"", ""}, Parts{" \"", "\n", "x"}})
        EXPECT_TRUE(std::ranges::equal(group_parts(group_name(parts), parts.size()), parts));
    EXPECT_TRUE(fails(ErrorCode::invalid_argument, "3 parts", [] { group_parts("a,b", 3); }));
}

TEST(Fields, ACellIsANumberATimeOrMissing) {
    const Field third = cell_field(2, {}, "price");
    EXPECT_EQ(written(third.read("a long first cell,b,12.50,d")), "12.5");
    EXPECT_EQ(written(third.read("\"a,\"\"\",b,\"1,5\"")), "1.5");
    for (const char* row : {"a,b,,d", "a,b,NA", "a", "\"a\""})
        EXPECT_TRUE(third.read(row).is_missing()) << row;
    EXPECT_TRUE(fails(ErrorCode::invalid_argument, "\"price\": \"x\" is not a number",
                      [&] { third.read("a,b,x"); }));
    EXPECT_EQ(written(cell_field(0, {.type = KeyType::time}, "t").read("1970-01-01T00:00:01Z,x")),
              "1000000000");
}

}  // namespace
}  // namespace pleat::test
