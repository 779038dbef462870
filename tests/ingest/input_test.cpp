// Files as people save them: each must be read as the clean file is.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include <random>

#include "engine/ingest/failure.hpp"
#include "engine/ingest/input/input_table.hpp"
#include "tests/support/csv.hpp"

namespace pleat::ingest {
namespace {

/// The header and the rows, as CSV; or the error.
std::string read_table(std::string_view text, InputOptions options, std::string* keys = nullptr) {
    try {
        StringSource source(text);
        InputTable input(source, std::move(options));
        std::string out;
        for (const std::string& name : input.header()) out += (out.empty() ? "" : "|") + name;
        out += '\n';
        for (input.start(); input.next(); out += '\n') {
            input.append_row(out);
            input.append_surplus(out);
            if (keys != nullptr) *keys += fmt::format("{} ", input.key().to_double());
        }
        if (keys != nullptr) *keys += to_string(*input.format().type);
        return out;
    } catch (const Failure& failure) {
        return keys != nullptr ? *keys = failure.what() : failure.what();
    }
}

std::string keys_in(std::string_view text, KeyFormat format = {}) {
    std::string keys;
    read_table(text, {.key_column = "k", .key = std::move(format)}, &keys);
    return keys;
}

std::string as_utf16(std::u16string_view text, bool big_endian) {
    std::string bytes;
    for (const char16_t unit : text) {
        bytes += static_cast<char>(big_endian ? unit >> 8 : unit);
        bytes += static_cast<char>(big_endian ? unit : unit >> 8);
    }
    return bytes;
}

TEST(Input, IsTheSameHoweverTheFileWasSaved) {
    const std::string clean = "id|mass|place\n7,1.5,Zürich\n8,20.25,Le Mans\n";
    const std::u16string wide = u"\uFEFFid\tmass\tplace\r\n7\t1.5\tZürich\r\n8\t20.25\tLe Mans\r\n";
    const std::string rows = "7,1.5,Zürich\n8,20.25,Le Mans\n";
    const std::vector<std::string> saved{
        "id,mass,place\n" + rows,
        "\uFEFFid,mass,place\r\n7,1.5,Zürich\r\n8,20.25,Le Mans",
        "id,mass,place\r7,1.5,Zürich\r8,20.25,Le Mans\r",
        "id,mass,place\n7,1.5,Z\xfcrich\n8,20.25,Le Mans\n",
        as_utf16(wide, false),
        as_utf16(wide, true),
        as_utf16(wide.substr(1), false),
        "id;mass;place\n7;1.5;Zürich\n8;20.25;Le Mans\n",
        "sep=;\nid;mass;place\n7;1.5;Zürich\n8;20.25;Le Mans\n",
        "id|mass|place\n7|1.5|Zürich\n8|20.25|Le Mans\n",
        "id   mass  place\n 7    1.5  Zürich\n 8  20.25  Le Mans\n",
        "id mass place\n7 1.5 Zürich\n8\t20.25 \"Le Mans\"\n",
        " id , mass ,place \n7, 1.5,  Zürich\n8 ,20.25, \"Le Mans\" \n",
        "\"id\",\"mass\",\"place\"\n\"7\",\"1.5\",\"Zürich\"\n\"8\",\"20.25\",\"Le Mans\"\n",
        "id,mass,place,\n7,1.5,Zürich,\n\n   \n,,,\n8,20.25,Le Mans,\n,,,\n",
        "# by \"hand\n# mass, in kg\nid,mass,place\n7,1.5,Zürich\n#gap\n8,20.25,Le Mans\n",
        "#id,mass,place\n" + rows,
        "# survey\n# id, mass, place\n" + rows,
        "Masses, by place\n\nid,mass,place\n" + rows,
        "Report,,\nExported,2024-01-31,\n,,\nid,mass,place\n" + rows,
        ",Sample,\nid,mass,place\n" + rows,
        "```csv\nid,mass,place\n" + rows + "```\n",
        "id,mass,place\n7,1.5,Zürich\nid,mass,place\n8,20.25,Le Mans\n",
        R"(// exported
{"id":7,"mass":1.5,"place":"Z\u00fcrich"}
{"place":"Le Mans", "id":8, "mass":20.25 })",
    };
    for (const std::string& text : saved) {
        for (const char* key : {"mass", "MASS", "2"})
            EXPECT_EQ(read_table(text, {key}), clean) << key << '\n' << text;
    }
}

TEST(Input, WithNoHeaderKeepsItsFirstRow) {
    EXPECT_EQ(read_table("5\n6\n", {"1"}), "\n5\n6\n");
    EXPECT_EQ(read_table("# my list of masses\n5\n", {"1"}), "\n5\n");
    EXPECT_EQ(read_table("100 200\n300 400\n", {"1"}), "\n100,200\n300,400\n");
    EXPECT_EQ(read_table("5,a b\n", {"1"}), "\n5,a b\n");
    EXPECT_EQ(read_table("1,a;b\n2,c;d\n", {"1"}), "\n1,a;b\n2,c;d\n");
    EXPECT_EQ(read_table("1,5;2,5\n3,5;4,5\n", {"1"}), "\n\"1,5\",\"2,5\"\n\"3,5\",\"4,5\"\n");
    EXPECT_EQ(read_table("a,b\nc,d\n", {"1"}), "\na,b\nc,d\n");
    EXPECT_EQ(
        read_table("browser hide all\ntrack name=\"a b\"\nchr1\t5\t9\ntrack name=c\nchr2\t7\t8\n",
                   {"2"}),
        "\nchr1,5,9\nchr2,7,8\n");
}

TEST(Input, KeepsADateWithItsTimeOfDay) {
    EXPECT_EQ(read_table("2024-01-31 10:00\n2024-01-31 11:00\n", {"1"}),
              "\n2024-01-31 10:00\n2024-01-31 11:00\n");
    EXPECT_EQ(read_table("2024-01-31 10:00:00 -5 a\n", {"1"}), "\n2024-01-31 10:00:00,-5,a\n");
    EXPECT_EQ(read_table("t v\n2024-01-31 10:00 5\n", {"t"}), "t|v\n2024-01-31 10:00,5\n");
    EXPECT_EQ(read_table("day t v\n2024-01-31 10:00 5\n", {"t"}), "day|t|v\n2024-01-31,10:00,5\n");
}

TEST(Input, PlacesTheCellsOfAlignedColumns) {
    EXPECT_EQ(
        read_table(
            "city      note   k\nNew York         1\nRome      old   22\nSan Jose  new    3\n",
            {"k"}),
        "city|note|k\nNew York,,1\nRome,old,22\nSan Jose,new,3\n");
}

TEST(Input, LosesNoCellOfOddRows) {
    EXPECT_EQ(read_table("k,a,b\n1\n2,x,y,z\n3,x,y\n", {"k"}), "k|a|b\n1\n2,x,y,z\n3,x,y\n");
    EXPECT_EQ(read_table("k,a\n1\n2\n3\n4,x\n", {"1"}), "k|a\n1\n2\n3\n4,x\n");
    EXPECT_EQ(read_table(",a\n0,5\n", {"1"}), "a\n0,5\n");
    EXPECT_EQ(read_table("colour,k\n#ff0000,1\n#00ff00,2\n", {"k"}),
              "colour|k\n#ff0000,1\n#00ff00,2\n");
    EXPECT_EQ(read_table("k\tv\n1\t\"Weird\" Al\n2\t5\" nail\n", {"k"}),
              "k|v\n1,\"\"\"Weird\"\" Al\"\n2,\"5\"\" nail\"\n");
    EXPECT_EQ(read_table("k,v\n1,\x84gro\xdf\x93 \xe4\n", {"k"}), "k|v\n1,„groß“ ä\n");
    EXPECT_EQ(read_table("k,v\n1,ü caf\xe9\n", {"k"}), "k|v\n1,ü café\n");
    EXPECT_EQ(read_table("k,v\n1,\xc4\xe0\n", {.key_column = "k", .encoding = "cp1251"}),
              "k|v\n1,Да\n");
    EXPECT_EQ(
        read_table("{\"k\":1,\"v\":{\"a\":[1]}}\n{\"k\":2,\"v\":null,\"w\":\"\x01\"}\n", {"k"}),
        "k|v|w\n1,\"{\"\"a\"\":[1]}\"\n2,,\x01\n");
}

TEST(Input, OfRandomCellsReadsBackAcrossEveryBufferBoundary) {
    std::mt19937 random(4);
    const std::vector<std::string> pieces{"a",  "ü", "€",  "\"",   ",", ";",
                                          "\t", " ", "\n", "\r\n", "#", "7"};
    for (const char separator : {',', ';', '\t'}) {
        std::string text = fmt::format("k{0}a{0}b\n", separator);
        test::Grid expected{{"k|a|b"}};
        for (int key = 0; key < 20'000; ++key) {
            expected.push_back({std::to_string(key), "", ""});
            text += expected.back()[0];
            for (const std::size_t column : {1U, 2U}) {
                const bool quoted = random() % 4 == 0;
                text += {separator};
                if (quoted) text += '"';
                for (auto length = random() % 9; length > 0; --length) {
                    const std::string& piece = pieces[random() % (quoted ? pieces.size() : 3)];
                    expected.back()[column] += piece;
                    text += piece == "\"" ? "\"\"" : piece;
                }
                if (quoted) text += '"';
            }
            text += std::array{"\n", "\r\n", "\r"}[random() % 3];
        }
        EXPECT_TRUE(test::parse_csv(read_table(text, {"k"})) == expected) << separator;
    }
}

TEST(Input, InfersTheKeyTypeFromEveryRow) {
    std::string late = "k\n";
    for (int i = 0; i < 100'000; ++i) late += "1\n";
    EXPECT_TRUE(keys_in(late).ends_with("1 i64"));
    EXPECT_TRUE(keys_in(late + "2.5\n").ends_with("1 2.5 f64"));
    EXPECT_EQ(keys_in("k\n18446744073709551615\n"), "1.8446744073709552e+19 u64");
    EXPECT_EQ(keys_in("k\n9007199254740993.0\n"), "9007199254740992 i64");
    EXPECT_TRUE(keys_in("k\n1\n\"\"\n").starts_with("text:3: column \"k\": the key is empty"));
    EXPECT_EQ(keys_in("k\n1e-3\n"), "0.001 f64");
    EXPECT_EQ(keys_in("k\nann\nbob\n7\n"), "0 0 0 bytes");
}

TEST(Input, SettlesTheDecimalMarkByTheEvidence) {
    EXPECT_EQ(keys_in("k;v\n1,234;a\n2,5;b\n"), "1.234 2.5 f64");
    EXPECT_EQ(keys_in("k;v\n1.234;a\n1.000,5;b\n"), "1234 1000.5 f64");
    EXPECT_EQ(keys_in("k;v\n1.234;0,5\n"), "1234 i64");
    EXPECT_EQ(keys_in("k,v\n\"1,234\",a\n"), "1234 i64");
    EXPECT_EQ(keys_in("k\tv\n1,234\ta\n1,000,000\tb\n"), "1234 1000000 i64");
    EXPECT_EQ(keys_in("k\n1,5\n2,25\n"), "1.5 2.25 f64");
    EXPECT_EQ(keys_in("k;v\n1,234;a\n", {.mark = DecimalMark::comma}), "1.234 f64");
    EXPECT_EQ(keys_in("k;v\n1,234;a\n"),
              "text:2: column \"k\": \"1,234\" is ambiguous: the comma may mark decimals or "
              "thousands; pass --decimal comma or --decimal point");
}

TEST(Input, SettlesDayAndMonthByTheEvidenceHoweverLate) {
    std::string text = "k\n";
    for (int i = 0; i < 20'000; ++i) text += "01/02/1970\n";
    const KeyFormat times{KeyType::time};
    EXPECT_TRUE(keys_in(text + "13/02/1970\n", times).starts_with("2678400000000000 "));
    EXPECT_TRUE(keys_in(text + "02/13/1970\n", times).starts_with("86400000000000 "));
    EXPECT_TRUE(keys_in(text).ends_with("pass --day-first, --month-first or --time-format"));
    EXPECT_TRUE(keys_in("k\n13/02/1970\n14/02/1970\n02/15/1970\n").starts_with("text:4:"));
    EXPECT_EQ(keys_in("k\n13/45/2001\n"),
              "text:2: column \"k\": \"13/45/2001\" is not a date; pass --time-format or "
              "--skip-bad-rows");
}

TEST(Input, NamesTheLineOfAnUnclosedQuoteOrAnEndlessLine) {
    EXPECT_TRUE(keys_in("k,v\n1,\"a\nb\"\n2,\"c\n3,d\n").starts_with("text:4: a quote opens here"));
    EXPECT_TRUE(read_table("1,\"a\n2,b\n", {"1"}).starts_with("text:1: a quote opens here"));
    EXPECT_TRUE(keys_in("k,v\n1,\"a\n2,\"b\"\n").starts_with("text:2: a quote opens here"));
    EXPECT_EQ(keys_in("k,v\n1," + std::string(max_row_bytes + 1, 'x')),
              "text:2: the line is longer than the limit of 16 MiB");
    EXPECT_TRUE(
        keys_in("{\"k\":1}\n{\"k\":2\n").starts_with("text:2: the line is not one whole JSON"));
}

}  // namespace
}  // namespace pleat::ingest
