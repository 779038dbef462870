// Numbers as people write them.
#pragma once

#include <optional>
#include <string_view>

#include <pleat/number.hpp>
#include <pleat/text/chars.hpp>

namespace pleat {
inline namespace text {

/// The other of the two may group thousands, as may spaces, apostrophes and underscores.
enum class DecimalMark : char { point = '.', comma = ',' };

/// Signs, exponents, grouped thousands, infinity, and the accountant's (5) and 5-. Never NaN.
PLEAT_API std::optional<Decimal> parse_any_number(std::string_view text, DecimalMark mark);

/// The same, but quick for a plain number of up to 19 digits.
inline std::optional<Decimal> parse_number(std::string_view text, DecimalMark mark) {
    const bool negative = text.starts_with('-');
    std::size_t at = negative ? 1 : 0;
    std::uint64_t digits = 0;
    const auto take_digits = [&] {
        const std::size_t first = at;
        for (; at + 8 <= text.size() && Word(&text[at]).all_digits(); at += 8) {
            digits = digits * 100'000'000 + Word(&text[at]).number();
        }
        for (; at < text.size() && is_digit(text[at]); ++at) {
            digits = digits * 10 + static_cast<unsigned>(text[at] - '0');
        }
        return static_cast<int>(at - first);
    };
    const int whole = take_digits();
    int fraction = 0;
    if (at < text.size() && text[at] == static_cast<char>(mark)) {
        ++at;
        fraction = take_digits();
    }
    if (at < text.size() || whole == 0 || whole + fraction > 19) {
        return parse_any_number(text, mark);
    }
    return Decimal{negative ? -Int128{digits} : Int128{digits}, -fraction};
}

/// Whether the cell is empty, or says that it has no value: NaN, NA, null, #DIV/0! and the like.
PLEAT_API bool is_missing(std::string_view cell);

}  // namespace text
}  // namespace pleat
