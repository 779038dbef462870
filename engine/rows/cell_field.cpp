// Finds one cell of a stored row without splitting the others.
#include <fmt/core.h>

#include <pleat/text/cell_field.hpp>
#include <pleat/text/csv.hpp>
#include <pleat/text/escape.hpp>

namespace pleat {
inline namespace text {
namespace {

/// The place of the first comma or quote from `at` on, or the row's size.
std::size_t next_comma_or_quote(std::string_view row, std::size_t at) {
    for (; at + 8 <= row.size(); at += 8) {
        const Word word(&row[at]);
        if (const std::uint64_t marks = word.equal(',') | word.equal('"'))
            return at + static_cast<std::size_t>(Word::first(marks));
    }
    while (at < row.size() && row[at] != ',' && row[at] != '"') ++at;
    return at;
}

/// Nothing if a quote comes before the cell's end. A row that is too short has an empty cell.
std::optional<std::string_view> unquoted_cell(std::string_view row, std::size_t column) {
    for (std::size_t start = 0;; --column) {
        const std::size_t end = next_comma_or_quote(row, start);
        if (end < row.size() && row[end] == '"') return std::nullopt;
        if (column == 0) return std::string_view(row.data() + start, end - start);
        if (end == row.size()) return std::string_view();
        start = end + 1;
    }
}

[[gnu::noinline]] Number number_in_quoted_row(std::string_view row, std::size_t column,
                                              const KeyFormat& format, std::string_view name) {
    if (!count_cells(row)) {
        throw Error(ErrorCode::invalid_argument,
                    fmt::format("the value {} is not a row of CSV", in_quotes(row)));
    }
    thread_local std::vector<std::string> cells;
    split_cells(row, cells);
    return column < cells.size() ? cell_number(cells[column], format, name) : Number();
}

[[gnu::noinline]] Number any_cell_number(std::string_view cell, const KeyFormat& format,
                                         std::string_view column_name) {
    if (const auto number = format.read(cell)) return *number;
    if (is_missing(cell)) return {};
    throw Error(ErrorCode::invalid_argument,
                fmt::format("the table's column {}: {} {}", in_quotes(column_name), in_quotes(cell),
                            format.explain(cell).reason));
}

}  // namespace

Number cell_number(std::string_view cell, const KeyFormat& format, std::string_view column_name) {
    if (format.type != KeyType::time && format.mark) {
        if (const auto number = parse_number(cell, *format.mark)) return *number;
    }
    return any_cell_number(cell, format, column_name);
}

Field cell_field(std::size_t column, KeyFormat format, std::string column_name) {
    return Field([ column, format = std::move(format),
                   name = std::move(column_name) ](std::string_view row) __attribute__((flatten))
                     ->Number {
                         if (const auto cell = unquoted_cell(row, column))
                             return cell_number(*cell, format, name);
                         return number_in_quoted_row(row, column, format, name);
                     });
}

}  // namespace text
}  // namespace pleat
