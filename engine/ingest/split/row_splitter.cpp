// Rows without quotes are split with vector instructions; the general splitter takes the others.
#include "engine/ingest/split/row_splitter.hpp"

#include <pleat/text/csv.hpp>
#include <pleat/text/escape.hpp>

#include "engine/ingest/split/byte_scan.hpp"
#include "engine/ingest/split/json_rows.hpp"
#include "engine/ingest/split/line_kinds.hpp"
#include "engine/ingest/split/regroup.hpp"

namespace pleat::ingest {

static_assert(max_row_bytes == 16 << 20, "the messages below name the limit");

std::string Dialect::name() const {
    switch (separator) {
        case one_column:
            return "one column";
        case spaces:
            return "space-separated";
        case json:
            return "JSON Lines";
        case ',':
            return "comma-separated";
        case ';':
            return "semicolon-separated";
        case '\t':
            return "tab-separated";
        default:
            return "separated by " + in_quotes({&separator, 1});
    }
}

RowSplitter::RowSplitter(Dialect dialect, std::size_t cell_limit,
                         const std::vector<std::string>& fields)
    : dialect_(std::move(dialect)), cell_limit_(cell_limit) {
    if (dialect_.separator == Dialect::json) json_ = std::make_unique<JsonRows>(fields);
}

RowSplitter::~RowSplitter() = default;

const std::vector<std::string>& RowSplitter::field_names() const {
    return json_->names();
}

void RowSplitter::start(std::string_view lines, std::uint64_t line, bool last) {
    at_ = lines.data();
    end_ = at_ + lines.size();
    line_ = line;
    last_ = last;
}

bool RowSplitter::next(SplitRow& row) {
    while (at_ != end_) {
        row.kind = SplitRow::Kind::cells;
        row.line = line_;
        row.cells.clear();
        row.further_csv.clear();
        row.further_cells = row.inner_lines = 0;
        row.is_plain_csv = row.quotes_hide = row.doubles_quote = false;

        const char first = *at_;
        const bool ordinary = !json_ && !dialect_.bordered && (is_digit(first) || is_letter(first));
        Split split = ordinary ? Split::not_plain : split_whole_line(row);
        if (split == Split::not_plain && dialect_.separator != Dialect::spaces) {
            split = split_plain(row);
        }
        if (split == Split::not_plain) split = split_any(row);
        if (split == Split::unfinished) return false;

        if (row.text.size() > max_row_bytes && row.kind != SplitRow::Kind::broken) [[unlikely]] {
            row.kind = SplitRow::Kind::broken;
            row.problem = "the line is longer than the limit of 16 MiB";
        }
        if (row.kind != SplitRow::Kind::cells) return true;
        if (dialect_.joins_times || dialect_.bordered || !dialect_.starts.empty()) {
            regroup_cells(row, dialect_, unquoted_);
        }
        if (ordinary || !std::ranges::all_of(row.cells, &std::string_view::empty) ||
            row.further_csv.size() > row.further_cells ||
            (first == '"' && row.cells.size() == 1) ||  // One column's way to leave a gap.
            (json_ && !trim(row.text).empty())) {
            return true;
        }
        row.kind = SplitRow::Kind::empty;
        if (!trim(row.text).empty()) return true;
    }
    return false;
}

bool RowSplitter::is_comment(std::string_view line) const {
    if (line.empty()) return false;
    if (dialect_.bordered) return line[0] != dialect_.separator;
    if (dialect_.marks.empty()) return false;
    if (json_) return line.starts_with('#') || line.starts_with("//") || line.starts_with("```");
    if (dialect_.marks.find(line[0]) == std::string::npos) return false;
    if (dialect_.marks_only_comments) return true;
    if (line.size() == 1 || line[1] == ' ' || line[1] == line[0] || starts_with_label(line))
        return true;
    const auto separators = std::ranges::count_if(line, [&](char c) { return ends_cell(c); });
    return static_cast<std::size_t>(separators) + 1 < dialect_.width;
}

/// Takes a comment or a line of JSON, in which quotes cannot hide the line's end.
RowSplitter::Split RowSplitter::split_whole_line(SplitRow& row) {
    const char* const line_end = find_any(at_, '\n', '\r');
    const std::string_view line = trim({at_, line_end});
    if ((*at_ != '\t' || json_) && is_comment(line)) {
        row.kind = SplitRow::Kind::comment;
    } else if (!json_) {
        return Split::not_plain;
    } else if (!line.empty()) {
        json_->split(line, row);
    }
    end_row(row, line_end);
    return Split::done;
}

inline void RowSplitter::add_cell(SplitRow& row, std::string_view cell) const {
    if (row.cells.size() < cell_limit_) [[likely]] {
        row.cells.push_back(cell);
        return;
    }
    row.further_csv += ',';
    append_cell(row.further_csv, cell);
    ++row.further_cells;
}

inline void RowSplitter::end_row(SplitRow& row, const char* line_end) {
    row.text = {at_, line_end};
    at_ = line_end + 1;
    if (*line_end == '\r' && at_ != end_ && *at_ == '\n') ++at_;
    line_ += row.inner_lines + 1;
}

RowSplitter::Split RowSplitter::split_plain(SplitRow& row) {
    const char separator = dialect_.separator;
    const char* cell = at_;
    bool as_written = separator == ',';
    bool blanks = false;
    const auto end_cell = [&](const char* end) {
        std::string_view text(cell, end);
        if (blanks && trim(text).size() != text.size()) [[unlikely]] {
            text = trim(text);
            as_written = false;
        }
        add_cell(row, text);
        cell = end + 1;
    };
    for (const char* block = at_;; block += ByteScan::bytes) {
        const ByteScan scan(block);
        const std::uint32_t stops = scan.any_of('\n', '\r', '"');
        const std::uint32_t before_stop = ~stops & (stops - 1);
        blanks = blanks || (scan.any_of(' ', '\t') & before_stop) != 0;
        for (auto found = scan.any_of(separator) & before_stop; found != 0; found &= found - 1) {
            end_cell(block + std::countr_zero(found));
        }
        if (stops == 0) continue;
        const char* const stop = block + std::countr_zero(stops);
        if (*stop == '"') return Split::not_plain;
        end_cell(stop);
        row.is_plain_csv = as_written;
        end_row(row, stop);
        return Split::done;
    }
}

bool RowSplitter::ends_cell(char c) const {
    return c == dialect_.separator || is_line_end(c) ||
           (c == '\t' && dialect_.separator == Dialect::spaces);
}

const char* RowSplitter::end_of_cell(const char* at) const {
    const char separator = dialect_.separator;
    return find_any(at, separator, separator == Dialect::spaces ? '\t' : separator, '\n', '\r');
}

RowSplitter::Split RowSplitter::split_any(SplitRow& row) {
    const bool by_spaces = dialect_.separator == Dialect::spaces;
    const char* at = at_;
    row.cells.clear();
    row.further_csv.clear();
    row.further_cells = 0;
    unquoted_.clear();
    for (;; ++at) {
        while (is_blank(*at) && (by_spaces || *at != dialect_.separator)) ++at;
        if (by_spaces && is_line_end(*at)) break;
        const Split quoted =
            dialect_.quotes && *at == '"' ? take_quoted(at, row) : Split::not_plain;
        if (quoted == Split::unfinished || row.kind == SplitRow::Kind::broken) return quoted;
        if (quoted == Split::not_plain) {
            const char* const cell = std::exchange(at, end_of_cell(at));
            add_cell(row, trim({cell, at}));
        }
        if (is_line_end(*at)) break;
    }
    end_row(row, at);
    return Split::done;
}

RowSplitter::Split RowSplitter::break_at_quote(SplitRow& row, std::string_view problem) {
    row.kind = SplitRow::Kind::broken;
    row.problem = problem;
    row.line += row.inner_lines;
    row.text = {at_, find_any(at_, '\n', '\r')};
    at_ = end_;
    return Split::done;
}

/// Gives not_plain, and leaves `at` alone, if the quotes turn out to be part of the text.
RowSplitter::Split RowSplitter::take_quoted(const char*& at, SplitRow& row) {
#define PLEAT_UNCLOSED(where) \
    "a quote opens here and is not closed " where "; close it, or pass --no-quotes"
    std::uint64_t breaks = 0;
    bool doubled = false;
    const char* next = at + 1;
    for (;; ++next) {
        if (next - at > static_cast<std::ptrdiff_t>(max_row_bytes)) {
            return break_at_quote(row, PLEAT_UNCLOSED("within 16 MiB"));
        }
        if (next == end_) {
            if (!last_) return Split::unfinished;
            return break_at_quote(row, PLEAT_UNCLOSED("by the end of the file"));
        }
        next = find_any(next, '"', '\n', '\r');
        if (*next != '"') {
            breaks += *next == '\r' || next[-1] != '\r' ? 1 : 0;
        } else if (*++next == '"') {
            doubled = true;
        } else {
            break;
        }
    }
    std::string_view cell(at + 1, next - 1);
    while (is_blank(*next) && !ends_cell(*next)) ++next;
    if (!ends_cell(*next)) {
        if (breaks == 0) return Split::not_plain;
        return break_at_quote(row, PLEAT_UNCLOSED("at the end of a cell"));
    }
#undef PLEAT_UNCLOSED
    row.quotes_hide |= breaks > 0 || cell.find(dialect_.separator) != std::string_view::npos;
    if (doubled) {
        // Cells point into it, so it must not move while the row is split.
        if (unquoted_.empty()) unquoted_.reserve(static_cast<std::size_t>(end_ - at));
        const std::size_t start = unquoted_.size();
        for (std::size_t i = 0; i < cell.size(); i += cell[i] == '"' ? 2U : 1U)
            unquoted_ += cell[i];
        cell = std::string_view(unquoted_).substr(start);
        row.doubles_quote = true;
    }
    add_cell(row, cell);
    row.inner_lines += breaks;
    at = next;
    return Split::done;
}

}  // namespace pleat::ingest
