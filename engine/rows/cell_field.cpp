// Finds one cell of a stored row without splitting the others.
#include <fmt/core.h>

#include <pleat/text/cell_field.hpp>
#include <pleat/text/csv.hpp>
#include <pleat/text/escape.hpp>

#include "engine/rows/csv_row.hpp"

namespace pleat {
inline namespace text {
namespace {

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
                         if (const auto cell = engine::unquoted_cell(row, column))
                             return cell_number(*cell, format, name);
                         return number_in_quoted_row(row, column, format, name);
                     });
}

}  // namespace text
}  // namespace pleat
