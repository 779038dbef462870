// The options of a join that read cells of the stored rows: --also and --aggregate.
#pragma once

#include "commands/question.hpp"
#include "output/record_cells.hpp"

namespace pleat::cli {

/// A column of FILE and its counterpart in the table, from COL or COL:STORED.
struct ColumnPair {
    explicit ColumnPair(std::string_view text);

    std::string asked;
    std::string stored;
};

/// FILE's column in each --also, for InputOptions::value_columns.
std::vector<std::string> also_columns(const Arguments& args);
/// The table's columns in --select, --also and --aggregate.
std::vector<std::string> stored_columns_named(const Arguments& args);
std::vector<Also> also_of(const Arguments& args, const InputTable& input, const KeyLine& table,
                          const RecordCells& cells);

/// The columns that --aggregate prints.
class AggregateCells {
public:
    AggregateCells(const Arguments& args, const KeyLine& table, const RecordCells& cells);

    const std::vector<Aggregate>& aggregates() const { return aggregates_; }
    const std::vector<std::string>& names() const { return names_; }
    /// Appends the cells, with commas between them.
    void append(std::string& out, std::span<const Number> values) const;

private:
    std::vector<Aggregate> aggregates_;
    std::vector<std::string> names_;
    std::vector<bool> is_time_;
};

}  // namespace pleat::cli
