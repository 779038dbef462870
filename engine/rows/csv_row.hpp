// Finds the cells of a stored row of CSV without copying them.
#pragma once

#include <optional>
#include <string_view>

#include <pleat/text/chars.hpp>

namespace pleat::engine {

/// The place of the first comma or quote from `at` on, or the row's size.
inline std::size_t next_comma_or_quote(std::string_view row, std::size_t at) {
    for (; at + 8 <= row.size(); at += 8) {
        const Word word(&row[at]);
        if (const std::uint64_t marks = word.equal(',') | word.equal('"'))
            return at + static_cast<std::size_t>(Word::first(marks));
    }
    while (at < row.size() && row[at] != ',' && row[at] != '"') ++at;
    return at;
}

/// Nothing if a quote comes before the cell's end. A row that is too short has an empty cell.
inline std::optional<std::string_view> unquoted_cell(std::string_view row, std::size_t column) {
    for (std::size_t start = 0;; --column) {
        const std::size_t end = next_comma_or_quote(row, start);
        if (end < row.size() && row[end] == '"') return std::nullopt;
        if (column == 0) return std::string_view(row.data() + start, end - start);
        if (end == row.size()) return std::string_view();
        start = end + 1;
    }
}

/// Takes the first cell, with any quotes, off a row that count_cells() accepts.
inline std::string_view take_written_cell(std::string_view& row) {
    bool quoted = false;
    std::size_t end = next_comma_or_quote(row, 0);
    for (; end < row.size() && (quoted || row[end] == '"');
         end = next_comma_or_quote(row, end + 1)) {
        if (row[end] == '"') quoted = !quoted;
    }
    const std::string_view cell = row.substr(0, end);
    row.remove_prefix(std::min(row.size(), end + 1));
    return cell;
}

}  // namespace pleat::engine
