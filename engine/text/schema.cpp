// A version line, then a "name value" line for each field. Unknown names are passed over.
#include <pleat/text/schema.hpp>

#include <fmt/core.h>

#include <charconv>

#include <pleat/text/csv.hpp>
#include <pleat/text/escape.hpp>

namespace pleat::inline text {
namespace {

/// More than any row that `import` accepts can have.
constexpr std::size_t most_columns = std::size_t{16} << 20;

/// The place, from 0, of a column that is written as its number from 1.
std::optional<std::size_t> column_place(std::string_view digits) {
    std::size_t number = 0;
    const auto [end, error] = std::from_chars(digits.begin(), digits.end(), number);
    if (error != std::errc() || end != digits.end() || number == 0) return std::nullopt;
    return number - 1;
}

bool set_field(Schema& schema, std::string_view name, const std::string& value) {
    const auto number = column_place(value);
    if (name == "columns" || name == "key" || name == "group") {
        if (!number || *number > most_columns) return false;
        if (name == "columns") schema.width = *number + 1;
        if (name == "key") schema.key_column = *number;
        if (name == "group") schema.group_column = number;
    } else if (name == "header") {
        if (!count_cells(value)) return false;
        split_cells(value, schema.header);
    } else if (name == "unit") {
        schema.unit = unit_named(value);
        return schema.unit.has_value();
    } else if (name == "dates") {
        schema.order = value == "day-first" ? DateOrder::day_first : DateOrder::month_first;
        return value == "day-first" || value == "month-first";
    } else if (name == "time-format") {
        schema.time_format = value;
    }
    return true;
}

}  // namespace

std::optional<Schema> Schema::decode(std::string_view metadata) {
    if (!take(metadata, "pleat-rows ")) return std::nullopt;
    if (const std::string_view version = take_until(metadata, '\n'); version != "1") {
        throw Error(
            ErrorCode::newer_format,
            fmt::format(
                "the table's rows are in layout {}, and this release reads layout 1; upgrade Pleat",
                in_quotes(version)));
    }
    Schema schema;
    bool sound = true;
    for (std::string value; sound && !metadata.empty();) {
        std::string_view line = take_until(metadata, '\n');
        const std::string_view name = take_until(line, ' ');
        sound = unescape(line, value) && set_field(schema, name, value);
    }
    if (!sound || std::max(schema.key_column, schema.group_column.value_or(0)) >= schema.width ||
        (!schema.header.empty() && schema.header.size() != schema.width)) {
        throw Error(ErrorCode::damaged,
                    "the table's metadata is malformed; `pleat dump` still shows its records");
    }
    return schema;
}

std::string Schema::encode() const {
    std::string text = fmt::format("pleat-rows 1\ncolumns {}\nkey {}\n", width, key_column + 1);
    if (group_column) text += fmt::format("group {}\n", *group_column + 1);
    if (!header.empty()) text += fmt::format("header {}\n", escaped(csv_of(header)));
    if (unit) text += fmt::format("unit {}\n", name_of(*unit));
    if (order) text += order == DateOrder::day_first ? "dates day-first\n" : "dates month-first\n";
    if (!time_format.empty()) text += fmt::format("time-format {}\n", escaped(time_format));
    return text;
}

}  // namespace pleat::inline text
