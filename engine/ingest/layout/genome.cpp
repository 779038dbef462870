// Where the formats' own documents leave room, the spans are those of bedtools.
#include "engine/ingest/layout/genome.hpp"

#include <array>
#include <charconv>
#include <vector>

#include <pleat/text/chars.hpp>
#include <pleat/text/number.hpp>

#include "engine/ingest/split/line_kinds.hpp"

namespace pleat::ingest {
namespace {

constexpr auto genome_columns = std::to_array<GenomeColumns>({{"BED", 0, 1, 2, 3, 0},
                                                              {"GFF", 0, 3, 4, 8, 1},
                                                              {"VCF", 0, 1, 3, 8, 1},
                                                              {"SAM", 2, 3, 5, 11, 1}});
/// Far beyond any chromosome, and small enough for sums not to overflow.
constexpr std::int64_t last_position = std::int64_t{1} << 60;

std::string_view cell_at(Cells cells, std::size_t column) {
    return column < cells.size() ? cells[column] : std::string_view();
}

bool has_only(std::string_view cell, std::string_view bytes) {
    return !cell.empty() && cell.find_first_not_of(bytes) == std::string_view::npos;
}

/// R writes 100000 as 1e+05, and pandas may write 100000.0. But 1.000 could be a thousand.
std::optional<std::int64_t> position_in(std::string_view cell) {
    std::int64_t position = 0;
    const auto [end, error] = std::from_chars(cell.begin(), cell.end(), position);
    if (error != std::errc() || position < 0 || position > last_position) return std::nullopt;
    if (end == cell.end()) return position;
    if (!has_only(cell, "0123456789.eE+") || cell.ends_with(".000")) return std::nullopt;
    const auto number = parse_number(cell, DecimalMark::point);
    if (!number || !number->is_whole() || number->floor() > last_position) return std::nullopt;
    return static_cast<std::int64_t>(number->floor());
}

/// The bases of the reference that an alignment takes up. One that takes none counts as one base.
std::optional<std::int64_t> length_of_cigar(std::string_view cigar) {
    if (cigar == "*") return 1;
    if (cigar.empty()) return std::nullopt;
    std::int64_t length = 0;
    while (!cigar.empty()) {
        const std::size_t digits = cigar.find_first_not_of("0123456789");
        const auto count = position_in(cigar.substr(0, digits));
        if (!count || digits == std::string_view::npos) return std::nullopt;
        const std::string_view operation = cigar.substr(digits, 1);
        if (!has_only(operation, "MDN=XISHP")) return std::nullopt;
        if (has_only(operation, "MDN=X")) length += *count;
        if (length > last_position) return std::nullopt;
        cigar.remove_prefix(digits + 1);
    }
    return std::max<std::int64_t>(length, 1);
}

/// A variant such as <DEL> spells out only its first base, and has its extent in INFO.
std::optional<std::int64_t> length_of_variant(Cells cells, std::int64_t position) {
    const std::string_view reference = cell_at(cells, 3);
    const std::string_view alternative = cell_at(cells, 4);
    if (reference.empty()) return std::nullopt;
    if (alternative.starts_with("<INS")) return 0;
    const bool symbolic = alternative.starts_with('<');
    for (std::string_view info = symbolic ? cell_at(cells, 7) : ""; !info.empty();) {
        std::string_view field = take_until(info, ';');
        std::int64_t length = 0;
        if (take(field, "END=")) {
            length = position_in(field).value_or(0) - position + 1;
        } else if (take(field, "SVLEN=")) {
            if (field == "0") return 0;
            while (!field.empty()) {
                take(field, "-");
                length = std::max(length, position_in(take_until(field, ',')).value_or(0));
            }
        }
        if (length > 0) return length;
    }
    return static_cast<std::int64_t>(reference.size());
}

bool is_unmapped_read(Cells cells) {
    constexpr std::int64_t unmapped_flag = 4;
    return (position_in(cell_at(cells, 1)).value_or(0) & unmapped_flag) != 0 ||
           cell_at(cells, 2) == "*" || cell_at(cells, 3) == "0";
}

}  // namespace

const GenomeColumns& columns_of(GenomeFormat format) {
    return genome_columns[static_cast<std::size_t>(format)];
}

std::optional<GenomeFormat> genome_format_declared(std::string_view line) {
    if (line.starts_with("##fileformat=VCF")) return GenomeFormat::vcf;
    if (line.starts_with("##gff-version")) return GenomeFormat::gff;
    return is_alignment_header(line) ? std::optional(GenomeFormat::sam) : std::nullopt;
}

std::optional<GenomeFormat> genome_format_of_name(std::string_view file) {
    for (std::size_t dot = 0; (dot = file.rfind('.')) != std::string_view::npos;) {
        const std::string_view ending = file.substr(dot + 1);
        if (is_one_of(ending, {"bed", "bedgraph", "bdg", "narrowpeak", "broadpeak", "gappedpeak"}))
            return GenomeFormat::bed;
        if (is_one_of(ending, {"gff", "gff2", "gff3", "gtf"})) return GenomeFormat::gff;
        if (is_one_of(ending, {"vcf", "gvcf"})) return GenomeFormat::vcf;
        if (same_ascii(ending, "sam")) return GenomeFormat::sam;
        if (!is_one_of(ending, {"gz", "bgz", "zst", "xz", "bz2", "zip"})) break;
        file = file.substr(0, dot);
    }
    return std::nullopt;
}

std::optional<GenomeFormat> genome_format_of_row(Cells cells) {
    using enum GenomeFormat;
    const auto is_whole = [&](std::size_t i) { return position_in(cell_at(cells, i)).has_value(); };
    const auto is_wide = [&](GenomeFormat format) {
        return cells.size() >= columns_of(format).width;
    };
    if (is_wide(sam) && is_whole(1) && is_whole(3) && is_whole(4) && length_of_cigar(cells[5]))
        return sam;
    if (is_wide(gff) && !is_whole(2) && is_whole(3) && is_whole(4) && has_only(cells[6], "+-.?") &&
        has_only(cells[7], ".012")) {
        return gff;
    }
    // A variant's ID may be a number, and a BED row's name may be a base; but then a score follows.
    if (is_wide(vcf) && is_whole(1) && has_only(cells[3], "ACGTNacgtn") && !is_whole(4) &&
        (!is_whole(2) || (!has_only(cells[5], "+-") && cells[7].find('=') < cells[7].size()))) {
        return vcf;
    }
    return is_whole(1) && is_whole(2) ? std::optional(bed) : std::nullopt;
}

std::optional<GenomeFormat> genome_format_of_line(std::string_view line, char separator) {
    std::vector<std::string_view> cells;
    while (!line.empty() && cells.size() < columns_of(GenomeFormat::sam).width) {
        std::string_view cell = trim(take_until(line, separator));
        if (cell.size() > 1 && cell.ends_with('"') && take(cell, "\"")) cell.remove_suffix(1);
        if (!cell.empty() || separator != ' ') cells.push_back(cell);
    }
    return genome_format_of_row(cells);
}

GenomeSpan span_of_row(GenomeFormat format, Cells cells) {
    using enum GenomeSpan::Kind;
    const GenomeColumns& columns = columns_of(format);
    if (format == GenomeFormat::sam && is_unmapped_read(cells)) return {unmapped};
    const auto position = position_in(cell_at(cells, columns.start));
    if (!position) return {bad_start};
    const std::int64_t start = *position - columns.first_base;
    const std::string_view last = cell_at(cells, columns.end);
    std::optional<std::int64_t> end;
    if (format == GenomeFormat::vcf || format == GenomeFormat::sam) {
        const auto length = format == GenomeFormat::vcf ? length_of_variant(cells, *position)
                                                        : length_of_cigar(last);
        if (length) end = start + *length;
    } else {
        end = position_in(last);
    }
    if (!end || *end < start) return {bad_end};
    if (*end == start) return {placed, std::max<std::int64_t>(start - 1, 0), start + 1};
    return {placed, start, *end};
}

std::string_view why_not_a_span(GenomeFormat format, bool is_end) {
    if (!is_end) return "is not a position";
    if (format == GenomeFormat::vcf) return "has no bases";
    return format == GenomeFormat::sam ? "is not a CIGAR string"
                                       : "is not a position at or after the start";
}

}  // namespace pleat::ingest
