// Splitting the head, with the comments that may be a header.
#include "engine/ingest/layout/sample.hpp"

#include <map>
#include <ranges>

#include <pleat/text/number.hpp>
#include <pleat/text/time.hpp>

#include "engine/ingest/input/angles.hpp"
#include "engine/ingest/layout/columns.hpp"
#include "engine/ingest/split/line_kinds.hpp"
#include "engine/ingest/split/row_splitter.hpp"

namespace pleat::ingest {
namespace {

constexpr std::size_t sample_rows = 1000;
/// A header that is a comment is among the last few of them.
constexpr std::size_t comments_kept = 6;

/// On a tie the greater, since titles are narrow.
std::size_t most_common(const std::map<std::size_t, std::size_t>& counts) {
    const auto backward = counts | std::views::reverse;
    const auto top = std::ranges::max_element(backward, {}, [](auto pair) { return pair.second; });
    return counts.empty() ? 0 : top->first;
}

}  // namespace

bool is_number_or_time(std::string_view cell) {
    constexpr std::size_t longest = 400;  // A double that is written out in full.
    return cell.size() <= longest &&
           (parse_number(cell, DecimalMark::point) || parse_number(cell, DecimalMark::comma) ||
            read_time(cell, DateOrder::day_first) || read_time(cell, DateOrder::month_first) ||
            read_time(cell, DateOrder::year_first));
}

bool SampleRow::has_typed_cell() const {
    return std::ranges::find(typed, true) != typed.end();
}

std::size_t SampleRow::filled_cells() const {
    return cells.size() -
           static_cast<std::size_t>(std::ranges::count_if(cells, &std::string_view::empty));
}

Sample::Sample(const Head& head, const Dialect& dialect, const std::vector<std::string>& wanted,
               std::size_t cell_limit)
    : dialect_(dialect), wanted_(wanted), cell_limit_(cell_limit) {
    if (!head.plain_lines().empty()) read_rows(head, head.plain_lines()[0]);
    find_widths();
    // How a comment is best split depends on the table's width.
    for (SampleRow& row : rows_) {
        if (row.comment) row = split_comment({row.line, row.text});
    }
    std::erase_if(rows_, [](const SampleRow& row) { return row.comment && row.cells.empty(); });
    add_preamble(head);
    find_widths();
    find_typed_columns();
}

SampleRow Sample::keep(const SplitRow& row) {
    SampleRow kept{.line = row.line, .last_line = row.line + row.inner_lines, .text = row.text};
    kept.cells = row.cells;
    kept.full_width = row.width();
    cut_ |= row.further_cells > 0;
    while (!kept.cells.empty() && kept.cells.back().empty()) kept.cells.pop_back();
    const std::less<> before;
    for (std::string_view& cell : kept.cells) {
        if (before(cell.data(), row.text.data()) || before(&row.text.back(), cell.data())) {
            cell = texts_.emplace_back(cell).text().substr(0, cell.size());
        }
        kept.typed.push_back(is_number_or_time(cell) || (dialect_.has_angles && is_angle(cell)));
    }
    return kept;
}

void Sample::read_rows(const Head& head, const Head::Line& first) {
    RowSplitter splitter(dialect_, cell_limit_);
    splitter.start(head.text_from(first), first.number, head.is_whole_file());
    const bool comments = !dialect_.marks.empty();
    std::size_t comments_in_a_row = 0;
    for (SplitRow row; rows_.size() < sample_rows && splitter.next(row);) {
        if (comments && ends_table(row.text, head.is_gff())) break;
        const bool adjoins = !rows_.empty() && rows_.back().last_line + 1 == row.line;
        if (adjoins && is_rule_under_header(row.text) &&
            (is_rule(row.text) || !rows_.back().has_typed_cell())) {
            rows_.back().above_rule = true;
            rows_.back().last_line = row.line;
        } else if (row.kind == SplitRow::Kind::broken) {
            // The line still speaks for this dialect, or one that hides the fault would win.
            open_quote_ = true;
            Dialect unquoted = dialect_;
            unquoted.quotes = false;
            if (row.text.size() > max_row_bytes) break;
            rows_.push_back(split_line(row.text, unquoted));
            rows_.back().line = rows_.back().last_line = row.line;
        } else if (row.kind == SplitRow::Kind::comment && !dialect_.bordered) {
            if (++comments_in_a_row > comments_kept) rows_.erase(rows_.end() - comments_kept);
            rows_.push_back(
                {.line = row.line, .last_line = row.line, .text = trim(row.text), .comment = true});
        } else if (row.kind == SplitRow::Kind::cells && row.text != "\"\"" && !is_rule(row.text) &&
                   !is_row_count(row.text) &&
                   !(comments && (is_browser_setting(row.text) || row.text.starts_with("```")))) {
            if (row.inner_lines == 0 && (row.doubles_quote || row.quotes_hide)) {
                quoted_widths_.push_back(row.width());
            }
            rows_.push_back(keep(row));
            comments_in_a_row = 0;
        }
    }
}

/// It has no cells if the line is blank, or if its quotes do not close.
SampleRow Sample::split_line(std::string_view line, Dialect dialect) {
    dialect.marks.clear();
    RowSplitter splitter(std::move(dialect), cell_limit_);
    splitter.start(texts_.emplace_back(line).text(), 1, true);
    SplitRow row;
    return splitter.next(row) && row.kind == SplitRow::Kind::cells ? keep(row) : SampleRow{};
}

SampleRow Sample::split_comment(const Head::Line& line) {
    const std::string marks = {line.text[0], '!'};
    const std::string_view text =
        line.text.substr(std::min(line.text.find_first_not_of(marks), line.text.size()));
    std::string_view names = trim(text);
    const std::string_view label = names.substr(0, names.find_first_of(" \t,;|"));
    names.remove_prefix(std::min(label.size() + 1, names.size()));
    const bool labelled = is_header_label(label);

    // The names may follow a label, and may be set apart in another way than the cells are. Unless
    // the label is a known one, only the user's names can show that.
    Dialect dialect = dialect_;
    dialect.starts.clear();
    SampleRow best = is_rule(text) ? SampleRow{} : split_line(text, dialect);
    const bool fits = best.full_width == full_width_ && !label.ends_with(':');
    const bool has_label = labelled || label.ends_with(':');
    for (const char separator : {dialect_.separator, Dialect::spaces, ','}) {
        if (fits || rows_.empty() || (!has_label && full_width_ < 2)) break;
        dialect.separator = separator;
        SampleRow other = split_line(has_label ? names : text, dialect);
        if (other.full_width != full_width_ || !(labelled || has_wanted_names(other))) continue;
        best = std::move(other);
        best.labelled = labelled;
        break;
    }
    best.line = best.last_line = line.number;
    best.comment = true;
    return best;
}

/// A line such as "#ff0000,7" is a row if it is as wide as the table; the others are comments.
void Sample::add_preamble(const Head& head) {
    const std::vector<Head::Line>& lines = head.preamble();
    std::vector<SampleRow> above;
    for (std::size_t i = 0; i < lines.size() && above.size() < sample_rows; ++i) {
        const std::string_view text = lines[i].text;
        if (text.size() > 1 && text[0] == '#' && text[1] != ' ' && text[1] != '#') {
            SampleRow row = split_line(text, dialect_);

            const bool is_row = row.full_width > 1 && !starts_with_label(text) &&
                                (rows_.empty() || row.full_width == full_width_ ||
                                 (row.cells.size() == width_ && width_ > 1));
            if (is_row) {
                row.line = row.last_line = lines[i].number;
                above.push_back(std::move(row));
                continue;
            }
            texts_.pop_back();
        }
        // No format that marks its lines with @ lists its columns in one of them.
        if (i + comments_kept < lines.size() || text[0] == '@') continue;
        if (SampleRow row = split_comment(lines[i]); !row.cells.empty()) above.push_back(row);
    }
    rows_.insert(rows_.begin(), above.begin(), above.end());
}

/// A preamble with no marks may be longer than the table, and must not set the table's shape.
std::size_t Sample::likely_start() const {
    for (std::size_t i = 0; i + 1 < rows_.size(); ++i) {
        const SampleRow& row = rows_[i];
        if (!row.comment && row.full_width > 1 && row.full_width == rows_.back().full_width &&
            !row.has_typed_cell() && has_wanted_names(row)) {
            return i;
        }
    }
    return 0;
}

void Sample::find_widths() {
    std::map<std::size_t, std::size_t> widths;
    std::map<std::size_t, std::size_t> full_widths;
    for (const SampleRow& row : std::span(rows_).subspan(likely_start())) {
        if (row.comment) continue;
        ++widths[row.cells.size()];
        ++full_widths[row.full_width];
    }
    width_ = most_common(widths);
    full_width_ = most_common(full_widths);
}

void Sample::find_typed_columns() {
    // Typed cells less text cells. Rows above the first typed cell do not count, nor do the rows
    // of words that a logger puts between its first line and its data.
    constexpr std::size_t header_rows = 5;
    const bool ends_typed = width_ > 1 && rows_.back().has_typed_cell();
    std::vector<int> votes(width_);
    bool started = false;
    for (std::size_t at = likely_start(); at < rows_.size(); ++at) {
        const SampleRow& row = rows_[at];
        if (row.comment ||
            (!row.has_typed_cell() && (!started || (ends_typed && at < header_rows)))) {
            continue;
        }
        started = true;
        for (std::size_t i = 0; i < std::min(width_, row.cells.size()); ++i) {
            votes[i] += row.typed[i] ? 2 : is_missing(row.cells[i]) ? 0 : -1;
        }
    }
    for (std::size_t i = 0; i < width_; ++i) {
        if (votes[i] > 0) typed_columns_.push_back(i);
    }
}

bool Sample::is_typed_column(std::size_t column) const {
    return std::ranges::binary_search(typed_columns_, column);
}

bool Sample::has_wanted_names(const SampleRow& row) const {
    return has_names(row.cells, wanted_, std::max(full_width_, row.full_width));
}

bool Sample::shows_quoting() const {
    return std::ranges::find(quoted_widths_, full_width_) != quoted_widths_.end();
}

}  // namespace pleat::ingest
