// Numbers, times and distances, against the C library and plain integer arithmetic.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include <ctime>
#include <random>

#include <pleat/any_table.hpp>
#include "engine/ingest/failure.hpp"

namespace pleat::ingest {
namespace {

std::optional<double> number_in(std::string_view text, DecimalMark mark = DecimalMark::point) {
    const auto number = parse_number(text, mark);
    return number ? std::optional(number->to_double()) : std::nullopt;
}

std::optional<std::int64_t> time_in(std::string_view text, DateOrder order = DateOrder::day_first) {
    const auto time = parse_time(text, order);
    return time ? std::optional(static_cast<std::int64_t>(*time)) : std::nullopt;
}

TEST(Numbers, AreReadHoweverTheyAreSpelled) {
    for (const char* text :
         {"-1234.5", " -1234.50 ", "-1,234.5", "-1 234.5", "-1'234.5", "-1_234.5", "-1\u00A0234.5",
          "\u22121234.5", "(1,234.5)", "1234.5-", "-1.2345e3", "-12345E-1", "-.12345e+4",
          "-1.2345D+03", "-\uFF11234\uFF0E\uFF15"}) {
        EXPECT_EQ(number_in(text), -1234.5) << text;
    }
    for (const char* text : {"1234,5", "+1.234,5", "1\u202F234,5", "1,2345e3"}) {
        EXPECT_EQ(number_in(text, DecimalMark::comma), 1234.5) << text;
    }
    EXPECT_EQ(number_in("1,23,456"), 123456);
    EXPECT_EQ(number_in("-Infinity"), -HUGE_VAL);
}

TEST(Numbers, ThatAreMalformedAreRefused) {
    for (const char* text :
         {"", "-", ".", "e5", "1e", "1.2.3", "12,34", "0,123", "1,2345", "1234,567", "1,234 567",
          "nan", "0x10", "--1", "-5-", "(5", "5 kg", "12d3", ",123"}) {
        EXPECT_EQ(number_in(text), std::nullopt) << text;
    }
}

TEST(Numbers, EightBytesAreDigitsOnlyIfEachIs) {
    for (std::size_t at = 0; at < 8; ++at) {
        for (int byte = 0; byte < 256; ++byte) {
            std::string text = "90817263";
            text[at] = static_cast<char>(byte);
            ASSERT_EQ(Word(text.data()).all_digits(), byte >= '0' && byte <= '9');
            ASSERT_TRUE(!is_digit(text[at]) || Word(text.data()).number() == std::stoull(text));
        }
    }
}

TEST(Numbers, RoundToTheSameDoubleAsStrtod) {
    std::mt19937_64 random(1);
    for (int i = 0; i < 50'000; ++i) {
        std::string text = std::to_string(random() >> random() % 64);
        if (i % 4 != 0) text += "." + std::to_string(random() >> random() % 64);
        if (i % 3 == 0) text += fmt::format("e{}", static_cast<int>(random() % 680) - 350);
        const double expected = std::strtod(text.c_str(), nullptr);
        ASSERT_EQ(number_in(text), expected) << text;
        ASSERT_EQ(Decimal::of(expected).to_double(), expected) << text;
    }
}

TEST(Times, AreReadInEachUsualSpellingAsTheCLibraryWritesIt) {
    std::mt19937_64 random(2);
    for (int i = 0; i < 2000; ++i) {
        const auto seconds = static_cast<std::time_t>(random() % 18'000'000'000) - 9'000'000'000;
        std::tm fields{};
        ::gmtime_r(&seconds, &fields);
        const auto spelled = [&](const char* format) {
            std::array<char, 80> text{};
            return std::string(text.data(),
                               std::strftime(text.data(), text.size(), format, &fields));
        };
        for (const char* format : {"%FT%TZ",
                                   "%F %T",
                                   "%F %T UTC",
                                   "%F %T +0000 UTC",
                                   "%Y/%m/%d %T",
                                   "%Y%m%d %T",
                                   "%Y%m%dT%H%M%SZ",
                                   "%Y%m%d%H%M%S",
                                   "%Y%m%d_%H%M%S",
                                   "%d.%m.%Y %T",
                                   "%d/%m/%Y, %r",
                                   "%d-%b-%Y %T",
                                   "%e %B %Y %T",
                                   "%B %e, %Y at %r",
                                   "%a, %d %b %Y %T GMT",
                                   "%a %b %e %T %Y",
                                   "%a %b %e %T UTC %Y",
                                   "%d/%b/%Y:%T %z",
                                   "%Y-%b-%d %T",
                                   "%a %b %d %Y %T GMT+0000 (Coordinated Universal Time)"}) {
            ASSERT_EQ(time_in(spelled(format)), seconds * second_ns) << spelled(format);
        }
        ASSERT_EQ(time_in(spelled("%-m/%-d/%Y %-I:%M:%S %p"), DateOrder::month_first),
                  seconds * second_ns);
        ASSERT_TRUE(parse_time_as(spelled("%j %Y %Hh%M:%S"), "%j %Y %Hh%M:%S") ==
                    seconds * second_ns);
        std::string written;
        append_time(written, seconds * second_ns);
        ASSERT_EQ(written, spelled("%FT%TZ"));
    }
}

TEST(Times, KeepTheirZoneAndEveryNanosecond) {
    const std::int64_t ten = 1'704'103'200 * second_ns;  // date -ud '2024-01-01 10:00' +%s
    for (const char* text :
         {"2024-01-01T12:00+02:00", "2024-01-01 15:30:00+0530", "2024-01-01T05:00-05",
          "2024-01-01 05:00 EST", "2024-01-01T11:00+01:00[Europe/Paris]", "2024-01-01 09:59:60",
          "1st Jan 2024 10 a.m.", "1/1/24 10:00"}) {
        EXPECT_EQ(time_in(text), ten) << text;
    }
    EXPECT_EQ(time_in("2024-01-01T10:00:00.000000001Z"), ten + 1);
    EXPECT_EQ(time_in("1969-12-31 23:59:59,5"), -second_ns / 2);
    EXPECT_EQ(time_in("00:00:01.25"), second_ns * 5 / 4);
    EXPECT_TRUE(parse_time_as("2024-01-01 12:00:00.25+02:00", "%F %H:%M:%S.%f%z") ==
                ten + second_ns / 4);
}

TEST(Times, ThatDoNotExistOrAreUnclearAreRefused) {
    for (const char* text : {"", "2023-02-29", "2024-13-01", "13/45/2001", "2024-01-01 25:00",
                             "2024-01-01 10:61", "2024-01-01 13:00 PM", "2024-01-01 10:00 IST",
                             "21-03-14", "2024-01-01x", "1700000000", "May", "2024"}) {
        EXPECT_EQ(time_in(text), std::nullopt) << text;
    }
}

TEST(Times, ByAPatternKeepFractionsAndZones) {
    const Nanoseconds expected = (13 * 3600 + 5) * second_ns + second_ns / 4;
    for (const auto& [text, pattern] : {std::pair{"70|1|1 1:00:05.25 PM", "%y|%m|%d %I:%M:%S %p"},
                                        {"130005250", "%H%M%S%f"},
                                        {"08:00:05,25 EST 1970", "%T %Z %Y"},
                                        {"13:00:05.25Z", "%T.%f%z"}}) {
        EXPECT_TRUE(parse_time_as(text, pattern) == expected) << text;
    }
    EXPECT_FALSE(parse_time_as("1970-2-30", "%F"));
    EXPECT_FALSE(parse_time_as("1970-1-2 x", "%F"));
    EXPECT_FALSE(parse_time_as("10:00 IST", "%R %Z"));
    EXPECT_FALSE(parse_time_as("4294969266-1-2", "%2010203010200Y-%m-%d"));
    EXPECT_FALSE(parse_time_as("-1x", "%z"));
}

TEST(Distances, BetweenDecimalsAgreeWithWholeThousandths) {
    const KeyCodes codes(KeyType::f64);
    const auto text = [](std::int64_t thousandths) { return fmt::format("{}e-3", thousandths); };
    const auto code = [&](std::int64_t thousandths) {
        return KeyCodec<double>::encode(std::strtod(text(thousandths).c_str(), nullptr));
    };
    std::mt19937_64 random(3);
    for (int i = 0; i < 20'000; ++i) {
        const std::int64_t x = static_cast<std::int64_t>(random()) >> (20 + random() % 44);
        const auto delta = static_cast<std::int64_t>(random() % 5000) + 1;
        const Decimal key = *parse_number(text(x), DecimalMark::point);
        const CodeRange range = codes.around(key, Tolerance::parse(text(delta)));
        ASSERT_EQ(range.low, code(x - delta));
        ASSERT_EQ(range.high, code(x + delta));
        ASSERT_FALSE(codes.is_closer(code(x - delta), key, code(x + delta))) << x << ' ' << delta;
        ASSERT_TRUE(codes.is_closer(code(x - delta - 1), key, code(x + delta)));
    }
}

TEST(Distances, FarSmallerThanTheKeyStillFallOnTheRightSide) {
    const KeyCodes codes(KeyType::u64);
    const auto around = [&](const char* key, const char* delta) {
        const CodeRange range = codes.around(*KeyFormat{}.read(key), Tolerance::parse(delta));
        return range.empty() ? "none" : fmt::format("{}..{}", range.low, range.high);
    };
    EXPECT_EQ(around("5", "1e-300"), "5..5");
    EXPECT_EQ(around("5.5", "0.49999999999999999999999999999999999999999"), "none");
    EXPECT_EQ(around("1e-300", "1"), "0..1");
    EXPECT_EQ(around("-1e-300", "1"), "0..0");
    EXPECT_EQ(around("7", "1e300"), "0..18446744073709551615");
    EXPECT_EQ(around("18446744073709551615", "1e-13ppm"),
              "18446744073709551614..18446744073709551615");
}

TEST(Distances, AsDurationsAreExact) {
    const auto nanoseconds = [](const char* text) {
        return static_cast<std::int64_t>(parse_duration(text)->floor());
    };
    EXPECT_EQ(nanoseconds("0.3s"), 300'000'000);
    EXPECT_EQ(nanoseconds("1h30m"), 5400 * second_ns);
    EXPECT_EQ(nanoseconds("2 days"), 172'800 * second_ns);
    EXPECT_EQ(nanoseconds("1e3us"), 1'000'000);
    for (const char* text : {"", "5", "ms", "1M", "1y", "1h5"})
        EXPECT_FALSE(parse_duration(text)) << text;
}

}  // namespace
}  // namespace pleat::ingest
