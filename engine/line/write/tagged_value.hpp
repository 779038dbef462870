// How a bulk load keeps a value until it reaches a page: two bytes of size, and then its bytes.
#pragma once

#include <functional>

#include "engine/line/page/slot_page.hpp"

namespace pleat::engine {

/// Takes sorted items of one line, a few megabytes at a time.
using ItemSink = std::function<void(std::uint32_t line, Items)>;

inline constexpr std::size_t tag_bytes = 2;
inline constexpr std::size_t longest_tagged_value = tag_bytes + max_inline_bytes;
/// Set in the tag of a value that is a storage::Extent.
inline constexpr std::uint16_t tag_of_large = 0x8000;

inline void store_tagged(char* to, const Item& item) noexcept {
    store(to, static_cast<std::uint16_t>(item.size | (item.large ? tag_of_large : 0)));
    copy_value(to + tag_bytes, item.bytes());
}

inline Item tagged_item(std::uint64_t key, const char* tagged) noexcept {
    const auto tag = load<std::uint16_t>(tagged);
    return {key, tagged + tag_bytes, static_cast<std::uint16_t>(tag & ~tag_of_large),
            (tag & tag_of_large) != 0};
}

}  // namespace pleat::engine
