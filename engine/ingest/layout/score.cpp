// All the evidence by which readings are compared. Each function weighs one kind, and a new kind of
// file is one more. A point is worth about as much as having nothing but numbers in the cells.
#include <set>

#include "engine/ingest/layout/columns.hpp"
#include "engine/ingest/layout/header_row.hpp"
#include "engine/ingest/layout/reading.hpp"
#include "engine/ingest/split/regroup.hpp"

namespace pleat::ingest {
namespace {

char separator_of(const Reading& reading) {
    return reading.sample.dialect().separator;
}

/// The same as Reading::share(), with the header as one of the rows.
template <class Test>
double share_with_header(const Reading& reading, Test holds) {
    const SampleRow* header = reading.table.header;
    if (header == nullptr || header->comment) return reading.share(holds);
    const auto rows = static_cast<double>(reading.rows.size());
    return (reading.share(holds) * rows + (holds(*header) ? 1 : 0)) / (rows + 1);
}

/// Among equally good readings, the rarer byte is the likelier separator, and the plainer dialect
/// the likelier one.
double prior(const Reading& reading) {
    const Dialect& dialect = reading.sample.dialect();
    if (dialect.separator == Dialect::spaces) {
        return -0.3 + (dialect.joins_times ? 0.01 : 0) - (dialect.starts.empty() ? 0 : 0.03);
    }
    constexpr std::string_view rising = "\n|,;\t";
    const std::size_t rank = std::min(rising.find(dialect.separator), rising.size());
    return 0.05 * static_cast<double>(rank) - (dialect.joins_times ? 0.15 : 0);
}

/// The share of the bytes that are in numbers and times. One column splits nothing, and gets
/// instead some of what splitting earns.
double typed_cells(const Reading& reading) {
    double bytes = 0;
    double typed_bytes = 0;
    for (const SampleRow* row : reading.rows) {
        for (std::size_t i = 0; i < row->cells.size(); ++i) {
            bytes += static_cast<double>(row->cells[i].size());
            typed_bytes += row->typed[i] ? static_cast<double>(row->cells[i].size()) : 0;
        }
    }
    const double typed = typed_bytes / std::max(bytes, 1.0);
    return separator_of(reading) == Dialect::one_column ? 0.4 + 1.6 * typed : typed;
}

double rows_that_split_alike(const Reading& reading) {
    const std::size_t width = reading.sample.full_width();
    return share_with_header(reading, [](const SampleRow& row) { return row.full_width > 1; }) +
           0.5 * share_with_header(reading, [&](auto& row) { return row.full_width == width; });
}

/// Quotes that stay in a cell, and that another separator would have made sense of.
double torn_quotes(const Reading& reading) {
    return -0.2 * share_with_header(reading, [](const SampleRow& row) {
        return std::ranges::any_of(row.cells, [&](std::string_view cell) {
            const auto quotes = std::ranges::count(cell, '"');
            // A cell whose quotes were doubled does not stand in the text as it is.
            const std::less<> before;
            if (quotes == 0 || before(cell.data(), row.text.data()) ||
                !before(cell.data(), row.text.data() + row.text.size())) {
                return false;
            }
            return quotes % 2 != 0 || cell.starts_with('"') || cell.find("\",") < cell.size() ||
                   cell.find(",\"") < cell.size();
        });
    });
}

/// A comma before milliseconds is no separator, if they go on with a word or start with a zero.
double torn_times(const Reading& reading) {
    if (separator_of(reading) != ',') return 0;
    bool certain = false;
    const double torn = reading.share([&](const SampleRow& row) {
        for (std::size_t i = 0; i + 1 < row.cells.size(); ++i) {
            if (!splits_milliseconds(row.cells[i], row.cells[i + 1])) continue;
            certain |= row.cells[i + 1][0] == '0' || !row.typed[i + 1];
            return true;
        }
        return false;
    });
    const bool named_apart = reading.table.header != nullptr && reading.is_even() &&
                             reading.table.header->full_width == reading.sample.full_width();
    return certain && torn > 0.5 && !named_apart ? -2 : 0;
}

/// Neither "a,b" nor "100 200" is likely to be one cell, unless a header of one name says so.
double unsplit_cells(const Reading& reading) {
    if (separator_of(reading) != Dialect::one_column) return 0;
    const SampleRow* header = reading.table.header;
    const SampleRow& first = header != nullptr ? *header : *reading.rows[0];
    const std::string_view cell = first.cell(0);
    const bool number = parse_number(cell, DecimalMark::point).has_value();
    if (cell.find_first_of(number ? " " : first.is_typed(0) ? "" : ",;\t") < cell.size())
        return -0.6;
    const auto spaces = std::ranges::count(cell, ' ');
    const double under_each_word = reading.share([&](const SampleRow& row) {
        return std::ranges::count(row.cell(0), ' ') == spaces &&
               parse_number(row.cell(0), DecimalMark::point);
    });
    return spaces > 0 && under_each_word == 1 ? -0.6 : 0;
}

/// Spaces more often part the words of a name than cells, if they give no numbers and uneven rows,
/// or more cells than a header of one word has.
double split_names(const Reading& reading) {
    const Sample& sample = reading.sample;
    if (separator_of(reading) != Dialect::spaces) return 0;
    const SampleRow* header = reading.table.header;
    if (header != nullptr && header->full_width == 1 && reading.table.names.size() == 1)
        return -0.6;
    const bool time_key = reading.key_cells > 1;
    if (!sample.typed_columns().empty() || time_key) return 0;
    const bool called_csv = reading.request.file.ends_with(".csv") && header == nullptr;
    // Words can line up by chance, but only a table pads them.
    const auto is_padded = [](const SampleRow& row) {
        return row.text.find("  ") < row.text.size();
    };
    const bool even = sample.dialect().starts.empty() ? reading.is_even()
                                                      : share_with_header(reading, is_padded) > 0;
    return called_csv || !even ? -0.6 : 0;
}

/// Words of a header with nothing under them are more likely the rest of a name than a column.
double unused_columns(const Reading& reading) {
    for (std::size_t i = 0; i < reading.sample.dialect().starts.size(); ++i) {
        if (reading.share([&](const SampleRow& row) { return row.cell(i).empty(); }) == 1)
            return -0.3;
    }
    return 0;
}

double header_that_fits(const Reading& reading) {
    const SampleRow* header = reading.table.header;
    if (header == nullptr) return 0;
    const std::vector<std::string>& names = reading.table.names;
    const std::size_t width = reading.sample.full_width();
    double score = 0;
    // Any title is a header of one column, so that counts for less.
    if (header->full_width == width || (names.size() == width && !reading.row_names)) {
        score += width > 1 ? 0.4 : 0.2;
    }
    const std::vector<std::string_view> views(names.begin(), names.end());
    if (has_names(views, reading.request.wanted, std::max(width, names.size()))) score += 2;
    return score;
}

/// In a list of names under "Unit", a later "Unit for Parks" is not the header.
double header_passed_over(const Reading& reading) {
    const Sample& sample = reading.sample;
    const SampleRow* header = reading.table.header;
    if (header == nullptr ||
        (!sample.typed_columns().empty() && !looks_like_data(sample, *header))) {
        return 0;
    }
    const bool named_above = std::any_of(sample.rows().data(), header, [&](const SampleRow& row) {
        return !row.comment && row.cells.size() == 1 && sample.has_wanted_names(row);
    });
    return named_above ? -1.5 : 0;
}

double key_out_of_range(const Reading& reading) {
    const SampleRow* header = reading.table.header;
    const SampleRow& first = header != nullptr ? *header : *reading.rows[0];
    const auto key = column_number(first_part(reading.request.wanted[0]));
    return key >= std::max(reading.sample.full_width(), first.full_width) ? -1 : 0;
}

/// A log has no header and ragged lines, so its key is most of the evidence; and cells that the
/// user joined are meant to make a time.
double time_as_key(const Reading& reading) {
    const bool joined = reading.key_columns.size() > reading.key_cells;
    if (reading.table.header != nullptr && !joined) return 0;
    const double times = reading.share([&](const SampleRow& row) {
        const std::string key = joined ? time_from_cells(reading.key_of(row)) : reading.key_of(row);
        return key.find(':') != std::string::npos && is_number_or_time(key);
    });
    return (joined ? 1 : 0.6) * times;
}

/// R and pandas leave out the name of a first column that labels the rows. The same file could
/// instead have a last column with no name; a score of 0 says that nothing tells which.
double row_labels(const Reading& reading) {
    constexpr double weight = 0.3;
    if (!reading.row_names) return 0;
    const SampleRow& header = *reading.table.header;
    if (header.text.starts_with('"') || header.text.starts_with("  ")) return weight;
    std::set<std::string_view> labels;
    for (const SampleRow* row : reading.rows) labels.insert(row->cell(0));
    const bool words =
        separator_of(reading) == Dialect::spaces && reading.sample.typed_columns().empty();
    if (labels.size() < reading.rows.size() || labels.contains("") ||
        (words && header.full_width == 1))
        return -weight;

    const bool names_labels =
        is_one_of(header.cell(0), {"id", "name", "key", "index", "label", "no", "n", "row"});
    const bool loses_key = !reading.key_columns.empty() && reading.key_columns[0] > 0 &&
                           reading.sample.is_typed_column(reading.key_columns[0] - 1) &&
                           !reading.sample.is_typed_column(reading.key_columns[0]);
    if (names_labels || loses_key || words) return 0;
    if (!reading.sample.is_typed_column(0)) return weight;
    const std::size_t first = reading.rows[0]->cell(0) == "0" ? 0 : 1;
    for (std::size_t i = 0; i < reading.rows.size(); ++i) {
        if (reading.rows[i]->cell(0) != std::to_string(first + i)) return 0;
    }
    return weight;
}

}  // namespace

double score_of(const Reading& reading) {
    constexpr double no_table = -10;
    if (reading.table.header == nullptr && reading.rows.empty()) return no_table;
    double score = 0;
    for (const auto evidence : {prior, typed_cells, rows_that_split_alike, torn_quotes, torn_times,
                                unsplit_cells, split_names, unused_columns, header_that_fits,
                                header_passed_over, key_out_of_range, time_as_key, row_labels}) {
        score += evidence(reading);
    }
    return score;
}

}  // namespace pleat::ingest
