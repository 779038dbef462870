// Times cut by spaces or a comma, aligned columns, and Markdown's borders.
#include "engine/ingest/split/regroup.hpp"

#include <functional>

#include <pleat/text/chars.hpp>
#include <pleat/text/time.hpp>

namespace pleat::ingest {
namespace {

using Words = std::vector<std::string_view>;

std::string_view spanning(std::string_view first, std::string_view last) {
    return {first.data(), last.data() + last.size()};
}

/// Whether the cell stands in the row's text with no quotes round it.
bool is_bare(const SplitRow& row, std::string_view cell) {
    const std::less<> before;
    if (cell.empty() || before(cell.data(), row.text.data()) ||
        !before(cell.data(), row.text.data() + row.text.size())) {
        return false;
    }
    return cell.data() == row.text.data() || *(cell.data() - 1) != '"';
}

std::optional<WrittenTime> time_in_any_order(std::string_view text) {
    auto time = read_time(text, DateOrder::day_first);
    if (!time) time = read_time(text, DateOrder::month_first);
    return time ? time : read_time(text, DateOrder::year_first);
}

/// The last of the words that make one time with word `first`: "2024-01-31" is followed by "10:00",
/// and perhaps by "PM" and "+01:00".
std::size_t end_of_time(const SplitRow& row, std::size_t first) {
    constexpr std::size_t shortest_date = 6;
    constexpr std::size_t shortest_offset = 5;  // A shorter signed number is the next cell.
    const Words& words = row.cells;
    if (words[first].size() < shortest_date || words[first + 1].find(':') > 2 ||
        !is_bare(row, words[first])) {
        return first;
    }
    std::size_t last = first;
    for (bool zoned = false; last + 1 < words.size() && is_bare(row, words[last + 1]); ++last) {
        const std::string_view word = words[last + 1];
        if (last > first && !is_letter(word[0]) && word.size() < shortest_offset) break;
        if (zoned && !parse_utc_offset(word)) break;
        const auto time = time_in_any_order(spanning(words[first], word));
        if (!time) break;
        zoned = time->names_zone;
    }
    return last;
}

void join_times(SplitRow& row, bool by_spaces) {
    Words& words = row.cells;
    std::size_t kept = 0;
    for (std::size_t i = 0; i < words.size(); ++i) {
        const std::size_t first = i;
        if (i + 1 < words.size() && by_spaces) {
            i = end_of_time(row, i);
        } else if (i + 1 < words.size() && splits_milliseconds(words[i], words[i + 1]) &&
                   is_bare(row, words[i]) && is_bare(row, words[i + 1])) {
            row.is_plain_csv = false;
            ++i;
        }
        words[kept++] = i == first ? words[i] : spanning(words[first], words[i]);
    }
    words.resize(kept);
}

void place_in_columns(SplitRow& row, const std::vector<std::size_t>& starts) {
    Words& words = row.cells;
    if (!std::ranges::all_of(words, [&](auto word) { return is_bare(row, word); })) return;

    // The cells are built behind the words. A word belongs to the column in which it ends.
    const std::size_t count = words.size();
    words.resize(count + starts.size());
    const char* counted_to = row.text.data();
    std::size_t position = 0;
    std::size_t column = 0;
    for (std::size_t i = 0; i < count; ++i) {
        for (; counted_to < words[i].data() + words[i].size(); ++counted_to) {
            if ((*counted_to & 0xC0) != 0x80) ++position;
        }
        while (column + 1 < starts.size() && starts[column + 1] < position) ++column;
        // One that also starts a column has only outgrown it, and has pushed the others along.
        if (count == starts.size() && column > i && starts[i] + words[i].size() == position) {
            return words.resize(count);
        }
        std::string_view& cell = words[count + column];
        cell = cell.empty() ? words[i] : spanning(cell, words[i]);
    }
    words.erase(words.begin(), words.begin() + static_cast<std::ptrdiff_t>(count));
}

/// Markdown writes a bar inside a cell as \|.
void join_escaped_bars(SplitRow& row, std::string& scratch) {
    scratch.clear();
    scratch.reserve(row.text.size());
    row.cells.clear();
    std::size_t start = 0;
    for (std::string_view rest = row.text; !rest.empty();) {
        if (take(rest, "|")) {
            row.cells.push_back(trim(std::string_view(scratch).substr(start)));
            start = scratch.size();
            continue;
        }
        if (rest.starts_with("\\|")) rest.remove_prefix(1);
        scratch += rest[0];
        rest.remove_prefix(1);
    }
    row.cells.push_back(trim(std::string_view(scratch).substr(start)));
}

}  // namespace

bool splits_milliseconds(std::string_view cell, std::string_view next) {
    constexpr std::string_view clock = "0:00:00";
    const auto shape = [](char c) { return is_digit(c) ? '0' : c; };
    if (cell.size() < clock.size() ||
        !std::ranges::equal(cell.substr(cell.size() - clock.size()), clock, {}, shape)) {
        return false;
    }
    const auto digits = std::ranges::find_if_not(next, is_digit) - next.begin();
    const std::string_view after = next.substr(static_cast<std::size_t>(digits));
    return (digits == 3 || digits == 6 || digits == 9) && !after.starts_with('.');
}

void regroup_cells(SplitRow& row, const Dialect& dialect, std::string& scratch) {
    if (row.further_cells > 0 || row.cells.empty()) return;
    if (dialect.joins_times) join_times(row, dialect.separator == Dialect::spaces);
    if (!dialect.starts.empty()) place_in_columns(row, dialect.starts);
    if (!dialect.bordered) return;
    if (row.text.find("\\|") != std::string_view::npos) join_escaped_bars(row, scratch);
    if (row.cells.back().empty()) row.cells.pop_back();
    if (!row.cells.empty()) row.cells.erase(row.cells.begin());
}

}  // namespace pleat::ingest
