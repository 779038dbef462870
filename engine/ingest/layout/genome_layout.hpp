// The layout of a genome file follows from its format, and so is not inferred.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include <pleat/text/schema.hpp>

#include "engine/ingest/layout/head.hpp"
#include "engine/ingest/layout/layout.hpp"

namespace pleat::ingest {

/// By the file's content, or else by its name. The shape of BED alone is too common to count,
/// unless the request says that this is a genome file.
std::optional<GenomeFormat> find_genome_format(const Head& head, const LayoutRequest& request);
/// Fails if the file has rows, and they are in none of the formats.
Layout genome_layout(const Head& head, const LayoutRequest& request);

/// The format whose way of counting bases a table's keys follow, to judge by one of its rows.
std::optional<GenomeFormat> convention_of_table(const Schema& schema, std::string_view row);
/// Whether this column of such a file holds its start or its end.
bool is_position_column(GenomeFormat format, std::size_t column);

}  // namespace pleat::ingest
