// Weighing the evidence of a column's cells on their type and spelling.
#include <pleat/text/key_format.hpp>

#include "engine/text/time_words.hpp"

namespace pleat {
inline namespace text {
namespace {

/// Whether `text` starts with a field of at most `digits` digits, a mark and a digit.
bool starts_with_field(std::string_view text, std::size_t digits, std::string_view marks) {
    std::size_t at = 0;
    while (at < text.size() && at <= digits && is_digit(text[at])) ++at;
    return at > 0 && at <= digits && at + 1 < text.size() &&
           marks.find(text[at]) != std::string_view::npos;
}

/// Such as 13/45/2001: better refused as a date than taken for a name.
bool is_shaped_like_date(std::string_view text) {
    if (!starts_with_field(text, 4, "-/")) return false;
    return starts_with_field(text.substr(text.find_first_of("-/") + 1), 2, "-/");
}

bool are_equal(Decimal a, Decimal b) {
    return (a - b).digits == 0;
}

/// A whole number under 2^53, in bare digits: the commonest key, and one that rules nothing out.
bool is_small_and_plain(std::string_view cell) {
    if (cell.empty() || cell.size() > 16 || (cell.size() == 16 && cell[0] == '9')) return false;
    if (cell.size() < 8) return std::ranges::all_of(cell, is_digit);
    return Word(cell.data()).all_digits() && Word(&cell[cell.size() - 8]).all_digits();
}

}  // namespace

void KeySurvey::Vote::add(bool first, bool second, bool same) {
    if (first != second) ++only[first ? 0 : 1];
    if (first && second && !same) differs = true;
}

void KeySurvey::Vote::merge(const Vote& other) {
    only[0] += other.only[0];
    only[1] += other.only[1];
    differs |= other.differs;
}

std::optional<std::size_t> KeySurvey::Vote::winner() const {
    if (only[0] + only[1] == 0) return std::nullopt;
    return only[0] >= only[1] ? 0 : 1;
}

void KeySurvey::Shape::add(Decimal number) {
    negative = negative || number.digits < 0;
    written_as_real = written_as_real || number.exponent != 0;
    fraction = fraction || !number.is_whole();
    if (number.exponent <= 0 && number.magnitude().digits < Int128{1} << 53) return;

    const Int128 whole = number.floor();
    past_i64 = past_i64 || whole > INT64_MAX;
    past_64_bits = past_64_bits || whole > UINT64_MAX || whole < INT64_MIN;
    // Up to seventeen digits with a fraction are most likely a double that was printed in full.
    const Decimal size = number.magnitude();
    past_double =
        past_double || (size.is_whole() ? std::min(size.digits, size.floor()) > Int128{1} << 53
                                        : size.digits >= 100'000'000'000'000'000);
}

void KeySurvey::Shape::merge(const Shape& other) {
    written_as_real |= other.written_as_real;
    fraction |= other.fraction;
    negative |= other.negative;
    past_i64 |= other.past_i64;
    past_64_bits |= other.past_64_bits;
    past_double |= other.past_double;
}

KeyType KeySurvey::Shape::type() const {
    if (fraction || past_64_bits || (past_i64 && negative)) return KeyType::f64;
    if (written_as_real && !past_double) return KeyType::f64;
    return past_i64 ? KeyType::u64 : KeyType::i64;
}

void KeySurvey::ShortDates::Span::merge(Span other) {
    first = std::min(first, other.first);
    last = std::max(last, other.last);
}

void KeySurvey::ShortDates::add(std::string_view cell, Nanoseconds with_year_last) {
    const auto with_year_first = parse_time(cell, DateOrder::year_first);
    if (!with_year_first) ++year_last_only;
    if (!with_year_first || *with_year_first == with_year_last) return;
    const auto span_of = [](Nanoseconds time) {
        const auto day = static_cast<std::int64_t>(time / (day_seconds * second_ns));
        return Span{day, day};
    };
    ++either_way;
    year_first.merge(span_of(*with_year_first));
    year_last.merge(span_of(with_year_last));
    // 31.01.24, 31/1/24 and 31-Jan-24 are spellings of places where the year comes last.
    const std::string_view date = cell.substr(cell.starts_with('[') ? 1 : 0);
    seldom_year_first |= date.size() < 8 || date[2] != '/' || date[5] != '/';
}

void KeySurvey::ShortDates::merge(const ShortDates& other) {
    year_first.merge(other.year_first);
    year_last.merge(other.year_last);
    either_way += other.either_way;
    year_last_only += other.year_last_only;
    seldom_year_first |= other.seldom_year_first;
}

// A file's dates lie close together, and taking days for years scatters them. So the year is taken
// to come last only if that brings them closer.
bool KeySurvey::ShortDates::may_start_with_year() const {
    constexpr std::uint64_t dates_per_slip = 10;  // A few mistyped dates must not decide.
    if (either_way <= dates_per_slip * year_last_only) return false;
    return seldom_year_first ? 2 * year_first.days() < year_last.days()
                             : year_first.days() <= year_last.days();
}

bool KeySurvey::add_number(std::string_view cell) {
    if (given_.mark || marks_.is_closed()) {
        const bool comma = given_.mark ? given_.mark == DecimalMark::comma : marks_.winner() == 1;
        const auto number = parse_number(cell, comma ? DecimalMark::comma : DecimalMark::point);
        if (number) shapes_[comma ? 1 : 0].add(*number);
        return number.has_value();
    }
    const auto with_point = parse_number(cell, DecimalMark::point);
    const auto with_comma = parse_number(cell, DecimalMark::comma);
    if (with_point) shapes_[0].add(*with_point);
    if (with_comma) shapes_[1].add(*with_comma);
    const bool same =
        with_point && with_comma &&
        (with_point->exponent == with_comma->exponent || are_equal(*with_point, *with_comma));
    marks_.add(with_point.has_value(), with_comma.has_value(), same);
    if (with_point && with_comma && !same) {
        unexplained_comma_ |= cell.find(',') < cell.size();
        padded_ |= cell.ends_with('0');
    }
    return with_point || with_comma;
}

bool KeySurvey::add_time(std::string_view cell) {
    if (!may_need_order(cell)) {
        return is_shaped_like_date(cell) || parse_time(cell, DateOrder::day_first);
    }
    const auto day_first = parse_time(cell, DateOrder::day_first);
    const auto month_first = parse_time(cell, DateOrder::month_first);
    orders_.add(day_first.has_value(), month_first.has_value(), day_first == month_first);
    if (!day_first && !month_first) return is_shaped_like_date(cell);
    if (infers_order()) short_dates_.add(cell, day_first ? *day_first : *month_first);
    return true;
}

void KeySurvey::look_for_zone(std::string_view cell) {
    constexpr std::uint64_t enough_cells = 16;  // One program wrote them all.
    if (times_ + texts_ + numbers_ >= enough_cells) return;
    auto time = given_.time_format.empty() ? read_time(cell, DateOrder::month_first)
                                           : read_time_as(cell, given_.time_format);
    if (!time) time = read_time(cell, given_.order.value_or(DateOrder::day_first));
    if (time) names_zone_ = names_zone_.value_or(false) || time->names_zone;
}

void KeySurvey::add(std::string_view cell) {
    look_for_zone(cell);
    if (!given_.joined &&
        (is_small_and_plain(cell) || (!is_shaped_like_date(cell) && add_number(cell)))) {
        ++numbers_;
        short_whole_ |= cell.size() <= 3 && cell != "0" && is_small_and_plain(cell);
    } else if (given_.joined ? add_fields(cell) : add_time(cell)) {
        ++times_;
    } else if (!is_missing(cell)) {
        ++texts_;
    }
}

// Three small numbers are more likely a name in parts, such as a plate's well, than a date. So
// joined cells count as a time only if they are one, and spell out their year or their date.
bool KeySurvey::add_fields(std::string_view joined) {
    bool spelled_out = given_.type == KeyType::time;
    for (std::string_view rest = joined; !spelled_out && !rest.empty();) {
        const std::string_view word = take_until(rest, ' ');
        spelled_out = word.size() > 4 || (word.size() == 4 && word >= "1677" && word <= "2262");
    }
    const std::string text = time_from_cells(joined);
    if (!spelled_out || (!is_shaped_like_date(joined) && !read_time(text, DateOrder::day_first) &&
                         !read_time(text, DateOrder::month_first))) {
        return false;
    }
    look_for_zone(text);
    return add_time(text);
}

void KeySurvey::merge(const KeySurvey& other) {
    marks_.merge(other.marks_);
    orders_.merge(other.orders_);
    unexplained_comma_ |= other.unexplained_comma_;
    padded_ |= other.padded_;
    short_whole_ |= other.short_whole_;
    shapes_[0].merge(other.shapes_[0]);
    shapes_[1].merge(other.shapes_[1]);
    short_dates_.merge(other.short_dates_);
    if (other.names_zone_) names_zone_ = names_zone_.value_or(false) || *other.names_zone_;
    numbers_ += other.numbers_;
    times_ += other.times_;
    texts_ += other.texts_;
}

bool KeySurvey::is_undecided() const {
    return unexplained_mark() || (infers_order() && ((orders_.differs && !orders_.winner()) ||
                                                     short_dates_.may_start_with_year()));
}

std::optional<DecimalMark> KeySurvey::unexplained_mark() const {
    if (!marks_.differs || marks_.winner()) return std::nullopt;
    return unexplained_comma_ ? DecimalMark::comma : DecimalMark::point;
}

const KeySurvey::Shape& KeySurvey::shape_of(const KeyFormat& format) const {
    return shapes_[format.mark == DecimalMark::comma ? 1 : 0];
}

KeyFormat KeySurvey::conclude(std::optional<DecimalMark> usual) const {
    KeyFormat format = given_;
    if (!format.mark) {
        const auto voted = marks_.winner();
        format.mark = !voted ? usual : voted == 0 ? DecimalMark::point : DecimalMark::comma;
    }
    format.doubts_year = short_dates_.may_start_with_year();
    if (const auto voted = orders_.winner(); voted && !format.order && !format.doubts_year) {
        format.order = voted == 0 ? DateOrder::day_first : DateOrder::month_first;
    }
    if (!format.type) {
        format.type = texts_ > numbers_ + times_ ? KeyType::bytes
                      : times_ > numbers_        ? KeyType::time
                                                 : shape_of(format).type();
    }
    return format;
}

bool KeySurvey::loses_digits(const KeyFormat& format) const {
    return format.type == KeyType::f64 && shape_of(format).past_double;
}

}  // namespace text
}  // namespace pleat
