// Keys and tables whose type is known only at run time, and their names as text.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include <pleat/key_codes.hpp>
#include <pleat/store.hpp>

namespace pleat::cli {

/// What a record is filed by: the code of its key, start or x, or for a byte key its bytes.
struct AnyKey {
    std::uint64_t code = 0;
    std::string_view bytes{};
    /// The code of an interval's end, or of a point's y.
    std::uint64_t second = 0;
};

/// All that is fixed when a table is made. The coordinates of points are of type f64.
struct TableForm {
    KeyType type{};
    TableKind kind = TableKind::keys;
    bool half_open = false;
    bool sphere = false;

    /// One word, as dumps and `pleat tables` have it: i64, time-intervals, sphere-points.
    std::string name() const;
    static std::optional<TableForm> named(std::string_view name);
    /// For a message: "i64 keys", "half-open intervals of time", "points on the sphere".
    std::string description() const;

    friend bool operator==(const TableForm&, const TableForm&) = default;
};

/// Why KeyCodes::code_of() has no code for this value, such as "is not a whole number".
std::string why_not_a_key(KeyType type, Decimal value);

/// As text that reads back to the same key. A byte key is not escaped.
void append_key(std::string& out, KeyType type, AnyKey key);
/// The same, with a comma and the end or y after it if the table has those.
void append_key(std::string& out, const TableForm& form, AnyKey key);
std::string key_text(KeyType type, std::uint64_t code);

}  // namespace pleat::cli
