// Between exact decimals and the codes of a table's keys.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include <pleat/keys.hpp>

#include <pleat/number.hpp>

namespace pleat::cli {

/// A key of any type: its code, or for a byte key its bytes.
struct AnyKey {
    std::uint64_t code = 0;
    std::string_view bytes{};
    /// The code of an interval's end, or of a point's y.
    std::uint64_t second = 0;
};

/// Both ends are in.
struct CodeRange {
    std::uint64_t low = 0;
    std::uint64_t high = UINT64_MAX;

    static constexpr CodeRange none() { return {1, 0}; }
    bool empty() const { return low > high; }
    bool holds(std::uint64_t code) const { return low <= code && code <= high; }
};

/// The keys of one ordered type. A double stands for every decimal that rounds to it.
class KeyCodes {
public:
    explicit KeyCodes(KeyType type);

    /// Nothing if the type cannot hold the value; why_not() then says so.
    std::optional<std::uint64_t> code_of(Decimal value) const;
    std::string why_not(Decimal value) const;
    Decimal value_of(std::uint64_t code) const;

    /// The place of the last key ≤ value, and of the first ≥ value, on the line of codes. It may
    /// lie beyond either end.
    Int128 at_most(Decimal value) const;
    Int128 at_least(Decimal value) const;
    /// The keys between two places.
    CodeRange range(Int128 low, Int128 high) const;

    /// Whether `above` is strictly closer to `value` than `below` is.
    bool is_closer(std::uint64_t below, Decimal value, std::uint64_t above) const;

private:
    KeyType type_;
    Int128 zero_;
};

/// As text that reads back to the same key. A byte key is not escaped.
void append_key(std::string& out, KeyType type, AnyKey key);
std::string key_text(KeyType type, std::uint64_t code);

}  // namespace pleat::cli
