// Where the plain numbers of a binary row lie. Not part of the interface: it is here so that
// reading one is inlined. The library fills these in, and reads every other cell itself.
#pragma once

#include <bit>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string_view>

namespace pleat::detail {

inline constexpr std::size_t most_short_names = 16;

/// A name of up to seven bytes with its length, which the compiler works out for a literal.
[[gnu::always_inline]] inline std::uint64_t short_name(std::string_view name) noexcept {
    if (name.size() >= sizeof(std::uint64_t) || name.empty()) return 0;
    std::uint64_t word = 0;
#pragma GCC unroll 8
    for (std::size_t i = 0; i < name.size(); ++i) {
        word |= std::uint64_t{static_cast<unsigned char>(name[i])} << 8 * i;
    }
    return word | std::uint64_t{name.size()} << 56;
}

struct QuickCell {
    enum class Kind : std::uint8_t { slow, whole, scaled, real };
    /// What `name` holds if the column's is long.
    static constexpr std::uint64_t no_name = ~std::uint64_t{0};

    template <class T>
    bool gives() const noexcept {
        return std::same_as<T, double> ? kind != Kind::slow : kind == Kind::whole;
    }

    bool is_missing(const char* row) const noexcept { return (row[flag_at] & flag_mask) != 0; }
    template <class T>
    T read(const char* row) const noexcept {
        // The eight bytes that end with the field. Those before a stored value are in its page.
        std::int64_t bits;
        std::memcpy(&bits, row + end - sizeof bits, sizeof bits);
        if constexpr (std::same_as<T, double>) {
            if (kind == Kind::real) return std::bit_cast<double>(bits);
            if (kind == Kind::scaled) return static_cast<double>(bits >> shift & mask) / divisor;
        }
        return static_cast<T>(bits >> shift & mask);
    }

    std::uint64_t name = no_name;
    std::int64_t mask = -1;
    double divisor = 1;
    std::uint32_t end = 0;
    std::uint32_t flag_at = 0;
    std::uint8_t flag_mask = 0;
    std::uint8_t shift = 0;
    Kind kind = Kind::slow;
};

/// The cells of the layout that the last row had, and how to know another row of that layout.
struct QuickRow {
    /// Both of the counts of bytes are at most this, except in a QuickRow that suits no row.
    static constexpr std::size_t most_bytes = 0x4000;
    static constexpr std::size_t no_row = SIZE_MAX / 2;

    bool suits(const char* row, std::size_t bytes) const noexcept {
        return bytes - least_bytes <= spare_bytes && (row[0] & number_mask) == number;
    }

    const QuickCell* cells = nullptr;
    std::size_t count = 0;
    std::size_t least_bytes = no_row;      ///< Never 0.
    std::size_t spare_bytes = most_bytes;  ///< How much longer the row may be.
    int number_mask = 0;
    int number = 0;
};

}  // namespace pleat::detail
