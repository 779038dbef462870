// The views of dump that show how one table lies: --zones and --map.
#pragma once

#include "arguments.hpp"
#include "dump/writer.hpp"

namespace pleat::cli {

/// A row for each zone of a table of keys, each class of lengths of one of intervals, or each band
/// of one of points.
void print_zones(const Arguments& args, const Snapshot& snapshot, const DumpedTable& chosen,
                 Output& out);
void save_map(const Arguments& args, const Snapshot& snapshot, const std::string& table,
              Output& out);

}  // namespace pleat::cli
