// Infers from a file's start how it is laid out: its separator, its header and its first row.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include <pleat/text/key_format.hpp>

#include "engine/ingest/bytes/stream.hpp"
#include "engine/ingest/layout/decimal_mark.hpp"
#include "engine/ingest/layout/genome.hpp"
#include "engine/ingest/split/dialect.hpp"

namespace pleat::ingest {

/// What the user settled, so that it is not inferred.
struct LayoutOptions {
    std::optional<char> separator{};
    std::optional<bool> header{};
    std::uint64_t skip_lines = 0;
    std::optional<bool> quotes{};
    bool comments = true;
    /// Whether a header that is one name short leaves out the first column, rather than the last.
    std::optional<bool> row_names{};
};

struct Layout {
    Dialect dialect;
    /// Empty if there is none.
    std::vector<std::string> header;
    /// The cells of the rows of units and types under it.
    std::vector<std::vector<std::string>> under_header;
    /// The lines that the names come from; 0 if none.
    std::uint64_t header_line = 0;
    std::uint64_t header_last_line = 0;
    std::uint64_t first_data_line = 1;
    /// Rows above the table that are not comments.
    std::size_t title_rows = 0;
    /// The header has no name for the first column.
    bool row_names = false;
    /// A rule stands under the header, so that there may be others, and a count of rows.
    bool ruled = false;
    /// Quotes are known to enclose cells, even ones that look like whole rows.
    bool trusts_quotes = false;
    /// How many cells the key's time takes, where spaces cut it and there are no names.
    std::size_t key_cells = 1;
    /// What the columns other than the key say of the decimal mark.
    MarkEvidence marks;
    /// A line above the table that speaks of a time zone.
    std::string note_on_zone;
    /// The first column, if any, in which a date and a time count as one though spaces part cells.
    std::optional<std::size_t> joined_time_column;
    /// Set if the file is in one of these formats, whether or not it is read as such.
    std::optional<GenomeFormat> genome;
};

/// What is known before the file is read.
struct LayoutRequest {
    std::string file;
    LayoutOptions options;
    /// The columns that the user named, the key first.
    std::vector<std::string> wanted;
    KeyFormat key;
    /// The file is to be read as BED, GFF, VCF or SAM.
    bool genome = false;
    /// Its coordinates may be sexagesimal.
    bool sphere = false;
};

/// Reads as much of `text` as it needs. The width is 0 if there is nothing but comments. Fails,
/// naming the option that settles it, if two layouts fit and give different keys.
Layout infer_layout(Stream& text, const LayoutRequest& request);

}  // namespace pleat::ingest
