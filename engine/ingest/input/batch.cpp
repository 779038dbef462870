// What kind of row each is, its key, and its cells as they are stored.
#include "engine/ingest/input/batch.hpp"

#include <pleat/probes.hpp>
#include <pleat/text/csv.hpp>

#include "engine/ingest/split/line_kinds.hpp"

namespace pleat::ingest {
namespace {

std::size_t cell_limit_of(const RowPlan& plan) {
    std::size_t limit = std::max(RowSplitter::usual_cell_limit, plan.layout.header.size());
    for (const std::size_t column : plan.key_columns) limit = std::max(limit, column + 1);
    for (const std::size_t column : plan.group_columns) limit = std::max(limit, column + 1);
    for (const NumberColumn& number : plan.numbers) limit = std::max(limit, number.column + 1);
    for (const std::size_t column : plan.y_columns) limit = std::max(limit, column + 1);
    return limit;
}

Dialect without_quotes(Dialect dialect) {
    dialect.quotes = false;
    return dialect;
}

}  // namespace

Survey::Survey(const RowPlan& given) : key(given.format) {
    for (const NumberColumn& number : given.numbers) numbers.emplace_back(number.format);
}

void Survey::merge(const Survey& other) {
    key.merge(other.key);
    for (std::size_t i = 0; i < numbers.size(); ++i) numbers[i].merge(other.numbers[i]);
    widest = std::max(widest, other.widest);
    rows += other.rows;
}

BatchParser::BatchParser(const RowPlan& plan, const Pass& pass)
    : plan_(plan),
      pass_(pass),
      splitter_(plan.layout.dialect, cell_limit_of(plan), plan.layout.header),
      unquoted_splitter_(without_quotes(plan.layout.dialect), cell_limit_of(plan)) {}

std::size_t BatchParser::filled_width() const {
    const std::size_t last_filled = row_.further_csv.find_last_not_of(',');
    if (last_filled != std::string::npos)
        return row_.width() - (row_.further_csv.size() - last_filled - 1);
    std::size_t width = row_.cells.size();
    while (width > 0 && row_.cells[width - 1].empty()) --width;
    return width;
}

/// As in files that were joined end to end.
bool BatchParser::repeats_header() const {
    const std::vector<std::string>& header = plan_.layout.header;
    if (header.empty() || plan_.layout.dialect.separator == Dialect::json) return false;
    const std::size_t shift = plan_.layout.row_names ? 1 : 0;
    return std::ranges::equal(Cells(row_.cells).first(std::min(row_.cells.size(), filled_width())),
                              std::span(header).subspan(shift));
}

/// Whether the row, if it has no key, is a comment in one of the styles that data can also have.
bool BatchParser::may_be_comment() const {
    const Dialect& dialect = plan_.layout.dialect;
    const std::string_view first = row_.cell(0);
    if (dialect.marks.empty() || is_missing(first)) return false;
    if (is_one_of(first, {"track", "browser"})) return dialect.separator == Dialect::spaces;
    return dialect.marks.find(first[0]) != std::string::npos ||
           std::ranges::any_of(std::array{"%", "//", "```", "track ", "browser "},
                               [&](const char* mark) { return first.starts_with(mark); });
}

/// A quote that is only text, like that of 5", hides the separators and lines up to the next one.
/// That is suspected if what it hides would make whole rows with keys.
bool BatchParser::has_stray_quote() {
    const Dialect& dialect = plan_.layout.dialect;
    const bool ragged = dialect.separator == Dialect::spaces;
    if (plan_.layout.trusts_quotes || (row_.inner_lines == 0 && row_.width() >= dialect.width)) {
        return false;
    }
    // Programs that write commas or semicolons do quote, and a text may well have one in a line.
    const bool usually_quotes = dialect.separator != '\t' && dialect.separator != '|';
    const bool any_key = plan_.format.type == KeyType::bytes;
    constexpr std::size_t telling = 3;
    if (usually_quotes && (row_.inner_lines == 0 || dialect.width == 1 ||
                           (any_key && dialect.width <= telling && row_.inner_lines < telling))) {
        return false;
    }
    unquoted_splitter_.start({row_.text.data(), row_.text.size() + 1}, 0, true);
    std::uint64_t rows = 0;
    std::uint64_t whole_rows = 0;
    for (SplitRow line; unquoted_splitter_.next(line);) {
        if (line.kind != SplitRow::Kind::cells) continue;
        const std::string_view key = key_text_of(line);
        ++rows;
        whole_rows += (ragged || line.width() == dialect.width) &&
                      (any_key ? !ragged && !key.empty() : plan_.format.read(key).has_value());
    }
    return telling * whole_rows > (telling - 1) * rows && (rows > 1 || row_.inner_lines == 0);
}

inline BatchParser::Kind BatchParser::kind_of_row() {
    switch (row_.kind) {
        case SplitRow::Kind::cells:
            break;
        case SplitRow::Kind::comment:
            if (ends_table(row_.text, false)) return Kind::end_of_table;
            return plan_.layout.dialect.bordered && (is_rule(row_.text) || is_row_count(row_.text))
                       ? Kind::rule
                       : Kind::comment;
        case SplitRow::Kind::empty:
            return Kind::empty;
        case SplitRow::Kind::malformed:
            return Kind::malformed;
        case SplitRow::Kind::broken:
            return Kind::broken;
    }
    const Layout& layout = plan_.layout;
    const bool printed = layout.ruled || !layout.dialect.starts.empty();
    if (printed || row_.width() != layout.dialect.width || row_.text[0] == '(') [[unlikely]] {
        if (layout.genome == GenomeFormat::gff && ends_table(row_.text, true))
            return Kind::end_of_table;
        if (is_rule(row_.text) || is_row_count(row_.text)) return Kind::rule;
        if (row_.text.starts_with("```") && may_be_comment()) return Kind::comment;
    }
    // A list of names may well hold its own title again.
    const std::string_view first = row_.cell(0);
    const bool like_header = !layout.header.empty() && first == layout.header[layout.row_names];
    if (like_header && repeats_header() &&
        (layout.dialect.width > 1 || plan_.format.type != KeyType::bytes)) {
        return Kind::repeated_header;
    }
    return Kind::keyed;
}

inline void BatchParser::survey_row(Survey& survey, std::string_view key) {
    ++survey.rows;
    survey.key.add(key);
    for (std::size_t i = 0; i < plan_.numbers.size(); ++i) {
        const NumberColumn& number = plan_.numbers[i];
        (number.is_part_of_key ? survey.key : survey.numbers[i]).add(row_.cell(number.column));
    }
    if (row_.width() > survey.widest && !may_be_comment()) {
        survey.widest = std::max(survey.widest, filled_width());
    }
}

/// If a cell cannot be read, `key` becomes that cell.
inline BatchParser::Kind BatchParser::read_numbers(Batch& batch, ParsedRow& parsed,
                                                   std::string_view& key) {
    Kind kind = Kind::keyed;
    const bool is_shaped = plan_.genome || plan_.x_angles;
    if (is_shaped) {
        kind = plan_.genome ? read_span(batch, parsed, key) : read_angles(batch, parsed, key);
        if (kind == Kind::unmapped) return plan_.keeps_empty_keys ? Kind::keyless : kind;
    } else if (plan_.format.type == KeyType::bytes) {
        if (key.empty()) kind = Kind::keyless;
    } else if (const auto number = plan_.format.read(key)) {
        parsed.key_digits = number->digits;
        parsed.key_exponent = number->exponent;
    } else {
        kind = is_missing(key) ? Kind::keyless : Kind::bad_number;
    }
    if (kind != Kind::keyed) [[unlikely]] {
        if (may_be_comment()) return Kind::comment;
        if (is_rule(row_.text) || is_row_count(row_.text)) return Kind::rule;
        if (kind == Kind::bad_number || !plan_.keeps_empty_keys) return Kind::bad_number;
    }
    for (std::size_t i = is_shaped ? 1 : 0; i < plan_.numbers.size(); ++i) {
        const NumberColumn& column = plan_.numbers[i];
        const std::string_view cell = row_.cell(column.column);
        if (const auto number = column.format.read(cell)) {
            batch.numbers[batch.numbers.size() - plan_.numbers.size() + i] = *number;
        } else if (!is_missing(cell) || (column.is_part_of_key && !plan_.keeps_empty_keys)) {
            parsed.column = static_cast<std::uint32_t>(i + 1);
            key = cell;
            return Kind::bad_number;
        } else if (column.is_part_of_key) {
            kind = Kind::keyless;
        }
    }
    return kind;
}

inline void BatchParser::keep_cells(Batch& batch, ParsedRow& parsed) {
    const std::size_t width = plan_.layout.dialect.width;
    const bool fits = row_.width() <= width || width > row_.cells.size();
    parsed.table_cells = static_cast<std::uint32_t>(std::min(row_.width(), width));
    if (row_.is_plain_csv && fits) [[likely]] {
        parsed.text = batch.keep(row_.text);
        parsed.table_bytes = parsed.text.size;
    } else {
        // Room for the worst case is taken at once, since growing would copy a long row.
        const std::size_t start = batch.made.size();
        if (row_.text.size() > batch.made.capacity())
            batch.made.reserve(start + 3 * row_.text.size());
        append_cells(batch.made, Cells(row_.cells).first(std::min(row_.cells.size(), width)));
        if (fits) batch.made += row_.further_csv;
        parsed.table_bytes = batch.made_since(start).size;
        const std::size_t filled = fits ? 0 : filled_width();
        for (std::size_t i = width; i < std::min(filled, row_.cells.size()); ++i) {
            batch.made += ',';
            append_cell(batch.made, row_.cells[i]);
        }
        if (!fits)
            batch.made.append(row_.further_csv, 0, row_.further_csv.find_last_not_of(',') + 1);
        parsed.text = batch.made_since(start);
    }
    if (!group_values_.empty()) {
        name_group_by_values(batch, parsed);
    } else if (plan_.group_columns.size() == 1) {
        parsed.group = batch.keep(row_.cell(plan_.group_columns[0]));
    } else if (!plan_.group_columns.empty()) {
        group_cells_.clear();
        for (const std::size_t column : plan_.group_columns)
            group_cells_.push_back(row_.cell(column));
        const std::size_t start = batch.made.size();
        append_group_name(batch.made, group_cells_);
        parsed.group = batch.made_since(start);
    }
}

void BatchParser::parse(Batch& batch) {
    batch.rows.clear();
    batch.numbers.clear();
    batch.made.clear();
    batch.cells.clear();
    batch.cell_columns.clear();
    made_cells_.clear();
    batch.survey = pass_.survey;
    batch.cell_survey = pass_.cell_survey;
    for (splitter_.start(batch.lines.text(), 0, batch.is_last); splitter_.next(row_);) {
        Kind kind = kind_of_row();
        const bool stops = kind == Kind::broken || kind == Kind::end_of_table;
        if (kind == Kind::keyed && row_.quotes_hide && pass_.keeps_rows && has_stray_quote()) {
            kind = Kind::stray_quote;
        }
        std::string_view key = kind == Kind::keyed ? key_text_of(row_) : row_.problem;
        if (kind == Kind::keyed && batch.survey) survey_row(*batch.survey, key);
        if (!pass_.keeps_rows && !stops) continue;

        ParsedRow& parsed = batch.rows.emplace_back();
        // Another core read this memory last. A store that waits for it holds up later loads.
        constexpr std::size_t rows_ahead = 16;
        if (batch.rows.size() + rows_ahead < batch.rows.capacity())
            __builtin_prefetch(&parsed + rows_ahead, 1);
        if (!plan_.numbers.empty()) batch.numbers.resize(batch.rows.size() * plan_.numbers.size());
        if (kind == Kind::keyed) kind = read_numbers(batch, parsed, key);
        if (kind == Kind::keyed && batch.cell_survey) {
            const bool is_wider = row_.width() > batch.cell_survey->width();
            batch.cell_survey->begin_row(row_, is_wider ? filled_width() : 0);
            if (!pass_.cells) batch.cell_survey->add_cells(row_);
        }
        if (kind == Kind::keyed && pass_.cells) kind = read_cells(batch, parsed, key);
        parsed.kind = kind;
        parsed.line = static_cast<std::uint32_t>(row_.line);
        parsed.key_text = batch.keep(key);
        if (kind == Kind::keyed || kind == Kind::keyless) {
            keep_cells(batch, parsed);
        } else {
            parsed.text = batch.keep(row_.text);
        }
        if (stops) break;
    }
    settle_made_cells(batch);
    batch.line_count = splitter_.line();
    batch.unfinished_bytes = splitter_.rest().size();
}

}  // namespace pleat::ingest
