// Prints a join: each row of FILE beside a match, beside its aggregates, or alone.
#pragma once

#include <pleat/ingest_join.hpp>

#include "output/match_cells.hpp"
#include "output/row_printer.hpp"

namespace pleat::cli {

class JoinPrinter {
public:
    /// Prints the header, if a side whose columns are printed has one.
    JoinPrinter(const Arguments& args, const FileJoin& join, RowMatcher& matcher,
                RecordCells& cells, const Question& question, Output& out);

    void print(const JoinedRows& batch, std::span<const Match> matches);

private:
    void append_aggregates(std::string& out, std::span<const Number> values) const;

    const Arguments& args_;
    const std::vector<ColumnInfo>& aggregates_;
    std::size_t file_width_;
    RowMatcher& matcher_;
    RecordCells& cells_;
    MatchCells matches_;
    RowPrinter rows_;
};

}  // namespace pleat::cli
