// What a cursor remembers between two runs. The public header shows only its size.
#pragma once

#include <pleat/detail/cursor.hpp>

#include "engine/line/zone/directory.hpp"

namespace pleat::engine {

using detail::Cursor;

struct Bookmark {
    Window window;        ///< The whole query.
    Path path;            ///< The zone that the cursor is in.
    std::uint64_t from;   ///< The key at which the cursor entered its stretch.
    std::uint64_t limit;  ///< The cursor takes no key of its page beyond this one.
    const char* page;
    std::uint32_t first_slot;  ///< The slot of the page at which the run's arrays start.
    bool page_has_more;
    std::uint32_t pages_walked;
    std::uint32_t read_ahead_at;
};
static_assert(sizeof(Bookmark) <= sizeof(Cursor::bookmark));

inline Bookmark& bookmark_of(Cursor& cursor) noexcept {
    return *reinterpret_cast<Bookmark*>(cursor.bookmark.data());
}
inline const Bookmark& bookmark_of(const Cursor& cursor) noexcept {
    return *reinterpret_cast<const Bookmark*>(cursor.bookmark.data());
}

}  // namespace pleat::engine
