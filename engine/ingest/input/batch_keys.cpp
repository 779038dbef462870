// The keys that BatchParser makes from several cells: times in parts, genome spans and angles.
#include "engine/ingest/input/batch.hpp"

namespace pleat::ingest {
namespace {

constexpr AngleFormat y_angles{.is_y = true};

/// The end or the y of the batch's last row.
Number& second_of_last_row(Batch& batch, const RowPlan& plan) {
    return batch.numbers[batch.numbers.size() - plan.numbers.size()];
}

}  // namespace

KeyFormat::Refusal RowPlan::explain(std::size_t number, std::string_view cell) const {
    const KeyFormat& spelling = number == 0 ? format : numbers[number - 1].format;
    if (number > 1 || cell.empty()) return spelling.explain(cell);
    if (genome) return {std::string(why_not_a_span(*genome, number == 1))};
    if (x_angles) return (number == 0 ? *x_angles : y_angles).explain(cell, spelling);
    if (!y_columns.empty() && is_angle(cell)) return {"is an angle", "--sphere"};
    return spelling.explain(cell);
}

std::string_view BatchParser::join_cells(const SplitRow& row,
                                         const std::vector<std::size_t>& columns,
                                         std::string& joined) const {
    joined.clear();
    std::size_t missing = 0;
    for (const std::size_t& column : columns) {
        if (&column != columns.data()) joined += ' ';
        joined += row.cell(column);
        missing += row.cell(column).empty() ? 1U : 0U;
    }
    // A date whose time of day is missing is not midnight, and seconds must not pass for minutes.
    const bool needs_all = plan_.format.type == KeyType::time || plan_.x_angles;
    if (missing == columns.size() || (missing > 0 && needs_all)) joined.clear();
    return joined;
}

BatchParser::Kind BatchParser::read_span(Batch& batch, ParsedRow& parsed, std::string_view& key) {
    const GenomeSpan span = span_of_row(plan_.genome.value_or(GenomeFormat::bed), row_.cells);
    if (span.kind == GenomeSpan::Kind::unmapped) return Kind::unmapped;
    if (span.kind == GenomeSpan::Kind::bad_end) {
        parsed.column = 1;
        key = row_.cell(plan_.numbers[0].column);
    }
    if (span.kind != GenomeSpan::Kind::placed) {
        // A row that is too short is more likely split wrongly than left without a position.
        const bool has_cells = row_.width() > plan_.numbers[0].column;
        return has_cells && is_missing(key) ? Kind::keyless : Kind::bad_number;
    }
    parsed.key_digits = span.start;
    second_of_last_row(batch, plan_) = span.end;
    return Kind::keyed;
}

BatchParser::Kind BatchParser::read_angles(Batch& batch, ParsedRow& parsed, std::string_view& key) {
    const auto x = plan_.x_angles.value_or(AngleFormat{}).read(key, plan_.format);
    if (!x && (!is_missing(key) || !plan_.keeps_empty_keys)) return Kind::bad_number;
    const std::string_view cell = plan_.y_columns.size() == 1
                                      ? row_.cell(plan_.y_columns[0])
                                      : join_cells(row_, plan_.y_columns, joined_y_);
    const auto y = y_angles.read(cell, plan_.numbers[0].format);
    if (!y) {
        parsed.column = 1;
        key = cell;
        return is_missing(cell) ? Kind::keyless : Kind::bad_number;
    }
    if (!x) return Kind::keyless;
    parsed.key_digits = x->digits;
    parsed.key_exponent = x->exponent;
    second_of_last_row(batch, plan_) = *y;
    return Kind::keyed;
}

}  // namespace pleat::ingest
