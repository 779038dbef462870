// What crosses between C and C++: errors, pointers that may be null, keys and bytes.
#pragma once

#include <algorithm>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include <pleat/pleat.h>
#include <pleat/pleat.hpp>

#include "storage/page.hpp"

namespace pleat::c {

/// Inside a catch block: keeps the exception's message for this thread, and returns its status.
pleat_status caught() noexcept;

/// Runs the body of a C function. It may return a status, or nothing for PLEAT_OK.
template <class Body>
pleat_status guarded(Body body) noexcept {
    try {
        if constexpr (std::is_void_v<decltype(body())>) {
            body();
            return PLEAT_OK;
        } else {
            return body();
        }
    } catch (...) {
        return caught();
    }
}

template <class T>
T* given(T* pointer, const char* name) {
    if (pointer == nullptr) {
        throw Error(ErrorCode::invalid_argument, std::string(name) + " must not be NULL");
    }
    return pointer;
}

/// Runs a C function that makes a handle, of which `make` returns the content.
template <class Handle, class Make>
pleat_status opened(Handle** handle, Make make) noexcept {
    return guarded([&] {
        *given(handle, "the place for the new handle") = nullptr;
        *handle = std::make_unique<Handle>(make()).release();
    });
}

inline std::string_view from_c(pleat_bytes bytes) {
    if (bytes.size == 0) return {};
    return {static_cast<const char*>(given(bytes.data, "the data of a key or value")), bytes.size};
}

inline pleat_bytes to_c(std::string_view bytes) {
    return {bytes.data(), bytes.size()};
}

/// C lets an enum hold any number, where C++ must not even load one that is out of range.
template <class Enum>
unsigned number_of(const Enum& value) {
    static_assert(sizeof(Enum) == sizeof(unsigned));
    return storage::load<unsigned>(reinterpret_cast<const char*>(&value));
}

/// Refuses a struct in which a later release's setting is used.
template <class Words>
void check_unused(const Words& reserved, const char* struct_name) {
    if (std::ranges::any_of(reserved, [](auto word) { return word != 0; })) {
        throw Error(
            ErrorCode::invalid_argument,
            std::string(struct_name) + " has settings that this release lacks; start from {0}");
    }
}

template <class T>
std::span<const T> array_from_c(const T* first, std::size_t count, const char* name) {
    return {count > 0 ? given(first, name) : nullptr, count};
}

/// Writes text with its NUL, or throws too_large. `what` names the text.
void copy_to_c(std::string_view text, char* place, std::size_t size, const char* what);

/// Throws invalid_argument unless it is one of PLEAT_KEY_*.
KeyType key_type_from_c(const pleat_key_type& type);

[[noreturn]] void wrong_key(unsigned given_type, KeyType wanted);

inline RecordKey key_from_c(KeyType type, const pleat_key& key) {
    if (number_of(key.type) != static_cast<unsigned>(type)) wrong_key(number_of(key.type), type);
    if (type == KeyType::bytes) return {0, from_c(key.as.bytes)};
    if (type == KeyType::f64) return {KeyCodec<double>::encode(key.as.f64)};
    if (type == KeyType::u64) return {key.as.u64};
    return {KeyCodec<std::int64_t>::encode(type == KeyType::i64 ? key.as.i64 : key.as.time_ns)};
}

/// For the queries that measure distances, which depend on the type of key.
template <OrderedKey Key>
Key key_from_c(const pleat_key& key) {
    return KeyCodec<Key>::decode(key_from_c(KeyCodec<Key>::type, key).code);
}

template <OrderedKey Key>
Delta<Key> delta_from_c(const pleat_key& delta) {
    const auto of = []<class Number>(Number number) -> Delta<Key> {
        if constexpr (std::same_as<Key, Time>) {
            return std::chrono::duration<Number, std::nano>(number);
        } else {
            return number;
        }
    };
    switch (number_of(delta.type)) {
        case PLEAT_KEY_U64:
            return of(delta.as.u64);
        case PLEAT_KEY_I64:
            return of(delta.as.i64);
        case PLEAT_KEY_F64:
            return of(delta.as.f64);
        case PLEAT_KEY_TIME:
            return of(delta.as.time_ns);
        default:
            throw Error(ErrorCode::invalid_argument, "a distance must be a number");
    }
}

Direction direction_from_c(const pleat_direction& direction);

template <OrderedKey Key>
NearestOptions<Key> nearest_from_c(const pleat_nearest_options* from) {
    if (from == nullptr) return {};
    NearestOptions<Key> options{.direction = direction_from_c(from->direction),
                                .exact = !from->no_exact};
    if (number_of(from->within.type) != 0) options.within = delta_from_c<Key>(from->within);
    return options;
}

inline pleat_key key_to_c(KeyType type, const RecordKey& key) {
    pleat_key result{};
    result.type = static_cast<pleat_key_type>(type);
    if (type == KeyType::bytes) {
        result.as.bytes = to_c(key.bytes);
    } else if (type == KeyType::f64) {
        result.as.f64 = KeyCodec<double>::decode(key.code);
    } else if (type == KeyType::u64) {
        result.as.u64 = key.code;
    } else {
        (type == KeyType::i64 ? result.as.i64 : result.as.time_ns) =
            KeyCodec<std::int64_t>::decode(key.code);
    }
    return result;
}

template <OrderedKey Key>
pleat_record to_c(const Record<Key>& record) {
    return {key_to_c(KeyCodec<Key>::type, {KeyCodec<Key>::encode(record.key)}), to_c(record.value)};
}

/// Runs a change that returns a count, which the caller may not want.
template <class Change>
pleat_status counting(std::uint64_t* count, Change change) noexcept {
    return guarded([&] {
        const std::uint64_t records = change();
        if (count != nullptr) *count = records;
    });
}

void visit_texts(const std::vector<std::string>& texts, pleat_text_fn* visit, void* context);

}  // namespace pleat::c
