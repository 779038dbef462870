// The types that columns of text are given, and the values that their cells then have.
#include <pleat/text/column_survey.hpp>

#include "tests/rows/support.hpp"

namespace pleat::test {
namespace {

ColumnInfo surveyed(const Lines& cells, std::optional<DecimalMark> usual = DecimalMark::point) {
    ColumnSurvey survey;
    for (const std::string& cell : cells) survey.add(cell);
    return survey.conclude("c", usual);
}

/// The type, and then each cell as it reads back.
std::string read_back(const Lines& cells, std::optional<DecimalMark> usual = DecimalMark::point) {
    const ColumnInfo column = surveyed(cells, usual);
    std::string text(to_string(column.type));
    for (const std::string& cell : cells)
        append_text(text += '|', CellParser(column).value_of(cell));
    return text;
}

TEST(ColumnSurveys, FindTheNarrowestTypeThatLosesNothing) {
    EXPECT_EQ(read_back({"1", "-2", "NA", ""}), "int|1|-2||");
    EXPECT_EQ(read_back({"18446744073709551615", "0"}), "uint|18446744073709551615|0");
    EXPECT_EQ(read_back({"18446744073709551615", "-1"}), "decimal|18446744073709551615|-1");
    EXPECT_EQ(read_back({"+1e1", "2.50", "1,234.5"}), "decimal|10|2.5|1234.5");
    EXPECT_EQ(read_back({"0.30000000000000004", "1e-300", "inf"}),
              "float|0.30000000000000004|1e-300|inf");
    EXPECT_EQ(read_back({"1311868164.363181123", "1"}), "decimal|1311868164.363181123|1");
    EXPECT_EQ(read_back({"1.250", "998,5"}), "decimal|1250|998.5");
    EXPECT_EQ(read_back({"TRUE", "false", "null"}), "bool|true|false|");
    EXPECT_EQ(read_back({"2024-02-29", "9999-12-31"}), "date|2024-02-29|9999-12-31");
    EXPECT_EQ(read_back({"01/02/2024", "13/02/2024 10:00"}),
              "time|2024-02-01T00:00:00Z|2024-02-13T10:00:00Z");
}

TEST(ColumnSurveys, LeaveAsTextWhatReadingWouldDestroyOrGuess) {
    for (const Lines& cells : std::vector<Lines>{{"1", "007"},
                                                 {"-01.5"},
                                                 {"+4915112345678"},
                                                 {"123456789012345678901234"},
                                                 {"192.168.100.200"},
                                                 {"10:30", "11:45:01"},
                                                 {"01/02/2024"},
                                                 {"NA"},
                                                 {"1", "true"},
                                                 {"5", "2024-01-01"},
                                                 {"1.5", "2,5"}}) {
        EXPECT_EQ(surveyed(cells).type, ColumnType::text) << cells.back();
    }
    EXPECT_EQ(read_back({"1,250"}, std::nullopt), "text|1,250");
    EXPECT_EQ(surveyed({"", ""}).typing, Typing::unknown);
}

TEST(ColumnSurveys, SeeALateCellAsTheyWouldAnEarlyOne) {
    for (const char* usual : {"17", "1.5", "-3", "2024-01-01T10:00:00"}) {
        for (const char* late : {"007", "0.5", "00.5", "-1", "1.", "1.2.3", "2,5", "x", "1e-99",
                                 "-", "18446744073709551615", "2024-01-01T10:00:00Z"}) {
            Lines cells(300, usual);
            cells.emplace_back(late);
            const ColumnInfo found = surveyed(cells);
            const ColumnInfo wanted = surveyed({usual, late});
            EXPECT_EQ(found.type, wanted.type) << usual << " " << late;
        }
    }
}

TEST(ColumnSurveys, TakeAnOpenMarkFromTheOtherColumns) {
    std::vector<ColumnSurvey> surveys(2);
    surveys[0].add("1.250");
    surveys[1].add("2,5");
    const auto columns = conclude_columns(surveys, Lines{"v", "w"}, DecimalMark::point);
    EXPECT_EQ(CellParser(columns[0]).value_of("1.250"), CellValue(1250));
}

TEST(CellParsers, AreExactForADeclaredType) {
    const auto read = [](ColumnType type, std::string_view cell) {
        return CellParser({"c", type}).value_of(cell);
    };
    EXPECT_EQ(read(ColumnType::i64, "007"), CellValue(7));
    EXPECT_EQ(read(ColumnType::f64, "0.10000000000000001"), CellValue(0.1));
    EXPECT_EQ(read(ColumnType::boolean, "yes"), CellValue(true));
    EXPECT_EQ(read(ColumnType::duration, "1h30m"), CellValue(std::chrono::minutes(90)));
    EXPECT_EQ(read(ColumnType::duration, "-0.001s"), CellValue(std::chrono::milliseconds(-1)));
    EXPECT_REFUSED(invalid_argument, "whole", read(ColumnType::i64, "2.5"));
    EXPECT_REFUSED(invalid_argument, "range", read(ColumnType::i64, "9223372036854775808"));
    EXPECT_REFUSED(invalid_argument, "float", read(ColumnType::f64, "9007199254740993"));
    EXPECT_REFUSED(invalid_argument, "float", read(ColumnType::f64, "1e999"));
    EXPECT_REFUSED(invalid_argument, "date alone", read(ColumnType::date, "2024-01-01 10:00"));
    EXPECT_REFUSED(not_found, "tzdata", CellParser({"c", ColumnType::time, "Nowhere/Land"}));
}

}  // namespace
}  // namespace pleat::test
