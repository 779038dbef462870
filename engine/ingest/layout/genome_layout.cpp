// Finds a genome file's format and its first row.
#include "engine/ingest/layout/genome_layout.hpp"

#include <pleat/text/escape.hpp>

#include "engine/ingest/failure.hpp"
#include "engine/ingest/split/line_kinds.hpp"
#include "engine/ingest/split/row_splitter.hpp"

namespace pleat::ingest {
namespace {

/// Rows of a genome file seldom have anything above them but a header and a browser's settings.
constexpr std::size_t most_lines_above_rows = 20;

struct FirstRow {
    std::size_t place = 0;  ///< Among the head's plain lines.
    GenomeFormat format{};
    char separator = '\t';
};

std::optional<FirstRow> find_genome_row(const Head& head, const LayoutOptions& options) {
    const auto& lines = head.plain_lines();
    for (std::size_t i = 0; i < std::min(lines.size(), most_lines_above_rows); ++i) {
        const std::string_view line = lines[i].text;
        // Tabs are the rule, but the file may have been through a spreadsheet or an editor.
        const std::string usual = line.find('\t') < line.size() ? "\t" : " ,;";
        for (const char separator : options.separator ? std::string{*options.separator} : usual) {
            const auto format = genome_format_of_line(line, separator);
            if (format) return FirstRow{i, *format, separator};
        }
    }
    return std::nullopt;
}

/// A line above the rows that has too few cells to be a header, and no position.
bool is_title_line(std::string_view line, char separator) {
    std::size_t filled = 0;
    while (!line.empty()) {
        const std::string_view cell = trim(take_until(line, separator));
        if (cell.empty()) continue;
        if (++filled > 2 || std::ranges::all_of(cell, is_digit)) return false;
    }
    return true;
}

/// Such as "chrom start end", right above the rows.
std::vector<std::string> header_in(const Head& head, const Head::Line& line, const Dialect& dialect,
                                   std::optional<bool> has_header) {
    RowSplitter splitter(dialect);
    splitter.start(head.text_from(line), line.number, true);
    SplitRow row;
    if (has_header == false || !splitter.next(row)) return {};
    const auto is_name = [](std::string_view cell) { return cell.empty() || !is_digit(cell[0]); };
    if (!has_header && (row.cells.size() < 3 || !std::ranges::all_of(row.cells, is_name)))
        return {};
    return {row.cells.begin(), row.cells.end()};
}

}  // namespace

std::optional<GenomeFormat> find_genome_format(const Head& head, const LayoutRequest& request) {
    if (head.declared_format()) return head.declared_format();
    const auto named = genome_format_of_name(request.file);
    const auto row = find_genome_row(head, request.options);
    if (!row) return named;
    // A row with the shape of BED may also be one of VCF, and the other way round.
    const auto is_alike = [](std::optional<GenomeFormat> format) {
        return format == GenomeFormat::bed || format == GenomeFormat::vcf;
    };
    const std::string_view line = head.plain_lines()[row->place].text;
    if (named == GenomeFormat::bed && row->format == GenomeFormat::vcf) {
        std::string_view rest = line;
        take_until(rest, row->separator);
        take_until(rest, row->separator);
        return !rest.empty() && is_digit(rest[0]) ? named : row->format;
    }
    if (is_alike(named) && is_alike(row->format)) return named;
    if (row->format != GenomeFormat::bed || request.genome) return row->format;
    const bool plain = row->place == 0 && row->separator == '\t';
    return plain && line.starts_with("chr") ? std::optional(row->format) : std::nullopt;
}

Layout genome_layout(const Head& head, const LayoutRequest& request) {
    const LayoutOptions& options = request.options;
    const auto& lines = head.plain_lines();
    auto first = std::ranges::find_if_not(lines, is_browser_setting, &Head::Line::text);
    Layout layout;
    layout.genome = find_genome_format(head, request);
    if (!layout.genome && first != lines.end()) {
        fail(
            "{}:{}: {} is no row of BED, GFF, GTF, VCF or SAM; name the file's columns in place of "
            "--genome",
            request.file, first->number, in_quotes(first->text));
    }
    const bool has_rows_or_format = layout.genome.has_value();
    layout.genome = layout.genome.value_or(GenomeFormat::bed);
    const auto row = find_genome_row(head, options);
    const char separator = row ? row->separator : options.separator.value_or('\t');
    // The formats have no quoting, but R and spreadsheets add it.
    const bool quoted =
        row && (lines[row->place].text.starts_with('"') || separator == ',' || separator == ';');
    while (row && first < lines.begin() + static_cast<std::ptrdiff_t>(row->place) &&
           (is_browser_setting(first->text) || is_title_line(first->text, separator))) {
        ++first;
    }
    layout.dialect = {.separator = separator,
                      .quotes = options.quotes.value_or(quoted),
                      .marks = layout.genome == GenomeFormat::sam ? "#@" : "#",
                      .width = has_rows_or_format ? columns_of(*layout.genome).width : 0,
                      .marks_only_comments = true};
    layout.trusts_quotes = true;
    if (first == lines.end()) return layout;
    layout.first_data_line = first->number;
    layout.header = header_in(head, *first, layout.dialect, options.header);
    if (layout.header.empty()) return layout;
    layout.header_line = layout.header_last_line = layout.first_data_line++;
    layout.header.resize(std::max(layout.header.size(), layout.dialect.width));
    layout.dialect.width = layout.header.size();
    return layout;
}

std::optional<GenomeFormat> convention_of_table(const Schema& schema, std::string_view row) {
    if (!schema.genome.empty()) return GenomeFormat::bed;
    if (!count_cells(row)) return std::nullopt;
    std::vector<std::string> cells;
    split_cells(row, cells);
    const auto format =
        genome_format_of_row(std::vector<std::string_view>(cells.begin(), cells.end()));
    if (!format || !is_position_column(*format, schema.key_column)) return std::nullopt;
    // A table with names of its own for the columns may count in either way.
    const bool has_own_names = schema.header.size() > 1 && schema.header[1] != "chromStart";
    return format == GenomeFormat::bed && has_own_names ? std::nullopt : format;
}

bool is_position_column(GenomeFormat format, std::size_t column) {
    return column == columns_of(format).start || column == columns_of(format).end;
}

}  // namespace pleat::ingest
