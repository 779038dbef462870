// The general number reader. It only gathers digits; Decimal turns them into keys.
#include <pleat/text/number.hpp>

#include <string>

namespace pleat {
inline namespace text {
namespace {

constexpr int largest_exponent = 100'000;

class DigitCollector {
public:
    /// Takes a run of digits off `text`, and returns its length.
    std::size_t take_run(std::string_view& text, bool fraction) {
        std::size_t length = 0;
        for (; length < text.size() && is_digit(text[length]); ++length) {
            const int digit = text[length] - '0';
            if (count_ < Decimal::max_digits) {
                number_.digits = number_.digits * 10 + digit;
                if (number_.digits != 0) ++count_;
                if (fraction) --number_.exponent;
            } else {
                if (digit != 0 && number_.digits % 10 == 0) ++number_.digits;
                if (!fraction) ++number_.exponent;
            }
        }
        text.remove_prefix(length);
        return length;
    }
    Decimal number() const { return number_; }

private:
    Decimal number_;
    int count_ = 0;
};

/// The thousands separator that `text` starts with, if a digit follows it.
std::string_view grouping_at(std::string_view text, DecimalMark mark) {
    const char* other_mark = mark == DecimalMark::point ? "," : ".";
    for (const std::string_view sign :
         {other_mark, " ", "'", "_", "\u00A0", "\u202F", "\u2009", "\u2019"}) {
        if (text.starts_with(sign) && text.size() > sign.size() && is_digit(text[sign.size()])) {
            return sign;
        }
    }
    return {};
}

/// Takes 1234, 1,234 or the Indian 1,23,456, and returns whether the grouping is sound.
bool take_whole_part(std::string_view& text, DecimalMark mark, DigitCollector& digits) {
    const bool leading_zero = text.starts_with('0');
    std::size_t run = digits.take_run(text, false);
    const std::string_view sign = grouping_at(text, mark);
    if (sign.empty()) return true;
    if (run == 0 || run > 3 || leading_zero) return false;
    while (grouping_at(text, mark) == sign) {
        text.remove_prefix(sign.size());
        run = digits.take_run(text, false);
        if (run != 3 && (run != 2 || sign != ",")) return false;
    }
    return run == 3;
}

bool take_minus(std::string_view& text) {
    return take(text, "-") || take(text, "\u2212") || take(text, "\u2013");
}

std::optional<Decimal> parse_unsigned(std::string_view text, DecimalMark mark) {
    if (text.empty()) return std::nullopt;
    if (!is_digit(text[0])) {
        if (is_one_of(text, {"inf", "infinity", "\u221E"})) return Decimal::infinity();
        if (text[0] != static_cast<char>(mark) || text.size() < 2 || !is_digit(text[1])) return {};
    }
    DigitCollector digits;
    if (!take_whole_part(text, mark, digits)) return std::nullopt;
    if (text.starts_with(static_cast<char>(mark))) {
        text.remove_prefix(1);
        digits.take_run(text, true);
    }
    Decimal number = digits.number();
    // Fortran writes D, and always with a sign; 12d3 is more likely a name.
    const bool fortran = text.size() > 1 && to_lower(text[0]) == 'd' && !is_digit(text[1]);
    if (!text.empty() && (to_lower(text[0]) == 'e' || fortran)) {
        text.remove_prefix(1);
        const bool negative = !take(text, "+") && take_minus(text);
        if (text.empty()) return std::nullopt;
        int power = 0;
        for (; !text.empty() && is_digit(text[0]); text.remove_prefix(1)) {
            power = std::min(power * 10 + (text[0] - '0'), largest_exponent);
        }
        number.exponent += negative ? -power : power;
    }
    if (!text.empty()) return std::nullopt;
    number.exponent = std::clamp(number.exponent, -largest_exponent, largest_exponent);
    return number;
}

/// U+FF01 to U+FF5E are ASCII over again, as East Asian keyboards type it.
std::string narrowed(std::string_view text) {
    std::string narrow;
    while (!text.empty()) {
        const CodePoint next = first_code_point(text);
        const bool wide = next.value > 0xFF00 && next.value < 0xFF5F;
        narrow += wide ? static_cast<char>(next.value - 0xFEE0) : text[0];
        text.remove_prefix(wide ? next.bytes : 1);
    }
    return narrow;
}

}  // namespace

std::optional<Decimal> parse_any_number(std::string_view text, DecimalMark mark) {
    std::string narrow;
    if (text.find('\xef') != std::string_view::npos) text = narrow = narrowed(text);
    text = trim(text);
    while (take(text, "\u00A0")) continue;
    while (text.ends_with("\u00A0")) text.remove_suffix(2);

    bool negative = take_minus(text);
    if (!negative && !take(text, "+")) {
        negative = text.ends_with('-') || (text.ends_with(')') && take(text, "("));
        if (negative) text.remove_suffix(1);
    }
    const std::optional<Decimal> number = parse_unsigned(text, mark);
    return number && negative ? -*number : number;
}

bool is_missing(std::string_view cell) {
    return is_one_of(trim(cell),
                     {"", "-", "nan", "-nan", "nat", "na", "n/a", "<na>", "null", "none", "\\N",
                      "#n/a", "#div/0!", "#value!", "#ref!", "#name?", "#num!", "#null!"});
}

}  // namespace text
}  // namespace pleat
