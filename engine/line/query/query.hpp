// Queries on an open line.
#pragma once

#include <optional>

#include "engine/line/query/line_state.hpp"

namespace pleat::engine {

/// A tiny group has no directory, only the one page that the catalogue holds.
[[gnu::noinline]] void seek_in_tiny_group(const LineState& line, std::uint64_t low,
                                          std::uint64_t high, bool backward,
                                          detail::Cursor& cursor);
inline void seek(const LineState& line, Window window, bool backward, detail::Cursor& cursor) {
    if (!line.packed.empty()) [[unlikely]]
        return seek_in_tiny_group(line, window.low, window.high, backward, cursor);
    line.functions->seek[backward](line, window.low, window.high, cursor);
}
void seek_many(const LineState& line, std::span<const Window> windows, bool backward,
               detail::Cursor* cursors);
std::uint64_t count_records(const LineState& line, Window window);

/// The value of a slot, from its own pages if it is large.
std::string_view value_at(const PageReader& reader, const Slots& slots, std::size_t slot);

/// What a byte key's record holds before the key and the value: the key's length, as a varint.
class KeyPrefix {
public:
    explicit KeyPrefix(std::size_t key_bytes) noexcept {
        for (; key_bytes >= 0x80; key_bytes >>= 7)
            bytes_[size_++] = static_cast<char>(key_bytes | 0x80);
        bytes_[size_++] = static_cast<char>(key_bytes);
    }
    std::string_view bytes() const noexcept { return {bytes_.data(), size_}; }

private:
    std::array<char, 10> bytes_{};
    std::size_t size_ = 0;
};

/// Takes the key off the front of a byte key's record; nothing if the record is malformed.
inline std::optional<std::string_view> split_byte_key(std::string_view& stored) noexcept {
    std::size_t length = 0;
    for (std::size_t i = 0; i < std::min<std::size_t>(3, stored.size()); ++i) {
        const auto byte = static_cast<unsigned char>(stored[i]);
        length |= std::size_t{byte & 0x7FU} << (7 * i);
        if (byte >= 0x80) continue;
        if (length > stored.size() - i - 1) break;
        const std::string_view key(stored.data() + i + 1, length);
        stored.remove_prefix(i + 1 + length);
        return key;
    }
    return std::nullopt;
}

inline std::uint64_t code_of(const LineState& line, const detail::AnyKey& key) noexcept {
    return line.has_byte_keys() ? storage::hash_bytes(key.bytes, line.seed) : key.code;
}

/// The user's value, if the stored one belongs to `key`; byte keys can share a code.
inline std::optional<std::string_view> value_if_key(const LineState& line,
                                                    const detail::AnyKey& key,
                                                    std::string_view stored) {
    if (line.has_byte_keys() && detail::take_byte_key(stored) != key.bytes) return std::nullopt;
    return stored;
}

/// Calls visit(value) for the records of `key`, until it returns false.
template <class Visit>
void for_each_value(const LineState& line, const detail::AnyKey& key, Visit visit) {
    const std::uint64_t code = code_of(line, key);
    detail::Cursor cursor;
    for (seek(line, {code, code}, false, cursor); !cursor.done(); cursor.next()) {
        if (const auto value = value_if_key(line, key, cursor.value()); value && !visit(*value))
            return;
    }
}

std::optional<std::string_view> first_value(const LineState& line, const detail::AnyKey& key);

/// Calls visit(key, value) for every record.
template <class Visit>
void for_each_record(const LineState& line, Visit visit) {
    detail::Cursor cursor;
    for (seek(line, detail::everything, false, cursor); !cursor.done(); cursor.next()) {
        cursor.check();
        std::string_view value = cursor.value();
        const detail::AnyKey key{cursor.key(),
                                 line.has_byte_keys() ? detail::take_byte_key(value) : ""};
        visit(key, value);
    }
}

}  // namespace pleat::engine
