// Reading tolerances, durations and offsets.
#include <pleat/text/escape.hpp>
#include <pleat/text/key_format.hpp>
#include <pleat/tolerance.hpp>

#include "engine/match/wording.hpp"

namespace pleat {
namespace {

std::optional<Decimal> nanoseconds_in(std::string_view unit) {
    if (unit == "M") return std::nullopt;  // A month, to some.
    if (is_one_of(unit, {"ns"})) return Decimal{1};
    if (is_one_of(unit, {"us", "\u00B5s", "\u03BCs"})) return Decimal{1, 3};
    if (is_one_of(unit, {"ms"})) return Decimal{1, 6};
    if (is_one_of(unit, {"s", "sec", "second", "seconds"})) return Decimal{1, 9};
    if (is_one_of(unit, {"m", "min", "minute", "minutes"})) return Decimal{60, 9};
    if (is_one_of(unit, {"h", "hr", "hour", "hours"})) return Decimal{3600, 9};
    if (is_one_of(unit, {"d", "day", "days"})) return Decimal{86'400, 9};
    if (is_one_of(unit, {"w", "week", "weeks"})) return Decimal{604'800, 9};
    return std::nullopt;
}

std::optional<Decimal> parse_share(std::string_view term) {
    for (const auto& [sign, power] : {std::pair{"%", -2}, {"ppm", -6}, {"ppb", -9}}) {
        const std::size_t at = term.size() - std::min(term.size(), std::strlen(sign));
        if (!same_ascii(term.substr(at), sign)) continue;
        if (const auto number = KeyFormat{}.read(term.substr(0, at))) {
            return number->times_ten_to(power);
        }
    }
    return std::nullopt;
}

/// The place of the first plus that joins two terms, which the sign of 1e+3 or of +5 does not.
std::size_t joining_plus(std::string_view sum) {
    for (std::size_t at = 1; at < sum.size(); ++at) {
        const bool in_exponent =
            at > 1 && !is_letter(sum[at - 2]) && is_one_of(sum.substr(at - 1, 1), {"e"});
        if (sum[at] == '+' && !in_exponent) return at;
    }
    return std::string_view::npos;
}

class DistanceReader {
public:
    DistanceReader(std::string_view whole, Units units, Wording wording)
        : whole_(whole), units_(units), wording_(wording) {}

    /// A number or a duration, in the keys' unit.
    std::optional<Decimal> amount(std::string_view term) const {
        const int power = units_.epoch_power.value_or(0);
        if (const auto number = KeyFormat{}.read(term)) {
            if (units_.times && !units_.epoch_power && number->digits != 0 &&
                !number->is_infinite() && (number->digits > 0 || may_be_negative)) {
                refuse("needs a unit, because the keys are times: ns, us, ms, s, m, h or d");
            }
            return number->times_ten_to(units_.times ? power : 0);
        }
        const auto duration = parse_duration(term);
        if (!duration) return std::nullopt;
        if (!units_.times && !units_.epoch_power) {
            refuse(
                fmt::format("is a duration, but the keys are not times; give a number, or {} "
                            "if they are epoch numbers",
                            engine::option_names(wording_).give_epoch_unit));
        }
        return duration->times_ten_to(units_.times ? 0 : -power);
    }

    Tolerance sum() const {
        Tolerance total;
        for (std::string_view rest = trim(whole_);;) {
            if (const auto last = term(rest)) return total + *last;
            const std::size_t plus = joining_plus(rest);
            const auto first = term(trim(rest.substr(0, plus)));
            if (!first) {
                refuse(
                    "is not a distance; give a number, a duration (10m) or a share (5ppm, 0.1%)");
            }
            total = total + *first;
            rest = trim(rest.substr(plus + 1));
        }
    }

    [[noreturn]] void refuse(std::string_view reason) const {
        engine::refuse("{} {}", in_quotes(whole_), reason);
    }

    bool may_be_negative = false;

private:
    std::optional<Tolerance> term(std::string_view words) const {
        const auto share = parse_share(words);
        if (share && units_.times)
            refuse("is relative, which means nothing for times; give a duration");
        const auto size = share ? share : amount(words);
        if (!size) return std::nullopt;
        if (size->digits < 0) refuse("is negative; a distance must be zero or more");
        return share ? Tolerance::share(*size) : Tolerance::absolute(*size);
    }

    std::string_view whole_;
    Units units_;
    Wording wording_;
};

}  // namespace

std::optional<Decimal> parse_duration(std::string_view text) {
    std::optional<Decimal> total;
    bool negative = false;
    for (text = trim(text); !text.empty(); text = trim(text)) {
        const std::string_view digits = text.substr(0, text.find_first_not_of("0123456789.eE+- "));
        text.remove_prefix(digits.size());
        const std::string_view name = text.substr(0, text.find_first_of("0123456789. "));
        text.remove_prefix(name.size());
        const auto number = parse_number(digits, DecimalMark::point);
        const auto unit = nanoseconds_in(name);
        if (!number || !unit) return std::nullopt;
        // The sign of -1h30m belongs to all of it.
        const bool leads_with_minus = !total && digits.starts_with('-');
        negative = negative || leads_with_minus;
        total = total.value_or(Decimal{}) + (leads_with_minus ? -*number : *number) * *unit;
    }
    return total && negative ? -*total : total;
}

Tolerance Tolerance::parse(std::string_view text, Units units, Wording wording) {
    return DistanceReader(text, units, wording).sum();
}

Decimal parse_offset(std::string_view text, Units units, Wording wording) {
    DistanceReader reader(text, units, wording);
    reader.may_be_negative = true;
    const auto amount = reader.amount(text);
    if (!amount || amount->is_infinite())
        reader.refuse("is not an offset; give a number or a duration (-1.5s)");
    return *amount;
}

}  // namespace pleat
