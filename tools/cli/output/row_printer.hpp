// Prints rows in the format that the user chose.
#pragma once

#include <string>
#include <vector>

#include <pleat/row.hpp>

#include "output/output.hpp"

namespace pleat::cli {

/// A row is built as CSV right in the output buffer, and rewritten only for another format.
class RowPrinter {
public:
    /// `format` is csv, tsv, jsonl or spreadsheet; csv if empty.
    RowPrinter(Output& out, std::string_view format);

    /// JSON Lines takes the names for its fields; the other formats print them, if `shown`.
    void header(const std::vector<std::string>& names, bool shown);
    /// For JSON Lines. A cell of any type but text is null if it is empty.
    enum class Type { text, number, time };
    void set_type(std::size_t column, Type type);

    std::string& begin_row() {
        start_ = out_.text().size();
        return out_.text();
    }
    /// For JSON Lines: the cells of the present line from `first` on are the values of this row.
    void take_values(std::size_t first, const Row& row) {
        if (format_ != Format::jsonl) return;
        first_value_ = first;
        row.cells(values_);
    }
    void end_row() {
        if (format_ != Format::csv || out_.text().size() == start_) rewrite();
        out_.text() += '\n';
        out_.settle();
    }
    void row(const std::vector<std::string>& cells);

private:
    enum class Format { csv, tsv, jsonl, spreadsheet };

    void rewrite();
    void append_json();

    Output& out_;
    Format format_;
    std::size_t start_ = 0;
    std::vector<std::string> cells_;
    std::vector<std::string> json_names_;
    std::vector<Type> types_;
    std::size_t first_value_ = 0;
    std::vector<CellValue> values_;
};

/// "column1", "column2" and so on, from `first` + 1.
std::vector<std::string> numbered_names(std::size_t first, std::size_t count);

}  // namespace pleat::cli
