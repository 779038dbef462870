// A table's records as cells of CSV: an imported table's rows, or else key and value.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include <pleat/text/schema.hpp>

#include "store/key_line.hpp"

namespace pleat::cli {

class RecordCells {
public:
    explicit RecordCells(const KeyLine& table);

    const std::optional<Schema>& schema() const { return schema_; }
    bool has_header() const { return schema_ && !schema_->header.empty(); }
    /// Whether the columns have only numbers to go by.
    bool is_numbered() const { return schema_ && !has_header(); }
    /// The table's column, from 0, that the user means by a name or a number. Fails if there is
    /// none.
    std::size_t find(std::string_view column) const;
    /// Of all the table's columns, selected or not. Made up if there is no header.
    const std::vector<std::string>& all_names() const { return all_names_; }

    /// From here on gives only the columns in this list, which has commas between them.
    void select(std::string_view columns);
    std::vector<std::string> names() const;
    std::size_t width() const { return selected_.empty() ? all_names_.size() : selected_.size(); }
    /// Appends width() cells, and any more that the row has. Returns where in `out` those start.
    std::size_t append(std::string& out, const AnyRecord& record);

private:
    /// Returns the number of cells, which is at least that of the table's columns.
    std::size_t append_all(std::string& out, const AnyRecord& record) const;

    TableForm form_;
    std::optional<Schema> schema_;
    std::vector<std::string> all_names_;
    std::vector<std::size_t> selected_;
    std::string row_;
    std::vector<std::string_view> cells_;
};

/// The items of an option's list. One that holds a comma is quoted, as in CSV.
std::vector<std::string> items_of(std::string_view list, std::string_view flag);

}  // namespace pleat::cli
