// Prints a join: each row of FILE beside a match, beside its aggregates, or alone.
#pragma once

#include "join/cell_options.hpp"
#include "join/row_batch.hpp"
#include "output/match_cells.hpp"
#include "output/row_writer.hpp"

namespace pleat::cli {

class JoinPrinter {
public:
    JoinPrinter(const Arguments& args, MatchCells& matches, const AggregateCells& aggregates,
                Output& out)
        : args_(args),
          matches_(matches),
          aggregates_(aggregates),
          rows_(out, args.format.value_or("")) {}

    /// There is a header if a side whose columns are printed has one.
    void print_header(const InputTable& input, bool table_has_header);
    void print(const RowBatch& batch, const Probes& probes, std::span<const Match> matches);

private:
    const Arguments& args_;
    MatchCells& matches_;
    const AggregateCells& aggregates_;
    RowWriter rows_;
};

}  // namespace pleat::cli
