// Records, and the lazy ranges of them that queries return.
#pragma once

#include <cstddef>
#include <iterator>
#include <ranges>
#include <string_view>

#include <pleat/detail/line.hpp>

namespace pleat {

template <TableKey Key>
struct Record {
    Key key;
    std::string_view value;

    friend bool operator==(const Record&, const Record&) = default;
};

namespace detail {
template <TableKey Key>
Record<Key> record_at(Cursor& cursor) {
    cursor.check_for_caller();
    if constexpr (OrderedKey<Key>) {
        return {KeyCodec<Key>::decode(cursor.key()), cursor.value()};
    } else {
        std::string_view stored = cursor.value();
        const std::string_view key = take_byte_key(stored);
        return {key, stored};
    }
}
}  // namespace detail

/// Records by key, equal keys in the order of their insertion. Nothing is read before begin(), and
/// then one page at a time. An iterator throws ErrorCode::stale once its snapshot or transaction
/// has ended, or its key line has changed; changes to other tables and groups do no harm.
template <TableKey Key>
class Range : public std::ranges::view_base {
public:
    class iterator {
    public:
        using value_type = Record<Key>;
        using reference = Record<Key>;
        using difference_type = std::ptrdiff_t;
        using iterator_concept = std::forward_iterator_tag;
        using iterator_category = std::input_iterator_tag;

        struct pointer {
            Record<Key> record;
            const Record<Key>* operator->() const noexcept { return &record; }
        };

        iterator() noexcept { cursor_.finish(); }

        Record<Key> operator*() const { return detail::record_at<Key>(cursor_); }
        pointer operator->() const { return {**this}; }
        iterator& operator++() {
            cursor_.next();
            return *this;
        }
        iterator operator++(int) {
            iterator before = *this;
            ++*this;
            return before;
        }
        friend bool operator==(const iterator& a, const iterator& b) noexcept {
            if (a.cursor_.done() || b.cursor_.done()) return a.cursor_.done() == b.cursor_.done();
            return a.cursor_.index() == b.cursor_.index();
        }

    private:
        friend Range;
        iterator(const Range& range, bool backward) {
            range.line_.seek(range.window_, backward, cursor_);
        }

        mutable detail::Cursor cursor_;  // Reading may have to find its page's address again.
    };

    Range(detail::Line line, detail::Window window) noexcept : line_(line), window_(window) {}

    iterator begin() const { return {*this, backward_}; }
    iterator end() const noexcept { return {}; }
    iterator rbegin() const { return {*this, !backward_}; }
    iterator rend() const noexcept { return {}; }

    /// The same records, last first.
    Range reversed() const noexcept {
        Range other = *this;
        other.backward_ = !backward_;
        return other;
    }
    bool empty() const { return begin() == end(); }
    /// Reads only the zones at the two ends; those between are counted from the directory.
    std::uint64_t count() const { return line_.count(window_); }

private:
    detail::Line line_;
    detail::Window window_;
    bool backward_ = false;
};

}  // namespace pleat

template <class Key>
inline constexpr bool std::ranges::enable_borrowed_range<pleat::Range<Key>> = true;
