// One key line with its key type erased. Not part of the interface: Table<Key> is built on it.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <pleat/detail/cursor.hpp>

namespace pleat::detail {

/// A numeric key's code, or a byte key.
struct AnyKey {
    std::uint64_t code = 0;
    std::string_view bytes{};
};

template <TableKey Key>
AnyKey any_key(Key key) {
    if constexpr (OrderedKey<Key>) {
        return {KeyCodec<Key>::encode(key), {}};
    } else {
        return {0, key};
    }
}

/// Takes the byte key off the front of a stored value.
PLEAT_API std::string_view take_byte_key(std::string_view& stored);

struct PLEAT_API Line {
    /// Queries that one seek_many() takes.
    static constexpr std::size_t batch = 64;

    Guard* guard = nullptr;
    std::uint64_t generation = 0;

    void seek(Window window, bool backward, Cursor& cursor) const {
        // All by value, so that it stays in registers.
        (backward ? seek_backward : seek_forward)(guard, window.low, window.high, cursor,
                                                  generation);
    }
    void seek_many(std::span<const Window> windows, bool backward, Cursor* cursors) const;
    std::uint64_t count(Window window) const;
    std::uint64_t size() const;
    std::optional<std::string_view> get(const AnyKey& key) const;
    std::vector<std::string_view> get_all(const AnyKey& key) const;
    Line group(std::string_view name) const;
    std::vector<std::string> groups() const;
    std::string_view metadata() const;
    std::optional<std::string_view> attribute(std::string_view name) const;
    std::vector<std::string> attributes() const;

    void insert(const AnyKey& key, std::string_view value) const;
    void put(const AnyKey& key, std::string_view value) const;
    std::uint64_t erase(const AnyKey& key) const;
    bool erase_value(const AnyKey& key, std::string_view value) const;
    bool erase_nth(const AnyKey& key, std::uint64_t index) const;
    std::uint64_t erase_if(const AnyKey& key,
                           const std::function<bool(std::string_view)>& condemns) const;
    std::uint64_t erase(Window window) const;
    void set_metadata(std::string_view bytes) const;
    void set_attribute(std::string_view name, std::string_view bytes) const;

    static void seek_forward(Guard* own, std::uint64_t low, std::uint64_t high, Cursor& cursor,
                             std::uint64_t own_generation);
    static void seek_backward(Guard* own, std::uint64_t low, std::uint64_t high, Cursor& cursor,
                              std::uint64_t own_generation);
};

class PLEAT_API LineLoader {
public:
    explicit LineLoader(Line line);
    LineLoader(LineLoader&& other) noexcept;
    LineLoader& operator=(LineLoader&& other) noexcept;
    ~LineLoader();

    void add(Line line, const AnyKey& key, std::string_view value);
    std::uint64_t finish();

private:
    struct State;
    State& state() const;

    std::unique_ptr<State> state_;
};

}  // namespace pleat::detail
