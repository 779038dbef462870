// What the files of this folder need of an AnyTable, beyond its public calls.
#pragma once

#include <pleat/any_table.hpp>

#include "engine/rows/failure.hpp"

namespace pleat::engine {

struct RowAccess {
    static detail::Line line(const AnyTable& table) noexcept { return table.line_; }
    static AnyTable table(detail::Line own) { return AnyTable(own); }
    /// The table must be a transaction's.
    static AnyWriter writer(const AnyTable& table) { return AnyWriter(table); }
};

/// Whether it is a transaction's table.
bool is_writable(const AnyTable& table);
/// For a snapshot's table of keys. It reads no page.
bool has_groups(const AnyTable& table);

inline bool is_everything(CodeRange range) {
    return range.low == 0 && range.high == UINT64_MAX;
}

/// The codes of NaN and of −0.0 are no keys.
inline bool is_code_of_double(std::uint64_t code) {
    constexpr std::uint64_t infinity = 0xFFF0000000000000;
    return code >= ~infinity && code <= infinity && code != ~detail::sign_bit;
}

inline Point point_of(const RecordKey& key) {
    return {KeyCodec<double>::decode(key.code), KeyCodec<double>::decode(key.second)};
}

inline RecordKey key_of(Point point) {
    return {KeyCodec<double>::encode(point.x), {}, KeyCodec<double>::encode(point.y)};
}

/// A record of a key line that was read by its code. A byte key lies at the front of its value.
inline AnyRecord any_record(KeyType type, Record<std::uint64_t> record) {
    if (type != KeyType::bytes) return {{record.key}, record.value};
    const std::string_view key = detail::take_byte_key(record.value);
    return {{0, key}, record.value};
}

/// A key line would store bytes beside a code as the start of the value, so they are left out.
inline detail::AnyKey line_key(KeyType type, const RecordKey& key) noexcept {
    return {key.code, type == KeyType::bytes ? key.bytes : std::string_view()};
}

}  // namespace pleat::engine
