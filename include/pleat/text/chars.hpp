// Small tests on bytes and UTF-8 that hold in every locale.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>
#include <initializer_list>
#include <string_view>

namespace pleat {
inline namespace text {

constexpr bool is_digit(char c) {
    return c >= '0' && c <= '9';
}
constexpr bool is_blank(char c) {
    return c == ' ' || c == '\t';
}
constexpr bool is_line_end(char c) {
    return c == '\n' || c == '\r';
}
constexpr char to_lower(char c) {
    return c >= 'A' && c <= 'Z' ? static_cast<char>(c + ('a' - 'A')) : c;
}
constexpr bool is_letter(char c) {
    return to_lower(c) >= 'a' && to_lower(c) <= 'z';
}
/// The digit's value, or −1.
constexpr int hex_value(char c) {
    if (is_digit(c)) return c - '0';
    return to_lower(c) >= 'a' && to_lower(c) <= 'f' ? to_lower(c) - 'a' + 10 : -1;
}

constexpr std::string_view trim(std::string_view text) {
    while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
    while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
    return text;
}

/// Removes `prefix` from `text`, if it is there.
constexpr bool take(std::string_view& text, std::string_view prefix) {
    if (!text.starts_with(prefix)) return false;
    text.remove_prefix(prefix.size());
    return true;
}

/// Removes and returns all up to the first `end`, which goes too.
constexpr std::string_view take_until(std::string_view& text, char end) {
    const std::string_view head = text.substr(0, text.find(end));
    text.remove_prefix(std::min(text.size(), head.size() + 1));
    return head;
}

constexpr bool same_ascii(std::string_view a, std::string_view b) {
    return std::ranges::equal(a, b, {}, to_lower, to_lower);
}
constexpr bool is_one_of(std::string_view text, std::initializer_list<std::string_view> words) {
    return std::ranges::any_of(words, [&](auto word) { return same_ascii(text, word); });
}

struct CodePoint {
    char32_t value = 0;
    std::size_t bytes = 0;  ///< 0 where the text is not UTF-8.
};

/// The first character of `text`, which must not be empty.
constexpr CodePoint first_code_point(std::string_view text) {
    const auto lead = static_cast<unsigned char>(text[0]);
    if (lead < 0x80) return {lead, 1};
    const auto bytes = static_cast<std::size_t>(std::countl_one(lead));
    if (bytes < 2 || bytes > 4 || bytes > text.size()) return {};
    char32_t value = lead & (0x7FU >> bytes);
    for (std::size_t i = 1; i < bytes; ++i) {
        const auto next = static_cast<unsigned char>(text[i]);
        if ((next & 0xC0) != 0x80) return {};
        value = value << 6 | (next & 0x3FU);
    }
    const char32_t least = bytes == 2 ? 0x80 : bytes == 3 ? 0x800 : 0x10000;
    if (value < least || value > 0x10FFFF || (value >= 0xD800 && value < 0xE000)) return {};
    return {value, bytes};
}

/// Eight bytes, searched at once. A result has the top bit set in each byte that matches.
class Word {
public:
    explicit Word(const char* bytes) {
        static_assert(std::endian::native == std::endian::little);
        std::memcpy(&bits_, bytes, sizeof bits_);
    }
    std::uint64_t equal(char c) const {
        const std::uint64_t x = bits_ ^ (ones * static_cast<unsigned char>(c));
        return ~(((x & ~tops) + ~tops) | x) & tops;
    }
    /// Bytes up to and including '\r', among them both line ends.
    std::uint64_t low() const { return ~(((bits_ & ~tops) + ones * (0x7F - '\r')) | bits_) & tops; }
    std::uint64_t not_ascii() const { return bits_ & tops; }

    bool all_digits() const {
        return (((bits_ + ones * (0x7F - '9')) | (bits_ - ones * '0') | bits_) & tops) == 0;
    }
    /// Of eight digits: pairs, then fours, then the whole.
    std::uint64_t number() const {
        std::uint64_t x = bits_ - ones * '0';
        x = (x * 10 + (x >> 8)) & 0x00FF00FF00FF00FF;
        x = (x * 100 + (x >> 16)) & 0x0000FFFF0000FFFF;
        return (x * 10'000 + (x >> 32)) & 0xFFFFFFFF;
    }

    static int first(std::uint64_t matches) { return std::countr_zero(matches) / 8; }
    static std::size_t count(std::uint64_t matches) { return (matches >> 7) * ones >> 56; }

private:
    static constexpr std::uint64_t ones = 0x0101010101010101;
    static constexpr std::uint64_t tops = ones << 7;
    std::uint64_t bits_;
};

/// The length of the longest start of `text` that is UTF-8.
inline std::size_t utf8_prefix(std::string_view text) {
    std::size_t at = 0;
    while (at < text.size()) {
        if (at + 8 <= text.size() && Word(&text[at]).not_ascii() == 0) {
            at += 8;
            continue;
        }
        const std::size_t bytes = first_code_point(text.substr(at)).bytes;
        if (bytes == 0) break;
        at += bytes;
    }
    return at;
}

}  // namespace text
}  // namespace pleat
