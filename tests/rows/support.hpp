// What the tests of rows share.
#pragma once

#include <gtest/gtest.h>

#include <string>
#include <vector>

#include <pleat/pleat.hpp>

#include "tests/support/files.hpp"

namespace pleat {

inline void PrintTo(const CellValue& value, std::ostream* out) {
    std::string text;
    append_text(text, value);
    *out << (value.is_missing() ? "missing" : to_string(value.type())) << ' ' << text;
}

namespace test {

using Lines = std::vector<std::string>;

class RowsTest : public ::testing::Test {
protected:
    /// A copy of the store that release 1.1.0 made.
    Store released() const {
        std::filesystem::copy_file(PLEAT_SOURCE_DIR "/tests/stores/release-1.1.pleat",
                                   dir_ / "old");
        return Store::open(dir_ / "old", {.sync = Sync::none});
    }

    TempDir dir_;
    Store store_ = Store::open(dir_ / "s", {.sync = Sync::none, .seed = 7});
};

inline std::string line_of(const Row& row) {
    std::string line;
    row.append_csv(line);
    return line;
}

template <class Found>
Lines lines_of(const Found& rows) {
    Lines lines;
    for (const Row& row : rows) lines.push_back(line_of(row));
    return lines;
}

/// Each column as name:type, with :role if it has one.
inline std::string columns_of(const pleat::Rows& rows) {
    std::string text;
    for (const ColumnInfo& column : rows.columns()) {
        text += (text.empty() ? "" : " ") + column.name + ":" + std::string(to_string(column.type));
        if (column.role != ColumnRole::none) text += ":" + std::string(to_string(column.role));
    }
    return text;
}

inline Time at(std::string_view text) {
    return Time(std::chrono::nanoseconds(
        static_cast<std::int64_t>(parse_time(text, DateOrder::year_first).value())));
}

template <class Call>
::testing::AssertionResult refuses(ErrorCode code, std::string_view words, Call call) {
    try {
        call();
    } catch (const Error& error) {
        if (error.code() == code && std::string_view(error.what()).find(words) != std::string::npos)
            return ::testing::AssertionSuccess();
        return ::testing::AssertionFailure()
               << static_cast<int>(error.code()) << ": " << error.what();
    }
    return ::testing::AssertionFailure() << "nothing was thrown";
}

}  // namespace test
}  // namespace pleat

#define EXPECT_REFUSED(code, words, ...) \
    EXPECT_TRUE(::pleat::test::refuses(::pleat::ErrorCode::code, words, [&] { __VA_ARGS__; }))
