// Lines that formats and programs put round a table. A new kind of them is a line in one of these.
#pragma once

#include <string_view>

namespace pleat::ingest {

/// Such as "|---|---|", "+====+" and "---- ----".
bool is_rule(std::string_view line);
/// The same, or a shorter one that only its place under a header marks: "|-|:-:|", "--,----".
bool is_rule_under_header(std::string_view line);
/// What a database client or a data frame prints at the end, such as "(3 rows)".
bool is_row_count(std::string_view line);
/// Such as "track name=genes" and "browser hide all", in a BED file.
bool is_browser_setting(std::string_view line);
/// Such as "@SQ", in a SAM file.
bool is_alignment_header(std::string_view line);
/// The first line of a format that has no quoting, such as SAM, VCF or GFF.
bool opens_unquoted_format(std::string_view line);
/// Such as "-END HEADER-" and "[Data]": all up to here is a preamble.
bool ends_preamble(std::string_view line);
/// "##FASTA", or in GFF the ">" of a first sequence: all from here on is not the table.
bool ends_table(std::string_view line, bool is_gff);

/// A word that stands before a header's names, as in "#Fields: date time".
bool is_header_label(std::string_view word);
/// Whether a line's mark is followed by such a word or by "Word:", as no row of data is.
bool starts_with_label(std::string_view marked_line);
/// A unit, type or format, as in a row under a header: "m/s", "[kg]", "<dbl>", "15s".
bool is_unit(std::string_view cell);

}  // namespace pleat::ingest
