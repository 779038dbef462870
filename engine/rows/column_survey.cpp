// Each cell rules out the readings that cannot explain it. What is left is the column's type.
#include <pleat/text/column_survey.hpp>

#include "engine/rows/spelled.hpp"
#include "engine/text/time_words.hpp"

namespace pleat {
inline namespace text {
namespace {

constexpr unsigned with_point = 1;
constexpr unsigned with_comma = 2;
constexpr unsigned as_number = with_point | with_comma;
/// With an order or a pattern given, this bit stands for that one.
constexpr unsigned with_day_first = 4;
constexpr unsigned with_month_first = 8;
constexpr unsigned as_time = with_day_first | with_month_first;
constexpr unsigned as_truth = 16;

constexpr std::uint32_t cells_for_a_majority = 256;

/// Whether the cell is a short number in bare digits, with a decimal mark only if `mark` is one.
bool is_short_and_plain(std::string_view cell, char mark) {
    constexpr std::size_t digits_in_a_double = 15;
    if (cell.empty() || cell.size() > digits_in_a_double || !is_digit(cell[0]) ||
        (cell[0] == '0' && cell.size() > 1 && cell[1] != mark)) {
        return false;
    }
    unsigned marks = 0;
    for (const char c : cell) {
        if (!is_digit(c) && (c != mark || ++marks > 1)) return false;
    }
    return is_digit(cell.back());
}

/// Nothing if they prove different things, and `usual` if they prove nothing.
template <class T, class Proven>
std::optional<T> agreed(std::span<const ColumnSurvey> surveys, Proven proven,
                        std::optional<T> usual) {
    std::optional<T> found;
    for (const ColumnSurvey& survey : surveys) {
        const std::optional<T> own = (survey.*proven)();
        if (own && found && own != found) return std::nullopt;
        if (own) found = own;
    }
    return found ? found : usual;
}

}  // namespace

void ColumnSurvey::Needs::add(Decimal number) {
    constexpr int usual_exponents = 18;
    constexpr int exponents_of_doubles = 290;
    fraction |= number.exponent != 0;
    negative |= number.digits < 0;
    if (number.exponent == 0) {
        past_i64 |= number.digits > INT64_MAX;
        past_64_bits |= number.digits > UINT64_MAX || number.digits < INT64_MIN;
        past_double |= number.magnitude().digits > Int128{1} << 53;
        return;
    }
    // Sixteen or seventeen digits are most likely a double that was printed in full.
    const Decimal own = engine::without_zeros(number.magnitude());
    float_like |= own.digits >= engine::ten_to[15] || std::abs(own.exponent) > usual_exponents;
    past_double |=
        own.digits >= engine::ten_to[17] ||
        (std::abs(own.exponent) > exponents_of_doubles && !engine::survives_as_double(own));
}

void ColumnSurvey::Needs::merge(const Needs& other) {
    fraction |= other.fraction;
    negative |= other.negative;
    past_i64 |= other.past_i64;
    past_64_bits |= other.past_64_bits;
    float_like |= other.float_like;
    past_double |= other.past_double;
}

ColumnType ColumnSurvey::Needs::type() const {
    if (fraction) return float_like && !past_double ? ColumnType::f64 : ColumnType::decimal;
    if (past_64_bits) return ColumnType::text;  // Such long runs of digits are identifiers.
    if (!past_i64) return ColumnType::i64;
    return negative ? ColumnType::decimal : ColumnType::u64;
}

ColumnSurvey::ColumnSurvey(KeyFormat given)
    : given_(std::move(given)), first_({}), readings_(as_number | as_time | as_truth) {
    given_.type.reset();
    first_ = KeySurvey(given_);
    if (given_.mark) readings_ &= given_.mark == DecimalMark::point ? ~with_comma : ~with_point;
    if (given_.order || !given_.time_format.empty()) readings_ &= ~with_month_first;
    if (!given_.time_format.empty()) readings_ &= as_time;
}

// Most cells of a large file teach nothing new, and this finds that out without parsing them.
bool ColumnSurvey::is_like_the_last(std::string_view cell) const {
    if ((readings_ & ~as_number) == 0) {
        const Needs& needs = needs_[readings_ == with_comma ? 1 : 0];
        if (needs.negative) take(cell, "-");
        const bool takes_mark = needs.fraction && readings_ != as_number;
        return is_short_and_plain(cell, !takes_mark               ? '0'
                                        : readings_ == with_point ? '.'
                                                                  : ',') &&
               (takes_mark || cell[0] != '0' || cell.size() == 1);
    }
    const auto are_alike = [](char a, char b) { return a == b || (is_digit(a) && is_digit(b)); };
    return !last_time_.empty() && std::ranges::equal(cell, last_time_, are_alike);
}

unsigned ColumnSurvey::add_number(std::string_view cell) {
    if ((readings_ & as_number) == 0 || engine::is_name_in_digits(cell)) return 0;
    const bool has_point = cell.find('.') != std::string_view::npos;
    const bool has_comma = cell.find(',') != std::string_view::npos;
    unsigned readings = 0;
    std::optional<Decimal> number;
    if ((readings_ & with_point) != 0 && (number = parse_number(cell, DecimalMark::point))) {
        needs_[0].add(*number);
        readings |= with_point;
    }
    if ((readings_ & with_comma) != 0) {
        if (!number || has_point || has_comma) number = parse_number(cell, DecimalMark::comma);
        if (number) needs_[1].add(*number);
        if (number) readings |= with_comma;
    }
    if (readings == 0) return 0;
    has_point_ |= has_point;
    has_comma_ |= has_comma;
    return readings;
}

unsigned ColumnSurvey::add_time(std::string_view cell) {
    if ((readings_ & as_time) == 0) return 0;
    const bool needs_order = given_.time_format.empty() && may_need_order(cell);
    const auto first = given_.time_format.empty()
                           ? read_time(cell, given_.order.value_or(DateOrder::day_first))
                           : read_time_as(cell, given_.time_format);
    const auto second = needs_order && (readings_ & with_month_first) != 0
                            ? read_time(cell, DateOrder::month_first)
                            : first;
    const std::optional<WrittenTime>& time = first ? first : second;
    if (!time || engine::is_time_of_day(cell, time->time) ||
        !engine::has_value(ColumnType::time, {time->time})) {
        return 0;
    }
    needs_order_ |= needs_order;
    orders_differ_ |= first && second && first->time != second->time;
    names_zone_ |= time->names_zone;
    has_clock_ |= time->names_zone || time->time % engine::day_ns != 0 ||
                  cell.find(':') != std::string_view::npos;
    if (!needs_order && has_clock_) last_time_ = cell;
    return (first ? with_day_first : 0) | (second ? with_month_first : 0);
}

void ColumnSurvey::add(std::string_view cell) {
    if (cell.empty()) return;
    if (first_cells_ < cells_for_a_majority) {
        ++first_cells_;
        first_.add(cell);
    } else if (readings_ == 0 || is_like_the_last(cell)) {
        return;
    }
    unsigned readings = add_number(cell);
    if (readings == 0) readings = add_time(cell);
    if (readings == 0 && engine::truth_of(cell)) readings = as_truth;
    if (readings == 0 && is_missing(cell)) {
        has_markers_ = true;
        return;
    }
    has_values_ = true;
    readings_ &= readings;
}

void ColumnSurvey::merge(const ColumnSurvey& other) {
    // Once it has its fill of first cells, a copy of this survey is quick from its first cell on.
    if (first_cells_ < cells_for_a_majority) first_.merge(other.first_);
    first_cells_ = std::min(first_cells_ + other.first_cells_, cells_for_a_majority);
    if (last_time_.empty()) last_time_ = other.last_time_;
    readings_ &= other.readings_;
    needs_[0].merge(other.needs_[0]);
    needs_[1].merge(other.needs_[1]);
    has_values_ |= other.has_values_;
    has_markers_ |= other.has_markers_;
    has_point_ |= other.has_point_;
    has_comma_ |= other.has_comma_;
    needs_order_ |= other.needs_order_;
    orders_differ_ |= other.orders_differ_;
    has_clock_ |= other.has_clock_;
    names_zone_ |= other.names_zone_;
}

std::optional<DecimalMark> ColumnSurvey::proven_mark() const {
    if (readings_ == with_point && (has_point_ || has_comma_)) return DecimalMark::point;
    // Points alone prove no decimal comma: 192.168.100.200 is an address.
    return readings_ == with_comma && has_comma_ ? std::optional(DecimalMark::comma) : std::nullopt;
}

std::optional<DateOrder> ColumnSurvey::proven_order() const {
    if (!needs_order_ || (readings_ != with_day_first && readings_ != with_month_first)) return {};
    if (given_.order) return given_.order;
    return readings_ == with_day_first ? DateOrder::day_first : DateOrder::month_first;
}

ColumnInfo ColumnSurvey::conclude(std::string name, std::optional<DecimalMark> usual_mark,
                                  std::optional<DateOrder> usual_order) const {
    ColumnInfo column{.name = std::move(name), .typing = Typing::inferred};
    KeyFormat& spelling = column.spelling = first_.conclude(usual_mark);
    spelling.zone.reset();
    if (!has_values_) {
        spelling = {};
        if (!has_markers_) column.typing = Typing::unknown;
        return column;
    }
    if (readings_ == as_truth) {
        column.type = ColumnType::boolean;
    } else if ((readings_ & as_number) != 0) {
        // A mark is recorded only if a cell has one, so that it cannot clash with a later file's.
        std::optional<DecimalMark> mark = given_.mark ? given_.mark : proven_mark();
        if (!mark && (readings_ == as_number || usual_mark == DecimalMark::comma))
            mark = usual_mark;
        const bool has_marks = has_point_ || has_comma_;
        spelling = {.mark = has_marks ? mark : std::nullopt, .doubts_point = has_marks && !mark};
        if (!spelling.doubts_point) column.type = needs_[mark == DecimalMark::comma ? 1 : 0].type();
        spelling.type = KeyType::f64;
    } else if ((readings_ & as_time) != 0) {
        spelling.type = KeyType::time;
        spelling.order = spelling.doubts_year ? std::nullopt : proven_order();
        if (!spelling.order && orders_differ_ && !spelling.doubts_year)
            spelling.order = usual_order;
        if (spelling.order || (!orders_differ_ && !spelling.doubts_year))
            column.type = has_clock_ ? ColumnType::time : ColumnType::date;
    }
    if (spelling.type == KeyType::bytes) spelling = {.type = KeyType::bytes};
    if (spelling.type == KeyType::time) {
        spelling.mark.reset();
        column.zone = given_.zone ? given_.zone->name() : names_zone_ ? "UTC" : "";
    }
    return column;
}

bool ColumnSurvey::is_ambiguous(const ColumnInfo& concluded) const {
    if (concluded.type != ColumnType::text || !has_values_) return false;
    return (readings_ == as_number && concluded.spelling.doubts_point) ||
           (readings_ & as_time) != 0;
}

std::vector<ColumnInfo> conclude_columns(std::span<const ColumnSurvey> surveys,
                                         std::span<const std::string> names,
                                         std::optional<DecimalMark> usual_mark,
                                         std::optional<DateOrder> usual_order) {
    usual_mark = agreed(surveys, &ColumnSurvey::proven_mark, usual_mark);
    usual_order = agreed(surveys, &ColumnSurvey::proven_order, usual_order);
    std::vector<ColumnInfo> columns;
    for (std::size_t i = 0; i < std::min(surveys.size(), names.size()); ++i) {
        columns.push_back(surveys[i].conclude(names[i], usual_mark, usual_order));
    }
    return columns;
}

}  // namespace text
}  // namespace pleat
