// From a sample and a placement to keys and a layout.
#include "engine/ingest/layout/reading.hpp"

#include <fmt/core.h>

#include <pleat/text/escape.hpp>

#include "engine/ingest/layout/columns.hpp"

namespace pleat::ingest {
namespace {

std::string joined_cells(const SampleRow& row, std::size_t first, std::size_t count) {
    constexpr std::size_t longest_cell = 64;
    std::string text;
    for (std::size_t i = first; i < first + count; ++i) {
        text.append(i > first ? " " : "").append(shortened(row.cell(i), longest_cell));
    }
    return text;
}

/// A number such as -5 or -1234 could be read as an offset too, but is the next cell.
bool is_odd_offset(std::string_view cell) {
    if (cell.ends_with(']')) cell.remove_suffix(1);
    if (!cell.starts_with('+') && !cell.starts_with('-')) return false;
    constexpr int quarter_hour = 15 * 60;
    return cell.size() < 5 || parse_utc_offset(cell).value_or(1) % quarter_hour != 0;
}

std::optional<WrittenTime> time_in_cells(const SampleRow& row, std::size_t first, std::size_t count,
                                         const KeyFormat& format) {
    if (first + count > row.cells.size()) return std::nullopt;
    const std::string text = joined_cells(row, first, count);
    if (!format.time_format.empty()) return read_time_as(text, format.time_format);
    if (text.find(':') == std::string::npos || is_odd_offset(row.cells[first + count - 1]))
        return {};
    const auto time = read_time(text, format.order.value_or(DateOrder::day_first));
    return time ? time : read_time(text, DateOrder::month_first);
}

std::optional<std::size_t> find_joined_time(const SampleRow& row) {
    for (std::size_t i = 0; i < row.cells.size(); ++i) {
        const std::string_view cell = row.cells[i];
        if (!row.typed[i] || cell.find(':') == std::string_view::npos ||
            cell.find_first_of(" \t") > cell.find(':')) {
            continue;
        }
        // Nobody counts the words inside quotes.
        return row.text.find(fmt::format("\"{}", cell)) < row.text.size() ? std::nullopt
                                                                          : std::optional(i);
    }
    return std::nullopt;
}

}  // namespace

Reading::Reading(const Sample& read, const LayoutRequest& asked, bool shifted)
    : sample(read),
      request(asked),
      row_names(shifted),
      table(place_table(read, asked.options.header, shifted)) {
    for (const SampleRow& row : table.data) {
        if (row.comment || (row.is_marked() && row.full_width != sample.full_width() &&
                            !sample.dialect().marks.empty())) {
            continue;
        }
        rows.push_back(&row);
        widest = std::max(widest, row.cells.size());
        narrowest = std::min(narrowest, row.cells.size());
    }
    if (table.header != nullptr && table.names.size() <= table.header->cells.size() + row_names &&
        table.names.size() >= table.header->cells.size()) {
        // Columns at the end that have no name are kept if they have cells.
        const std::size_t cells = table.header->full_width + row_names;
        table.names.resize(std::max(table.names.size(), std::min(cells, widest)));
    }
    const std::size_t width = table.header != nullptr ? table.names.size() : widest;
    key_columns = look_up_key(request.wanted[0], table.names, width);
    find_key_cells();
}

/// In a log, the time that starts at the key's cell may go on: "[31/Jan/2024:13:30:00 +0100]".
void Reading::find_key_cells() {
    constexpr std::size_t most_cells = 7;  // Mon Jan 15 10:00:00 PM UTC 2024.
    constexpr std::size_t rows_tried = 50;
    if (sample.dialect().separator != Dialect::spaces || table.header != nullptr ||
        key_columns.size() != 1 || request.key.type.value_or(KeyType::time) != KeyType::time) {
        return;
    }
    const auto tried = std::span(rows).first(std::min(rows.size(), rows_tried));
    const auto is_time = [&](const SampleRow* row, std::size_t count) {
        return time_in_cells(*row, key_columns[0], count, request.key);
    };
    for (std::size_t count = 1; count <= most_cells; ++count) {
        std::size_t times = 0;
        std::size_t lost = 0;
        bool zoned = false;
        for (const SampleRow* row : tried) {
            const auto time = is_time(row, count);
            times += time ? 1U : 0U;
            lost += !time && is_time(row, key_cells) ? 1U : 0U;
            zoned |= time && time->names_zone;
        }
        if (2 * times <= tried.size() || lost > 0) continue;
        key_cells = count;
        if (zoned || !request.key.time_format.empty()) break;
    }
    while (key_columns.size() < key_cells) key_columns.push_back(key_columns.back() + 1);
}

std::string Reading::key_of(const SampleRow& row) const {
    std::string key;
    for (const std::size_t column : key_columns) {
        key.append(key.empty() ? "" : " ").append(joined_cells(row, column, 1));
    }
    return key;
}

bool Reading::has_short_header() const {
    if (table.header == nullptr || rows.empty()) return false;
    const std::size_t cells = table.header->full_width + 1;
    return widest == cells && table.names.size() < cells + row_names &&
           share([&](const SampleRow& row) { return row.full_width >= cells; }) == 1;
}

bool Reading::is_even() const {
    return share([&](const SampleRow& row) { return row.full_width == sample.full_width(); }) == 1;
}

Layout Reading::layout() const {
    Layout layout;
    layout.dialect = sample.dialect();
    layout.dialect.width = table.header != nullptr ? table.names.size() : widest;
    layout.header = table.names;
    layout.title_rows = table.title_rows;
    layout.row_names = row_names;
    layout.trusts_quotes = request.options.quotes || sample.shows_quoting();
    layout.key_cells = key_cells;
    if (sample.dialect().separator == Dialect::spaces && !rows.empty()) {
        layout.joined_time_column = find_joined_time(*rows[0]);
    }
    layout.marks = MarkEvidence(rows, table.names, key_columns);
    if (table.header == nullptr) {
        if (!table.data.empty()) layout.first_data_line = table.data[0].line;
        return layout;
    }
    layout.header_line = table.header->line;
    layout.header_last_line = table.header->last_line - (table.header->above_rule ? 1 : 0);
    layout.ruled = table.header->above_rule;
    layout.first_data_line = table.header->last_line + 1;
    for (const SampleRow& row : table.under_header) {
        layout.under_header.emplace_back(row.cells.begin(), row.cells.end());
        layout.ruled |= row.above_rule;
        layout.first_data_line = row.last_line + 1;
    }
    // A comment such as "#types" may be as wide as a row, and only the sample knows it for one.
    for (const SampleRow& row : table.data) {
        if (!row.comment || row.line != layout.first_data_line) break;
        ++layout.first_data_line;
    }
    return layout;
}

}  // namespace pleat::ingest
