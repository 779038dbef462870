// BED, GFF/GTF, VCF and SAM: how each is known, and which bases one of its rows covers.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include <pleat/text/csv.hpp>

namespace pleat::ingest {

enum class GenomeFormat { bed, gff, vcf, sam };

struct GenomeColumns {
    /// As messages and a table's metadata have it.
    std::string_view name;
    std::size_t chromosome;
    std::size_t start;
    /// The end itself, or the cell that gives the length: REF in VCF, and CIGAR in SAM.
    std::size_t end;
    /// The fewest cells that a whole row has.
    std::size_t width;
    /// The number that the format gives to a chromosome's first base.
    int first_base;
};

const GenomeColumns& columns_of(GenomeFormat format);

/// The format that a file's first line declares, as "##fileformat=VCFv4.2" does.
std::optional<GenomeFormat> genome_format_declared(std::string_view line);
/// By the ending of a file's name, before that of any packing.
std::optional<GenomeFormat> genome_format_of_name(std::string_view file);
/// By the shape of a row. Any name followed by two whole numbers has the shape of BED.
std::optional<GenomeFormat> genome_format_of_row(Cells cells);
/// The same for a line.
std::optional<GenomeFormat> genome_format_of_line(std::string_view line, char separator = '\t');

/// The bases of a row as BED counts them: from 0, and without the end.
struct GenomeSpan {
    enum class Kind { placed, unmapped, bad_start, bad_end };

    Kind kind = Kind::placed;
    std::int64_t start = 0;
    std::int64_t end = 0;
};

/// An empty interval, which is an insertion, covers the base on either side.
GenomeSpan span_of_row(GenomeFormat format, Cells cells);
/// Why the cell of a bad start or a bad end was refused, such as "is not a CIGAR string".
std::string_view why_not_a_span(GenomeFormat format, bool is_end);

}  // namespace pleat::ingest
