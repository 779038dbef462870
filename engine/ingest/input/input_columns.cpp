// How InputTable finds the columns that it was asked for, and what their first cells suggest.
#include <pleat/text/csv.hpp>

#include "engine/ingest/input/input_table.hpp"
#include "engine/ingest/layout/columns.hpp"

namespace pleat::ingest {
namespace {

bool reads_as_time(std::string_view cell) {
    return read_time(cell, DateOrder::day_first) || read_time(cell, DateOrder::month_first) ||
           read_time(cell, DateOrder::year_first);
}

/// A number that is no date, or a word with no digit, is not a time in any spelling.
bool cannot_be_time(std::string_view key, std::optional<DateOrder> order) {
    if (std::ranges::none_of(key, is_digit)) return true;
    return (parse_number(key, DecimalMark::point) || parse_number(key, DecimalMark::comma)) &&
           !read_time(key, order.value_or(DateOrder::day_first));
}

}  // namespace

/// The format of a genome file says what the options would otherwise have to.
void InputTable::adopt_genome_columns() {
    const GenomeColumns& columns = columns_of(plan_.layout.genome.value_or(GenomeFormat::bed));
    options_.key_column = std::to_string(columns.start + 1);
    options_.end_column = std::to_string(columns.end + 1);
    options_.group_columns = {std::to_string(columns.chromosome + 1)};
    options_.key.type = KeyType::i64;
    plan_.genome = plan_.layout.genome;
}

/// A file with nothing in it is taken to have just the columns that are asked of it.
void InputTable::invent_columns(const std::vector<std::string>& wanted) {
    constexpr std::size_t most_invented = RowSplitter::usual_cell_limit;
    std::vector<std::string>& names = plan_.layout.header;
    std::size_t count = 1;
    for (std::string_view rest : wanted) {
        while (!rest.empty()) {
            const std::string_view part = take_until(rest, '+');
            const auto is_same = [&](const std::string& name) { return same_name(name, part); };
            if (const auto number = column_number(part); number && *number < most_invented) {
                count = std::max(count, *number + 1);
            } else if (std::ranges::none_of(names, is_same)) {
                names.emplace_back(part);
            }
        }
    }
    while (!names.empty() && names.size() < count) {
        names.push_back(fmt::format("column{}", names.size() + 1));
    }
    plan_.layout.dialect.width = std::max(count, names.size());
    invented_ = true;
}

void InputTable::find_columns() {
    const auto find = [&](const std::string& wanted) {
        return find_column(wanted, header(), width(), source_.name());
    };
    const auto find_parts = [&](const std::string& wanted) {
        return find_key_columns(wanted, header(), width(), source_.name());
    };
    plan_.keeps_empty_keys = options_.keep_empty_keys;
    plan_.format = options_.key;
    try {
        plan_.key_columns = find_parts(options_.key_column);
        for (const std::string& name : options_.group_columns)
            plan_.group_columns.push_back(find(name));
        if (options_.end_column) {
            plan_.numbers.push_back({find(*options_.end_column), true, options_.key});
        }
        if (options_.y_column) {
            plan_.y_columns = options_.sphere ? find_parts(*options_.y_column)
                                              : std::vector{find(*options_.y_column)};
            plan_.numbers.push_back({plan_.y_columns[0], true, options_.key});
        }
        const KeyFormat spelling{
            .mark = options_.key.mark,
            .order = options_.key.order,
            .zone = options_.key.zone ? options_.key.zone : options_.usual_zone,
            .clock_change = options_.key.clock_change};
        for (const std::string& name : options_.value_columns) {
            plan_.numbers.push_back({find(name), false, spelling});
        }
    } catch (const Failure&) {
        // An unclosed quote may have hidden the columns, and is then the better thing to report.
        plan_.key_columns = {0};
        plan_.layout.first_data_line = std::max<std::uint64_t>(plan_.layout.header_line, 1);
        begin_pass(true, {.keeps_rows = false}, 1);
        if (next_batch() && !batch_->rows.empty() && batch_->rows[0].line < 2)
            pass_over(batch_->rows[0]);
        throw;
    }
    while (plan_.key_columns.size() < plan_.layout.key_cells) {
        plan_.key_columns.push_back(plan_.key_columns.back() + 1);
    }
    plan_.format.joined = plan_.key_columns.size() > 1;
    if (!options_.y_column) return;
    if (options_.sphere) {
        plan_.x_angles = {.given = options_.x_unit};
        if (!header().empty()) plan_.x_angles->named = angle_unit_of_name(header()[key_column()]);
    } else if (plan_.format.joined) {
        fail<OptionError>("a coordinate in several columns is an angle, and needs --sphere");
    }
}

/// A zone or an order of dates may be meant for the key, where it makes 20240131 a date, or for
/// another column. The first rows show which.
void InputTable::look_for_times() {
    constexpr std::size_t rows_seen = 100;
    const RowPlan plan = plan_;
    plan_.format = {.type = KeyType::bytes};
    plan_.numbers.clear();
    plan_.x_angles.reset();
    plan_.keeps_empty_keys = true;
    begin_pass(true, {}, 1);
    plan_ = plan;
    std::size_t keys = 0;
    std::size_t other_keys = 0;
    std::vector<std::string> cells;
    while (keys == 0 && next_batch()) {
        for (const ParsedRow& row : batch_->rows) {
            const std::string_view key = batch_->view(row.key_text);
            if (row.kind != ParsedRow::Kind::keyed || is_missing(key)) continue;
            if (!plan_.format.joined && cannot_be_time(key, options_.key.order)) ++other_keys;
            split_cells(batch_->view(row.text), cells);
            has_written_times_ = has_written_times_ || std::ranges::any_of(cells, reads_as_time);
            if (++keys == rows_seen) break;
        }
    }
    close();
    has_written_times_ = has_written_times_ || keys == 0;
    if (options_.key.type || 2 * other_keys > keys || (!options_.key.zone && !options_.key.order))
        return;
    options_.key.type = plan_.format.type = KeyType::time;
}

}  // namespace pleat::ingest
