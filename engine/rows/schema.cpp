// A version line, then a "name value" line for each field. Unknown names are passed over.
#include <pleat/text/schema.hpp>

#include <fmt/core.h>

#include <charconv>

#include <pleat/text/csv.hpp>
#include <pleat/text/escape.hpp>

namespace pleat {
inline namespace text {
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

/// Sets a field whose value is a column's number, or the number of columns.
bool set_column(Schema& schema, std::string_view name, std::optional<std::size_t> place) {
    if (!place || *place > most_columns) return false;
    if (name == "columns") schema.width = *place + 1;
    if (name == "key") schema.key_column = *place;
    if (name == "key-part") schema.more_key_columns.push_back(*place);
    if (name == "group") schema.group_columns.push_back(*place);
    if (name == "end") schema.end_column = place;
    if (name == "y") schema.y_column = place;
    if (name == "y-part") schema.more_y_columns.push_back(*place);
    return true;
}

std::size_t last_column_used(const Schema& schema) {
    std::size_t last =
        std::max({schema.key_column, schema.end_column.value_or(0), schema.y_column.value_or(0)});
    for (const std::size_t column : schema.more_key_columns) last = std::max(last, column);
    for (const std::size_t column : schema.group_columns) last = std::max(last, column);
    for (const std::size_t column : schema.more_y_columns) last = std::max(last, column);
    return last;
}

bool set_field(Schema& schema, std::string_view name, const std::string& value) {
    if (is_one_of(name, {"columns", "key", "key-part", "group", "end", "y", "y-part"})) {
        return set_column(schema, name, column_place(value));
    }
    if (name == "header") {
        if (!count_cells(value)) return false;
        split_cells(value, schema.header);
    } else if (name == "unit") {
        schema.unit = unit_named(value);
        schema.serial_days = serial_days_named(value);
        return schema.unit || schema.serial_days;
    } else if (name == "dates") {
        schema.order = date_order_named(value);
        return schema.order.has_value();
    } else if (name == "zone") {
        schema.zone = value;
    } else if (name == "zoned") {
        schema.zoned = value == "yes";
    } else if (name == "decimal") {
        schema.mark = value == "comma" ? DecimalMark::comma : DecimalMark::point;
    } else if (name == "untyped") {
        schema.untyped = value == "yes";
    } else if (name == "genome") {
        schema.genome = value;
    } else if (name == "hours") {
        schema.hours = value == "yes";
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
    if (!schema.group_columns.empty()) schema.group_column = schema.group_columns[0];
    if (!sound || last_column_used(schema) >= schema.width ||
        (!schema.header.empty() && schema.header.size() != schema.width)) {
        throw Error(ErrorCode::damaged,
                    "the table's metadata is malformed; `pleat dump` still shows its records");
    }
    return schema;
}

std::string Schema::encode() const {
    std::string text = fmt::format("pleat-rows 1\ncolumns {}\nkey {}\n", width, key_column + 1);
    const auto add_column = [&](std::string_view name, std::optional<std::size_t> place) {
        if (place) text += fmt::format("{} {}\n", name, *place + 1);
    };
    for (const std::size_t column : more_key_columns) add_column("key-part", column);
    for (const std::size_t column : group_columns) add_column("group", column);
    if (group_columns.empty()) add_column("group", group_column);
    add_column("end", end_column);
    add_column("y", y_column);
    for (const std::size_t column : more_y_columns) add_column("y-part", column);
    if (!header.empty()) text += fmt::format("header {}\n", escaped(csv_of(header)));
    if (unit) text += fmt::format("unit {}\n", name_of(*unit));
    if (serial_days) text += fmt::format("unit {}\n", name_of(*serial_days));
    if (order) text += fmt::format("dates {}\n", name_of(*order));
    if (!time_format.empty()) text += fmt::format("time-format {}\n", escaped(time_format));
    if (!zone.empty()) text += fmt::format("zone {}\n", escaped(zone));
    if (zoned) text += *zoned ? "zoned yes\n" : "zoned no\n";
    if (mark) text += mark == DecimalMark::comma ? "decimal comma\n" : "decimal point\n";
    if (untyped) text += "untyped yes\n";
    if (!genome.empty()) text += fmt::format("genome {}\n", escaped(genome));
    if (hours) text += "hours yes\n";
    return text;
}

}  // namespace text
}  // namespace pleat
