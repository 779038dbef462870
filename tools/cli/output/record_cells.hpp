// A table's rows as cells of CSV, under the names that are printed for them.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "output/row_printer.hpp"
#include "tables.hpp"

namespace pleat::cli {

class RecordCells {
public:
    /// `select` lists the columns that are printed, with commas between them.
    RecordCells(const AnyTable& table, const std::optional<std::string>& select);

    bool is_plain() const { return encoding_ == RowEncoding::plain; }
    /// Whether its cells are values, which JSON Lines gives as numbers, booleans and null.
    bool has_values() const { return !is_plain() && encoding_ != RowEncoding::text; }
    bool has_header() const { return has_header_; }
    /// Whether the columns have only numbers to go by.
    bool is_numbered() const { return !is_plain() && !has_header_; }
    const std::vector<std::string>& names() const { return names_; }
    std::size_t width() const { return names_.size(); }

    /// One group, with just the columns that are printed.
    Rows rows_of(std::string_view group) const;
    /// Appends width() cells, and any more that the row has. Returns where in `out` those start.
    std::size_t append(std::string& out, const Row& row) const {
        return is_plain() ? append_plain(out, row.record()) : row.append_csv(out);
    }
    /// As a line of its own.
    void print(RowPrinter& printer, const Row& row) const;

private:
    std::size_t append_plain(std::string& out, const AnyRecord& record) const;

    Rows all_;
    RowEncoding encoding_;
    bool has_header_ = false;
    std::vector<std::size_t> selected_;
    std::vector<std::string> names_;
};

/// The items of an option's list. One that holds a comma is quoted, as in CSV.
std::vector<std::string> items_of(std::string_view list, std::string_view flag);

}  // namespace pleat::cli
