// The command line, as text. Each command reads the parts that it takes.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "output/output.hpp"

namespace pleat::cli {

struct Arguments {
    using Text = std::optional<std::string>;
    /// The values of an option that may be repeated.
    using List = std::vector<std::string>;

    void (*run)(const Arguments&, Output&) = nullptr;

    Text store, file, key, high, value;
    Text table, timeout, sync, threads;
    Text type, unit, time_format, decimal, zone, clock_change;
    Text key_column, end_column, x_column, y_column, table_key_column;
    Text separator, encoding, skip_lines;
    Text delta, before, after, min_delta, direction, within, k, offset;
    Text aggregate, select, suffix, format, page, map, from;
    List files, columns, group_columns, group_parts, also;
    /// The one name that all of group_parts make.
    Text group;

    bool cost = false;
    bool append = false, replace = false, dry_run = false, typed = false, new_columns = false;
    bool day_first = false, month_first = false, year_first = false;
    bool half_open = false, sphere = false, genome = false, hours = false, degrees = false;
    bool header = false, no_header = false, row_names = false, no_row_names = false;
    bool quotes = false, no_quotes = false, no_comments = false;
    bool skip_bad_rows = false;
    bool count = false, reverse = false, no_exact = false, inner = false, raw = false;
    bool ties = false, one_to_one = false, unmatched = false, distance = false;
    bool zones = false, salvage = false, json = false;

    std::string table_name() const { return table.value_or("main"); }
    std::string group_name() const { return group.value_or(""); }
};

/// Nothing if help or the version was asked for, and has been written. Throws UsageError.
std::optional<Arguments> parse_arguments(std::span<const std::string> words, Output& out);

/// The value of an option that counts something.
std::uint64_t parse_count(std::string_view text, std::string_view flag);

}  // namespace pleat::cli
