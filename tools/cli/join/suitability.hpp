// Slips that would make a join match nothing, or the wrong rows, found before it starts.
#pragma once

#include "arguments.hpp"
#include "engine/ingest/input/input_table.hpp"
#include "output/record_cells.hpp"

namespace pleat::cli {

/// Throws UsageError, naming two options, if they do not go together.
void check_join_usage(const Arguments& args);
/// Fails or warns if the options for FILE's keys and groups do not suit the table.
void check_table_suits(const Arguments& args, const KeyLine& table, const RecordCells& cells);
/// Fails or warns if FILE and the table count the bases of a genome in different ways.
void check_genome_convention(const Arguments& args, const InputTable& input, const KeyLine& table,
                             const RecordCells& cells);

}  // namespace pleat::cli
