// Every type and spelling here is the one that the table has recorded.
#include "engine/ingest/join/stored_columns.hpp"

#include <array>

#include <pleat/ingest_support.hpp>
#include <pleat/text/cell_field.hpp>
#include <pleat/text/escape.hpp>
#include <pleat/text/schema.hpp>

namespace pleat::ingest {

StoredColumns::StoredColumns(const Rows& rows, KeyFormat given)
    : rows_(rows), given_(std::move(given)), names_(printed_names(rows)) {}

std::size_t StoredColumns::find(std::string_view column) const {
    return column_meant(column, names_);
}

/// A cell is read as it is written, so a key of epoch seconds is a number here.
StoredColumns::Reading StoredColumns::read_text(std::size_t column, ColumnInfo written) const {
    if (written.type == ColumnType::boolean || written.spelling.type == KeyType::bytes)
        fail("the table's column {} holds text, not numbers or times", in_quotes(written.name));
    KeyFormat& spelling = written.spelling;
    if (spelling.doubts_point && given_.mark) spelling.mark = given_.mark;
    if (!spelling.order) spelling.order = given_.order;
    if (!spelling.clock_change) spelling.clock_change = given_.clock_change;
    if (written.zone.empty()) spelling.zone = given_.zone;
    const KeyFormat format = spelling_of(written);
    const auto whole_value = [format](std::string_view value) {
        return cell_number(value, format, "value");
    };
    return {rows_.encoding() == RowEncoding::text ? cell_field(column, format, written.name)
                                                  : Field(Field::Reader(whole_value)),
            format.type == KeyType::time, written.typing == Typing::unknown};
}

StoredColumns::Reading StoredColumns::read(std::size_t column) {
    const bool is_text = rows_.encoding() == RowEncoding::text;
    const bool is_value = rows_.encoding() == RowEncoding::plain && column + 1 == names_.size();
    if (is_text || is_value) {
        if (written_.empty()) written_ = text_columns(rows_.table());
        return read_text(column, written_[is_text ? column : 0]);
    }
    const ColumnInfo info = rows_.columns()[column];
    return {rows_.field(column), info.type == ColumnType::time || info.type == ColumnType::date,
            info.typing == Typing::unknown};
}

Also StoredColumns::also_for(const AlsoColumns& columns, const KeyFormat& asked,
                             std::string_view file) {
    const Reading stored = read(find(columns.stored));
    const std::string text = in_quotes(
        fmt::format("{}{}={}", columns.asked,
                    columns.stored == columns.asked ? "" : ":" + columns.stored, columns.within));
    if (asked.type == KeyType::bytes)
        fail("{}: the column {} holds text, not numbers or times", file, in_quotes(columns.asked));
    const bool has_times = asked.type == KeyType::time;
    if (!stored.is_empty && stored.has_times != has_times) {
        fail("--also {}: only {} column holds times", text,
             stored.has_times ? "the table's" : "FILE's");
    }
    if (!has_times && parse_duration(columns.within)) {
        fail<OptionError>("--also {}: the cells are numbers, so give a number in their own unit",
                          text);
    }
    return {stored.field, tolerance_for(columns.within, asked, "--also")};
}

Aggregate StoredColumns::aggregate_for(const AggregateColumn& wanted, ColumnInfo& result) {
    constexpr std::array words{"count", "sum", "mean", "min", "max"};
    const auto place = static_cast<std::size_t>(wanted.statistic) - 1;
    if (place >= words.size()) fail<OptionError>("there is no such statistic");
    result = {words[place], ColumnType::decimal};
    if (wanted.statistic == Statistic::count) return {};
    const std::size_t column = find(wanted.column);
    const Reading stored = read(column);
    if (stored.has_times && wanted.statistic == Statistic::sum)
        fail<OptionError>("--aggregate {}: times have no sum", in_quotes("sum:" + wanted.column));
    const std::optional<Schema> schema = Schema::decode(rows_.table().metadata());
    result.name += "_" + (schema && schema->header.empty() ? wanted.column : names_[column]);
    if (stored.has_times) result.type = ColumnType::time;
    return {wanted.statistic, stored.field, std::to_string(column)};
}

}  // namespace pleat::ingest
