// Finds which byte marks a file's preamble, and where that ends.
#include "engine/ingest/layout/head.hpp"

#include <pleat/text/chars.hpp>

#include "engine/ingest/split/dialect.hpp"
#include "engine/ingest/split/line_kinds.hpp"

namespace pleat::ingest {
namespace {

std::ptrdiff_t separators_in(std::string_view line) {
    return std::ranges::count_if(line, [](char c) { return c == ',' || c == ';' || c == '\t'; });
}

bool has_number_cell(std::string_view line) {
    return std::ranges::adjacent_find(line, [](char a, char b) {
               return separators_in({&a, 1}) > 0 && is_digit(b);
           }) != line.end();
}

/// Whether the mark stands apart from the text, as it does not in "@alice" or "#ff0000".
bool has_clear_mark(std::string_view line) {
    return line.size() == 1 || line[1] == ' ' || line[1] == line[0] || is_alignment_header(line);
}

}  // namespace

Head::Head(Stream& text, std::uint64_t skip_lines, bool comments) : marks_(comments ? "#" : "") {
    constexpr std::size_t enough_lines = 20;
    ChunkReader reader(text);
    Lines chunk;
    while (!reader.ended() && plain_.size() < enough_lines &&
           lines_.text().size() < max_row_bytes) {
        shorten_preamble();
        if (lines_.text().empty()) {
            reader.read(lines_);
        } else {
            reader.read(chunk);
            lines_.append(chunk.text());
        }
        if (first_line_ <= skip_lines) drop_lines(skip_lines + 1 - first_line_);
        whole_file_ = reader.ended();
        do {
            sort_lines();
        } while (comments && adopt_mark());
    }
    const auto closing = std::ranges::find_if(plain_, ends_preamble, &Line::text);
    if (comments && closing != plain_.end() && closing + 1 != plain_.end()) {
        plain_.erase(plain_.begin(), closing + 1);
        preamble_.clear();
    }
}

std::string_view Head::text_from(const Line& line) const {
    return text().substr(static_cast<std::size_t>(line.text.data() - text().data()));
}

void Head::drop_lines(std::uint64_t count) {
    std::string_view rest = text();
    for (; count > 0 && !rest.empty(); --count, ++first_line_) take_line(rest);
    lines_.drop_first(text().size() - rest.size());
}

void Head::sort_lines() {
    preamble_.clear();
    plain_.clear();
    std::uint64_t number = first_line_;
    for (std::string_view rest = text(); !rest.empty(); ++number) {
        const std::string_view line = take_line(rest);
        if (trim(line).empty() || (!marks_.empty() && line.starts_with("```"))) continue;
        if (preamble_.empty() && plain_.empty()) {
            unquoted_format_ |= opens_unquoted_format(line);
            if (!declared_format_) declared_format_ = genome_format_declared(line);
        }
        if (plain_.empty()) {
            is_gff_ = (declared_format_ ? declared_format_ : genome_format_of_line(line)) ==
                      GenomeFormat::gff;
        }
        if (!marks_.empty() && ends_table(line, is_gff_)) break;
        if (marks_.find(line[0]) == std::string::npos) {
            plain_.push_back({number, line});
        } else if (plain_.empty()) {
            preamble_.push_back({number, line});
        }
    }
}

/// Whether the first plain lines all start with a byte that marks them off from the rest.
bool Head::adopt_mark() {
    if (plain_.empty()) return false;
    const std::string_view first = plain_[0].text;
    const char mark = first[0];
    constexpr std::string_view usual_marks = "%@!;*\\/";
    if (usual_marks.find(mark) == std::string_view::npos) return false;
    if (mark == '/' && !first.starts_with("//")) return false;

    const auto is_marked = [&](const Line& line) { return line.text[0] == mark; };
    const auto table = std::ranges::find_if_not(plain_, is_marked);
    bool marks_preamble = is_alignment_header(first);
    if (table == plain_.end()) {
        marks_preamble |= !whole_file_ && (mark == '!' || (mark != ';' && has_clear_mark(first)));
    } else if (mark != ';' || table->text.find(';') == std::string_view::npos) {
        const auto is_like_row = [&](const Line& line) {
            return is_marked(line) && separators_in(line.text) == separators_in(table->text);
        };
        const bool unlike_rows =
            table - plain_.begin() > 1 && !std::all_of(plain_.begin(), table, is_like_row);
        const bool marks_rows = std::any_of(table, plain_.end(), [&](const Line& line) {
            return is_like_row(line) && !has_clear_mark(line.text);
        });
        const bool are_rows = std::all_of(plain_.begin(), table, [&](const Line& line) {
            return is_like_row(line) && has_number_cell(line.text);
        });
        marks_preamble |= (has_clear_mark(first) || unlike_rows) && !marks_rows && !are_rows;
    }
    if (marks_preamble) marks_ += mark;
    return marks_preamble;
}

/// Drops lines that can only be comments, but for the last few, among which the header may be.
void Head::shorten_preamble() {
    constexpr std::size_t lines_kept = 8;
    const auto may_be_data = [](const Line& line) {
        return line.text[0] == '#' && !has_clear_mark(line.text);
    };
    const auto comments =
        static_cast<std::size_t>(std::ranges::find_if(preamble_, may_be_data) - preamble_.begin());
    if (comments > lines_kept) drop_lines(preamble_[comments - lines_kept].number - first_line_);
}

}  // namespace pleat::ingest
