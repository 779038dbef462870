// What every page has in common: its number, its checksum, its commit and its kind.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string_view>

#include <pleat/error.hpp>
#include <pleat/options.hpp>

namespace pleat::storage {

static_assert(std::endian::native == std::endian::little, "pages are read in place");
static_assert(sizeof(void*) == 8, "the whole file is mapped");

inline constexpr std::size_t page_bytes = limits::page_bytes;

/// Page 0 is the file's header, so 0 can mean "no page" everywhere else.
enum class PageId : std::uint32_t { none = 0 };
enum class TxnId : std::uint64_t {};

constexpr std::uint32_t number(PageId id) noexcept {
    return static_cast<std::uint32_t>(id);
}
constexpr std::uint64_t number(TxnId id) noexcept {
    return static_cast<std::uint64_t>(id);
}
constexpr PageId operator+(PageId id, std::uint32_t pages) noexcept {
    return PageId{number(id) + pages};
}
constexpr TxnId next(TxnId id) noexcept {
    return TxnId{number(id) + 1};
}
constexpr std::uint64_t offset_of(PageId id) noexcept {
    return std::uint64_t{number(id)} * page_bytes;
}

/// After the header and the two commit records.
inline constexpr PageId first_data_page{3};

struct PageRun {
    PageId first;
    std::uint32_t count;

    constexpr PageId end() const noexcept { return first + count; }
};

enum class PageKind : std::uint8_t {
    commit = 1,
    free_list = 2,
    value = 3,
    branch = 4,
    leaf = 5,
    records = 6,
};

std::string_view to_string(PageKind kind) noexcept;

template <class T>
T load(const char* bytes) noexcept {
    T value;
    std::memcpy(&value, bytes, sizeof value);
    return value;
}

template <class T>
void store(char* bytes, const T& value) noexcept {
    std::memcpy(bytes, &value, sizeof value);
}

/// Bytes 17..31 of the header belong to the page's kind.
namespace page_header {
inline constexpr std::size_t txn_at = 8;
inline constexpr std::size_t kind_at = 16;
inline constexpr std::size_t bytes = 32;
}  // namespace page_header

inline PageKind kind_of(const char* page) noexcept {
    return load<PageKind>(page + page_header::kind_at);
}
/// The commit that wrote the page.
inline TxnId txn_of(const char* page) noexcept {
    return load<TxnId>(page + page_header::txn_at);
}

/// XXH3, 64 bits.
std::uint64_t hash_bytes(std::string_view bytes, std::uint64_t seed) noexcept;

/// Seeded with the page's number, so that a page in the wrong place fails too.
inline std::uint64_t checksum(const char* page, PageId id, std::size_t size = page_bytes) noexcept {
    return hash_bytes({page + 8, size - 8}, number(id));
}
inline void seal(char* page, PageId id, std::size_t size = page_bytes) noexcept {
    store(page, checksum(page, id, size));
}
inline bool is_intact(const char* page, PageId id, std::size_t size = page_bytes) noexcept {
    return load<std::uint64_t>(page) == checksum(page, id, size);
}

/// An Error that knows its page, so that a check can list it and go on.
class Damage : public Error {
public:
    Damage(std::string_view file, PageId page, std::string_view cause);
    PageId page() const noexcept { return page_; }

private:
    PageId page_;
};

}  // namespace pleat::storage
