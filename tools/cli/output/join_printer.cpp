// Matches come in FILE's order, so their values lie all over the store. Each is fetched into the
// cache a few rows before it is printed.
#include "output/join_printer.hpp"

#include <cmath>
#include <set>

namespace pleat::cli {
namespace {

/// Printing this many rows takes about as long as a read from memory.
constexpr std::size_t rows_fetched_ahead = 16;

void fetch_value(const Match& match) {
    if (match.value.empty()) return;
    __builtin_prefetch(&match.value.front());
    __builtin_prefetch(&match.value.back());
}

/// A mean has no last digit. It gets those of a double, or all its whole ones if they are more.
Number shortened_mean(const Number& mean) {
    constexpr double whole_digits_fill_a_double = 1e15;
    const double real = mean.to_double();
    if (std::abs(real) < whole_digits_fill_a_double || !mean.is_exact() || !std::isfinite(real)) {
        return real;
    }
    return mean.to_decimal().is_whole() ? mean : Decimal{mean.to_decimal().round()};
}

}  // namespace

JoinPrinter::JoinPrinter(const Arguments& args, const FileJoin& join, RowMatcher& matcher,
                         RecordCells& cells, const Question& question, Output& out)
    : args_(args),
      aggregates_(join.aggregate_columns()),
      file_width_(join.width()),
      matcher_(matcher),
      cells_(cells),
      matches_(cells, question, matcher.matcher()),
      rows_(out, args.format.value_or("")) {
    const bool named = !join.header().empty();
    const std::vector<std::string> own = named ? join.header() : numbered_names(0, file_width_);
    std::vector<std::string> added;
    for (const ColumnInfo& column : aggregates_) added.push_back(column.name);
    if (!args.aggregate && !args.unmatched) added = matches_.names(own.size());
    const std::set<std::string_view> taken(own.begin(), own.end());
    std::vector<std::string> names = own;
    for (const std::string& name : added)
        names.push_back(args.suffix && taken.contains(name) ? name + *args.suffix : name);
    rows_.header(names, named || (cells.has_header() && !args.unmatched));
    if (!cells.has_values()) return;
    for (std::size_t i = 0; i < added.size(); ++i) {
        const bool is_time = args.aggregate && aggregates_[i].type == ColumnType::time;
        rows_.set_type(own.size() + i, is_time ? RowPrinter::Type::time : RowPrinter::Type::number);
    }
}

void JoinPrinter::append_aggregates(std::string& out, std::span<const Number> values) const {
    for (std::size_t i = 0; i < values.size(); ++i) {
        const ColumnInfo& column = aggregates_[i];
        if (i > 0) out += ',';
        if (values[i].is_missing()) continue;
        if (column.type == ColumnType::time) {
            const Int128 time = values[i].to_decimal().round();
            if (time < INT64_MIN || time > INT64_MAX)
                fail("{} {}", column.name, why_not_a_key(KeyType::time, {time}));
            append_time(out, static_cast<std::int64_t>(time));
        } else {
            append_number(out,
                          column.name.starts_with("mean") ? shortened_mean(values[i]) : values[i]);
        }
    }
}

void JoinPrinter::print(const JoinedRows& batch, std::span<const Match> matches) {
    std::ranges::for_each(matches.first(std::min(rows_fetched_ahead, matches.size())), fetch_value);
    for (std::size_t i = 0; i < matches.size(); ++i) {
        if (i + rows_fetched_ahead < matches.size()) fetch_value(matches[i + rows_fetched_ahead]);
        const Match& match = matches[i];
        std::string& text = rows_.begin_row();
        text += batch.cells(match.probe);
        if (args_.aggregate) {
            append_aggregates(text += ',', match.aggregates);
        } else if (!args_.unmatched) {
            const Row* row = match.found ? &matcher_.row(batch.probes(), match) : nullptr;
            matches_.append(text += ',', batch.probes(), match, row);
            if (row != nullptr && cells_.has_values()) rows_.take_values(file_width_, *row);
        }
        // Cells beyond the header go last, where they cannot push the match out of its columns.
        if (const std::string_view surplus = batch.surplus(match.probe); !surplus.empty()) {
            text += surplus;
        }
        rows_.end_row();
    }
}

}  // namespace pleat::cli
