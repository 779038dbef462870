// Titles above a table, the rows that belong to its header, and the names that those make.
#include "engine/ingest/layout/placement.hpp"

#include <map>

#include <pleat/text/number.hpp>

#include "engine/ingest/layout/columns.hpp"
#include "engine/ingest/layout/header_row.hpp"

namespace pleat::ingest {
namespace {

/// Loggers write three rows under the names; more than twice that are bad rows.
constexpr std::size_t most_rows_under_header = 6;

enum class Title { no, perhaps, yes };

const SampleRow* end_of(const Sample& sample) {
    return sample.rows().data() + sample.rows().size();
}

/// Judges a row that has no header under it. One that could give a key needs a reason to go.
Title judge_title(const Sample& sample, const SampleRow& row) {
    if (sample.typed_columns().empty() || !is_narrow(sample, row) || looks_like_data(sample, row)) {
        return Title::no;
    }
    const std::size_t key = column_number(first_part(sample.wanted().front())).value_or(0);
    if (sample.is_typed_column(key) || row.cell(key).empty()) return Title::yes;

    const std::span below(&row + 1, end_of(sample));
    if (row.above_rule || (!below.empty() && below[0].line > row.last_line + 1)) return Title::yes;
    const auto has_words = [&](const SampleRow& other) {
        return !other.comment && other.cell(key).find(' ') != std::string_view::npos;
    };
    const auto is_alike = [&](const SampleRow& other) {
        return !other.comment && other.cells.size() == row.cells.size() &&
               other.line > below[0].line && (&other - 1)->cells.size() > row.cells.size();
    };
    const bool unlike_keys = has_words(row) && std::ranges::none_of(below, has_words);
    if (std::ranges::any_of(below, is_alike)) return Title::no;
    if (row.full_width == sample.full_width()) return unlike_keys ? Title::perhaps : Title::no;
    const bool sentence = sample.dialect().separator == Dialect::spaces && row.cells.size() > 1;
    return unlike_keys || sentence ? Title::yes : Title::perhaps;
}

const SampleRow* find_first_row(const Sample& sample, const SampleRow*& doubtful_title) {
    for (const SampleRow& row : sample.rows()) {
        if (row.comment) continue;
        const Title title = judge_title(sample, row);
        if (title == Title::no) return &row;
        if (title == Title::perhaps && doubtful_title == nullptr) doubtful_title = &row;
    }
    return end_of(sample);
}

/// pandas puts the names of its index on a line of their own, the last of the header.
bool names_only_index(const Sample& sample, const SampleRow& row) {
    return !row.comment && !row.has_typed_cell() && row.filled_cells() == row.cells.size() &&
           !row.cells.empty() && row.cells.size() < sample.width() && is_narrow(sample, row) &&
           !sample.typed_columns().empty();
}

/// If the row found names only the index, the header starts some rows above it.
const SampleRow* top_of_header(const Sample& sample, const SampleRow* found) {
    if (!names_only_index(sample, *found)) return found;
    const SampleRow* top = found;
    while (top != sample.rows().data() && top[-1].last_line + 1 == top->line && !top[-1].comment &&
           !top[-1].has_typed_cell() &&
           top[-1].filled_cells() + found->cells.size() >= sample.width()) {
        --top;
    }
    return top;
}

/// Whether a row right under the header, or under other such rows, says more about the columns.
bool continues_header(const Sample& sample, const Placement& table, const SampleRow& row) {
    if (row.comment || (table.header->is_marked() && row.is_marked())) return !row.has_typed_cell();
    if ((&row - 1)->above_rule && !holds_units(row)) return false;
    if (names_only_index(sample, row) &&
        (!table.under_header.empty() || table.header->cell(0).empty() ||
         table.header->full_width + row.cells.size() == sample.full_width())) {
        return sample.is_typed_column(0) || table.header->cell(0).empty();
    }
    std::size_t numbers = 0;
    std::size_t words = 0;
    for (const std::size_t column : sample.typed_columns()) {
        if (row.is_typed(column)) {
            ++numbers;
        } else if (!is_missing(row.cell(column))) {
            ++words;
        }
    }
    // A dash stands for no unit.
    const auto is_unit_or_none = [](std::string_view cell) {
        return cell.empty() || cell == "-" || is_unit(cell);
    };
    const bool only_units = numbers == 0 && std::ranges::all_of(row.cells, is_unit_or_none);
    if (words == 0 && !only_units) return false;
    // A row that could give a key is data, unless it plainly holds units.
    const auto key = look_up_key(sample.wanted().front(), table.names, sample.full_width());
    const bool keyless = key.empty() || (sample.is_typed_column(key[0]) ? !row.is_typed(key[0])
                                                                        : row.cell(key[0]).empty());
    if (!keyless) return numbers == 0 && words > 0 && holds_units(row);
    return only_units || holds_units(row) || (numbers == 0 && (words > 1 || row.cell(0).empty()));
}

/// Among spaces, "depth (m)" is one name.
void join_bracketed_words(std::vector<std::string>& names, std::size_t width) {
    std::vector<std::string> joined;
    for (const std::string& name : names) {
        if (!joined.empty() && (name.starts_with('(') || name.starts_with('['))) {
            joined.back().append(" ").append(name);
        } else {
            joined.push_back(name);
        }
    }
    if (joined.size() == width) names = std::move(joined);
}

std::vector<std::string> names_in(const Sample& sample, const SampleRow& row, bool row_names) {
    std::vector<std::string> names(row.cells.begin(), row.cells.end());
    if (!names.empty() && !sample.dialect().marks.empty() && names[0].size() > 1 &&
        names[0][0] == '#') {
        names[0].erase(0, 1);
    }
    if (sample.dialect().separator == Dialect::spaces && names.size() > sample.full_width()) {
        join_bracketed_words(names, sample.full_width());
    }
    if (row_names) names.emplace(names.begin());
    return names;
}

/// A name that spans several columns is repeated or followed by gaps; the next row tells them
/// apart.
void add_lower_names(std::vector<std::string>& names, const SampleRow& lower) {
    names.resize(std::max(names.size(), lower.cells.size()));
    std::vector<std::string> spans = names;
    for (std::size_t i = 1; i < spans.size(); ++i) {
        if (spans[i].empty() && !lower.cell(i - 1).empty()) spans[i] = spans[i - 1];
    }
    std::map<std::string_view, std::size_t> uses;
    for (const std::string& span : spans) ++uses[span];
    for (std::size_t i = 0; i < lower.cells.size(); ++i) {
        if (lower.cells[i].empty() || (!spans[i].empty() && uses[spans[i]] == 1)) continue;
        names[i] = spans[i].empty() ? "" : spans[i] + " ";
        names[i] += lower.cells[i];
    }
}

void add_index_names(const Sample& sample, const SampleRow& row, std::vector<std::string>& names) {
    if (names.size() + row.cells.size() == sample.full_width()) {
        names.insert(names.begin(), row.cells.size(), "");
    }
    names.resize(std::max(names.size(), row.cells.size()));
    for (std::size_t i = 0; i < row.cells.size(); ++i) {
        const auto is_wanted = [&](const std::string& name) { return same_name(name, names[i]); };
        if (std::ranges::none_of(sample.wanted(), is_wanted)) names[i] = row.cells[i];
    }
}

void read_header(const Sample& sample, const SampleRow* found, bool row_names, Placement& table) {
    table.header = top_of_header(sample, found);
    table.names = names_in(sample, *table.header, row_names);
    const SampleRow* const first = table.header + 1;
    const SampleRow* next = first;
    while (next != end_of(sample) && table.under_header.size() < most_rows_under_header &&
           (next <= found || continues_header(sample, table, *next))) {
        table.under_header = {first, ++next};
    }
    while (next != first && next[-1].comment) table.under_header = {first, --next};
    table.data = {next, end_of(sample)};
    for (const SampleRow& row : table.under_header) {
        if (row.is_marked() || row_names) continue;
        // "Date" may be a type, if it stands right under a name.
        const bool is_type = &row == first && &row != found && holds_units(row) &&
                             !table.header->cell(0).empty() &&
                             table.header->full_width == sample.full_width();
        if (&row + 1 == next && names_only_index(sample, row) && !is_type) {
            add_index_names(sample, row, table.names);
        } else if (&row == first) {
            std::vector<std::string> names = table.names;
            add_lower_names(names, row);
            // The user may have named a column by its upper name alone.
            const std::vector<std::string_view> views(names.begin(), names.end());
            if (found != table.header || !sample.has_wanted_names(*found) ||
                has_names(views, sample.wanted(), names.size())) {
                table.names = std::move(names);
            }
        }
    }
}

}  // namespace

Placement place_table(const Sample& sample, std::optional<bool> has_header, bool row_names) {
    Placement table;
    const SampleRow* header = has_header == false ? nullptr : find_header_row(sample);
    if (header == nullptr) {
        const SampleRow* first = find_first_row(sample, table.doubtful_title);
        // With no number anywhere, only the user can tell; asking for a column by name does so.
        const bool by_name =
            sample.typed_columns().empty() && !column_number(first_part(sample.wanted().front()));
        if (has_header.value_or(by_name) && first != end_of(sample)) header = first;
        if (has_header == false && table.doubtful_title != nullptr) first = table.doubtful_title;
        if (has_header || header != nullptr) table.doubtful_title = nullptr;
        table.data = {first, end_of(sample)};
    }
    if (header != nullptr) read_header(sample, header, row_names, table);
    const SampleRow* const top = header != nullptr ? table.header : table.data.data();
    table.title_rows = static_cast<std::size_t>(std::count_if(
        sample.rows().data(), top, [](const SampleRow& row) { return !row.comment; }));
    return table;
}

}  // namespace pleat::ingest
