// Slips that would make a join match nothing, or the wrong rows, found before it starts.
#pragma once

#include <pleat/rows.hpp>

#include "engine/ingest/options.hpp"

namespace pleat::ingest {

/// Both fail, or return a warning, which is empty if all is well. `rows` are the table's own.
/// This one checks the options for the file's keys and groups.
std::string check_table_suits(const ImportOptions& file, std::string_view name, const Rows& rows);
/// This one checks that the file and the table count the bases of a genome in the same way.
std::string check_genome_convention(const InputTable& input, bool has_offset, std::string_view name,
                                    const Rows& rows);

}  // namespace pleat::ingest
