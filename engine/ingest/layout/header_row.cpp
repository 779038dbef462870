// The user's names find a header; failing those, its shape does.
#include "engine/ingest/layout/header_row.hpp"

#include <ranges>

#include <pleat/text/number.hpp>

#include "engine/ingest/layout/columns.hpp"
#include "engine/ingest/split/line_kinds.hpp"

namespace pleat::ingest {
namespace {

/// Without the user's names, a header further down is more likely a stray row of words.
constexpr std::size_t most_rows_above_unnamed_header = 200;

/// Whether one of the row's words comes again in its column, as a chromosome or a site does.
bool has_cell_of_data(const Sample& sample, const SampleRow& row) {
    constexpr std::ptrdiff_t rows_compared = 20;
    const SampleRow* const end = sample.rows().data() + sample.rows().size();
    return std::any_of(
        &row + 1, &row + std::min(rows_compared, end - &row), [&](const SampleRow& below) {
            for (std::size_t i = 0; i < row.cells.size() && below.cells != row.cells; ++i) {
                if (!row.typed[i] && !row.cells[i].empty() && row.cells[i] == below.cell(i) &&
                    !sample.is_typed_column(i)) {
                    return true;
                }
            }
            return false;
        });
}

const SampleRow* find_by_name(const Sample& sample) {
    constexpr std::size_t most_rows_to_a_better_one = 3;
    // "Time,2024-01-31" may be a note on the export, and "# time is in UTC" a comment.
    const auto is_wide = [&](const SampleRow& row) { return row.cells.size() >= sample.width(); };
    const auto rank = [&](const SampleRow& row) {
        return std::tuple(is_wide(row) || !is_narrow(sample, row), !row.comment, is_wide(row),
                          !row.has_typed_cell(), row.full_width == sample.full_width(),
                          row.labelled);
    };
    const SampleRow* best = nullptr;
    std::size_t data_rows = 0;
    for (const SampleRow& row : sample.rows()) {
        if (sample.has_wanted_names(row)) {
            if (best == nullptr || rank(row) > rank(*best) ||
                (row.comment && data_rows == 0 && rank(row) == rank(*best) && !holds_units(row))) {
                best = &row;
            }
        } else if (best != nullptr && !row.comment && is_wide(row)) {
            if (is_wide(*best) && !best->comment && !best->has_typed_cell()) break;
            if (++data_rows > most_rows_to_a_better_one) break;
        }
    }
    return best;
}

/// A row of data whose numbers are all missing, as in "alpha,NA,NA" or "alpha,n.d.,n.d.".
bool is_data_with_gaps(const Sample& sample, const SampleRow& row) {
    std::span<const std::size_t> typed = sample.typed_columns();
    // pandas leaves its first column without a name, and R leaves the name out.
    if (typed[0] == 0 && row.cell(0).empty()) typed = typed.subspan(1);
    if (typed.empty() || row.full_width < sample.full_width()) return false;
    const auto is_gap = [&](std::size_t i) {
        const std::string_view cell = row.cell(i);
        return is_missing(cell) || is_one_of(cell, {".", "?", "--", "n.d.", "n.a."}) ||
               (cell.starts_with('<') && !cell.ends_with('>'));
    };
    return std::ranges::all_of(typed, is_gap);
}

bool could_be_header(const Sample& sample, const SampleRow& row) {
    if (!row.comment) {
        return (!is_narrow(sample, row) || (sample.width() == 2 && row.cells.size() == 2) ||
                (row.cell(0).empty() && row.cells.size() == sample.width())) &&
               !is_data_with_gaps(sample, row);
    }
    const auto is_name = [&](std::string_view cell) {
        return std::ranges::count(cell, ' ') <= (sample.width() > 1 ? 2 : 0) &&
               !cell.ends_with('.') && !cell.ends_with(':') &&
               cell.find('=') == std::string_view::npos;
    };
    return row.full_width == sample.full_width() && std::ranges::all_of(row.cells, is_name);
}

/// Of two rows of words the fuller one, or else the first: the second may hold units.
bool is_better_header(const SampleRow& row, const SampleRow& best, bool after_gap) {
    if (holds_units(row) && !holds_units(best) && !after_gap &&
        row.is_marked() == best.is_marked()) {
        return false;
    }
    if (best.is_marked()) return true;
    const bool plainer = best.has_typed_cell() && !row.has_typed_cell();
    return !row.is_marked() &&
           row.filled_cells() + (after_gap || plainer ? 1 : 0) > best.filled_cells();
}

/// Whether a blank line and then a full row of words follow, so that this row is only a title.
bool precedes_header(const Sample& sample, const SampleRow& row) {
    if (&row == &sample.rows().back()) return false;
    const SampleRow& next = (&row)[1];
    return next.line > row.last_line + 1 && !next.comment && !next.has_typed_cell() &&
           next.filled_cells() >= sample.width();
}

const SampleRow* find_by_shape(const Sample& sample) {
    const SampleRow* best = nullptr;
    const SampleRow* previous = nullptr;
    bool past_short_data = false;  // Perhaps "Exported,2024-01-31", perhaps a ragged first row.
    for (const SampleRow& row : sample.rows() | std::views::take(most_rows_above_unnamed_header)) {
        const bool after_gap = previous != nullptr && row.line > previous->last_line + 1;
        previous = &row;
        const bool is_open = best == nullptr || best->comment;
        if (is_open && !row.comment && precedes_header(sample, row)) continue;
        if (looks_like_data(sample, row)) {
            if (row.comment) continue;
            if (row.filled_cells() >= sample.width() ||
                (best != nullptr && best->filled_cells() >= sample.width())) {
                break;
            }
            past_short_data = past_short_data || !is_narrow(sample, row);
        } else if (could_be_header(sample, row) && (!past_short_data || after_gap) &&
                   (best == nullptr || is_better_header(row, *best, after_gap))) {
            best = &row;
        } else if (is_open && !row.comment && is_narrow(sample, row)) {
            best = nullptr;  // A comment above a title is no header.
        }
    }
    return best;
}

/// A header that says what it is, by a label before it or a rule under it.
const SampleRow* find_by_mark(const Sample& sample) {
    for (const SampleRow& row : sample.rows()) {
        if (row.labelled) return &row;
        if (row.comment || row.full_width != sample.full_width()) continue;
        if (row.above_rule && !looks_like_data(sample, row)) return &row;
        if (!row.is_marked()) break;
    }
    return nullptr;
}

}  // namespace

bool looks_like_data(const Sample& sample, const SampleRow& row) {
    const auto typed = [&](std::size_t i) { return row.is_typed(i); };
    const bool any_typed = std::ranges::any_of(sample.typed_columns(), typed);
    // A header may name some columns by year, but then not the key.
    const auto key = column_number(first_part(sample.wanted().front()));
    if (key && *key < row.cells.size() && sample.is_typed_column(*key)) {
        const std::string_view cell = row.cells[*key];
        if (typed(*key)) return true;
        if (!is_missing(cell))
            return any_typed && (is_digit(cell[0]) || has_cell_of_data(sample, row));
        if (!cell.empty()) return true;
    }
    return any_typed;
}

bool is_narrow(const Sample& sample, const SampleRow& row) {
    return 2 * row.filled_cells() <= sample.width();
}

bool holds_units(const SampleRow& row) {
    const auto units = static_cast<std::size_t>(std::ranges::count_if(row.cells, is_unit));
    // The bars of a box that is drawn round a table come as cells among spaces.
    const auto bars = std::ranges::count_if(
        row.cells, [](std::string_view cell) { return cell == "\u2502" || cell == "\u2506"; });
    return 2 * units + static_cast<std::size_t>(bars) > row.filled_cells();
}

const SampleRow* find_header_row(const Sample& sample) {
    if (const SampleRow* named = find_by_name(sample)) return named;
    if (const SampleRow* marked = find_by_mark(sample)) return marked;
    return sample.typed_columns().empty() ? nullptr : find_by_shape(sample);
}

}  // namespace pleat::ingest
