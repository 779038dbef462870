// Patterns, zones and serial days, against the C library.
#include <gtest/gtest.h>

#include <ctime>
#include <random>

#include <pleat/text/key_format.hpp>

#include "engine/ingest/time_zones.hpp"

namespace pleat::ingest {
namespace {

std::string written_as(const char* pattern, const std::tm& fields) {
    std::array<char, 120> text{};
    return {text.data(), std::strftime(text.data(), text.size(), pattern, &fields)};
}

std::string instant_of(std::string_view cell, const KeyFormat& format) {
    const auto key = format.read(cell);
    if (!key) return std::string(format.explain(cell).flag);
    std::string text;
    append_time(text, static_cast<std::int64_t>(key->floor()));
    return text;
}

TEST(TimePatterns, HonourEachDirectiveAsTheCLibraryWritesIt) {
    std::mt19937_64 random(6);
    for (int i = 0; i < 5000; ++i) {
        const auto seconds = static_cast<std::time_t>(random() % 3'000'000'000);
        std::tm fields{};
        ::gmtime_r(&seconds, &fields);
        for (const char* pattern :
             {"%G-W%V-%u %T", "%g%V%a %r", "%Y %U %w %X", "%Y %W %A %R:%S", "%C%y.%j %k %M %S",
              "%c", "%D %l:%M:%S %P", "%e %B %Y%t%H%M%S %z", "%F %V %j %a %T %Z %%",
              "%-d/%-m/%Y %T"}) {
            ASSERT_EQ(fault_in_time_pattern(pattern), std::nullopt) << pattern;
            const std::string text = written_as(pattern, fields);
            ASSERT_TRUE(parse_time_as(text, pattern) == seconds * second_ns)
                << pattern << ": " << text;
        }
    }
    EXPECT_TRUE(parse_time_as("1700000000.5", "%s") == Int128{1'700'000'000'500} * 1'000'000);
    EXPECT_TRUE(parse_time_as("01:00 PM", "%H:%M %p") == 13 * 3600 * second_ns);
}

TEST(TimePatterns, RefuseWhatTheyCouldOnlyIgnore) {
    for (const char* pattern :
         {"%Q", "%Y%", "YYYY-MM-DD", "%Y-W%V", "%G", "%U", "%a %H:%M", "%F %p", "%s %H"}) {
        EXPECT_NE(fault_in_time_pattern(pattern), std::nullopt) << pattern;
    }
    for (const auto& [text, pattern] : {std::pair{"Tue 2024-01-31", "%a %F"},
                                        {"2023-W53-1", "%G-W%V-%u"},
                                        {"2023 366", "%Y %j"},
                                        {"2024-01-31 032", "%F %j"},
                                        {"13:00 AM", "%R %p"}}) {
        EXPECT_FALSE(parse_time_as(text, pattern)) << text;
    }
}

TEST(TimeZones, NeverSettleAChangeOfTheClocksInSilence) {
    KeyFormat berlin{.type = KeyType::time, .zone = time_zone_named("Europe/Berlin")};
    EXPECT_EQ(instant_of("2024-01-15 12:00", berlin), "2024-01-15T11:00:00Z");
    EXPECT_EQ(instant_of("2100-07-15 12:00:00.5", berlin), "2100-07-15T10:00:00.500Z");
    EXPECT_EQ(instant_of("2024-10-27 02:30Z", berlin), "2024-10-27T02:30:00Z");
    for (const char* cell : {"2024-10-27 02:30", "2024-03-31 02:30"}) {
        EXPECT_EQ(instant_of(cell, berlin), "--clock-change earlier or --clock-change later");
        EXPECT_TRUE(berlin.explain(cell).ambiguous);
    }
    berlin.clock_change = ClockChange::earlier;
    EXPECT_EQ(instant_of("2024-10-27 02:30", berlin), "2024-10-27T00:30:00Z");
    EXPECT_EQ(instant_of("2024-03-31 02:30", berlin), "2024-03-31T00:30:00Z");
    berlin.clock_change = ClockChange::later;
    EXPECT_EQ(instant_of("2024-10-27 02:30", berlin), "2024-10-27T01:30:00Z");
    EXPECT_EQ(instant_of("2024-03-31 02:30", berlin), "2024-03-31T01:30:00Z");
    EXPECT_EQ(time_zone_named("GMT+2")->name(), "+02:00");
    for (const char* name : {"", "Mars/Olympus", "localtime", "/etc/localtime", "+25:00"}) {
        EXPECT_EQ(find_time_zone(name), nullptr) << name;
    }
}

TEST(SerialDays, AreCountedAsSpreadsheetsCountThem) {
    const KeyFormat from_1900{.type = KeyType::time, .serial_days = SerialDays::from_1900};
    EXPECT_EQ(instant_of("45306.4166666667", from_1900), "2024-01-15T10:00:00Z");
    EXPECT_EQ(instant_of("59", from_1900), "1900-02-28T00:00:00Z");
    EXPECT_FALSE(from_1900.read("60"));
    EXPECT_EQ(instant_of("61", from_1900), "1900-03-01T00:00:00Z");
    EXPECT_EQ(instant_of("0.5", {.type = KeyType::time, .serial_days = SerialDays::from_1904}),
              "1904-01-01T12:00:00Z");
}

}  // namespace
}  // namespace pleat::ingest
