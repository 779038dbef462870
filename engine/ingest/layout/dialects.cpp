// Each separator that occurs is a dialect, and its sample may suggest variants of it.
#include "engine/ingest/layout/dialects.hpp"

#include <ranges>

#include "engine/ingest/layout/reading.hpp"
#include "engine/ingest/split/line_kinds.hpp"
#include "engine/ingest/split/regroup.hpp"
#include "engine/ingest/split/row_splitter.hpp"

namespace pleat::ingest {
namespace {

constexpr std::size_t longest_aligned_line = 64 << 10;

std::size_t letters_in(std::string_view text) {
    return static_cast<std::size_t>(
        std::ranges::count_if(text, [](char c) { return (c & 0xC0) != 0x80; }));
}

/// For each position, whether a line from the table's top on has something there. The second is
/// the same for the top line alone. Both are empty if the lines cannot be aligned.
std::pair<std::vector<bool>, std::vector<bool>> ink_of(const Head& head, std::uint64_t top) {
    std::vector<bool> inked;
    std::vector<bool> inked_in_top;
    for (const auto& [number, line] : head.plain_lines()) {
        const bool unbroken_rule = is_rule(line) && trim(line).find(' ') == std::string_view::npos;
        if (number < top || is_row_count(line) || unbroken_rule) continue;
        if (line.size() > longest_aligned_line) return {};
        std::size_t position = 0;
        for (const char c : line) {
            if (c == '\t' || c == '"') return {};
            if ((c & 0xC0) == 0x80) continue;
            if (position == inked.size()) inked.push_back(false);
            if (c != ' ') inked[position] = true;
            ++position;
        }
        if (number == top) inked_in_top = inked;
    }
    return {inked, inked_in_top};
}

/// Where columns start, if the table's lines have gutters that are blank in all.
std::vector<std::size_t> aligned_starts(const Head& head, const Reading& reading) {
    const SampleRow* header = reading.table.header;
    if (header == nullptr && reading.rows.empty()) return {};
    const auto [inked, inked_in_top] = ink_of(head, (header ? header : reading.rows[0])->line);

    // A column needs a word in the top line, or it is only more words of the one before. But the
    // labels of a printed data frame have no name above them.
    std::vector<std::size_t> starts;
    std::size_t start = 0;
    for (std::size_t i = 0; i < inked_in_top.size(); ++i) {
        if (!inked[i]) start = i + 1;
        const bool is_label = header != nullptr && starts.empty() && inked[i];
        if ((inked_in_top[i] || is_label) && (starts.empty() || starts.back() != start)) {
            starts.push_back(start);
        }
    }
    // The space inside a time that was joined is no gutter.
    if (reading.rows.empty() || starts.empty()) return starts;
    const SampleRow& row = *reading.rows[0];
    for (const std::string_view cell : row.cells) {
        if (cell.find(' ') == std::string_view::npos) continue;
        const std::size_t at = row.text.find(cell);
        if (at == std::string_view::npos) continue;
        const std::size_t first = letters_in(row.text.substr(0, at));
        std::erase_if(starts, [&](std::size_t i) { return i > first && i < first + cell.size(); });
    }
    return starts;
}

/// Whether rows stand between bars, under a rule that does too.
bool has_borders(const Head& head) {
    const auto top = head.plain_lines() | std::views::take(200);
    return std::ranges::adjacent_find(top, [](const Head::Line& row, const Head::Line& rule) {
               return trim(row.text).starts_with('|') && is_rule_under_header(rule.text) &&
                      (trim(rule.text)[0] == '|' || trim(rule.text)[0] == '+');
           }) != top.end();
}

bool may_join_times(const Sample& sample) {
    const auto rows = sample.rows() | std::views::filter(&SampleRow::has_typed_cell);
    if (sample.dialect().separator == Dialect::spaces) {
        // Where every line has quotes, as in a web server's log, the cells keep their numbers.
        return std::ranges::any_of(sample.rows(), [](const SampleRow& row) {
            return !row.comment && row.text.find(':') < row.text.size() &&
                   row.text.find(" \"") == std::string_view::npos;
        });
    }
    auto typed = rows;
    return sample.dialect().separator == ',' && typed.begin() != typed.end() &&
           std::ranges::all_of(typed, [](const SampleRow& row) {
               const auto cut = std::ranges::adjacent_find(row.cells, splits_milliseconds);
               return row.comment || (cut != row.cells.end() && is_number_or_time(cut[1]));
           });
}

/// A quote that never closes is text, if the file shows no quoting and all its rows are whole
/// without any. Files with commas or semicolons come from programs that do quote.
bool quotes_are_text(const Head& head, const Sample& sample, const LayoutRequest& request) {
    Dialect dialect = sample.dialect();
    if (!sample.has_open_quote() || sample.shows_quoting() || request.options.quotes ||
        (dialect.separator != '\t' && dialect.separator != '|')) {
        return false;
    }
    dialect.quotes = false;
    const Sample unquoted(head, dialect, request.wanted, RowSplitter::usual_cell_limit);
    return unquoted.full_width() > 1 && Reading(unquoted, request, false).is_even();
}

}  // namespace

void for_each_dialect(const Head& head, const LayoutRequest& request,
                      const std::function<void(const Sample&)>& visit) {
    const LayoutOptions& options = request.options;
    std::vector<Dialect> dialects;
    for (const char separator : options.separator ? std::string{*options.separator} : ",;\t| \n") {
        if (!options.separator && separator != Dialect::one_column &&
            head.text().find(separator) == std::string_view::npos) {
            continue;
        }
        const bool bordered = separator == '|' && has_borders(head);
        dialects.push_back(
            {.separator = separator,
             .quotes = !bordered && options.quotes.value_or(!head.is_unquoted_format()),
             .marks = head.marks(),
             .bordered = bordered,
             .has_angles = request.sphere && separator != Dialect::one_column});
    }
    for (std::size_t i = 0; i < dialects.size(); ++i) {
        const Sample sample(head, dialects[i], request.wanted, RowSplitter::usual_cell_limit);
        const auto add_variant = [&]() -> Dialect& {
            return dialects.emplace_back(sample.dialect());
        };
        if (sample.dialect().quotes && quotes_are_text(head, sample, request)) {
            add_variant().quotes = false;
            continue;
        }
        visit(sample);
        if (!sample.dialect().starts.empty()) continue;
        if (!sample.dialect().joins_times && may_join_times(sample))
            add_variant().joins_times = true;
        if (sample.dialect().separator != Dialect::spaces) continue;
        auto starts = aligned_starts(head, Reading(sample, request, false));
        if (starts.size() > 1) add_variant().starts = std::move(starts);
    }
}

}  // namespace pleat::ingest
