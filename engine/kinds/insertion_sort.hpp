// The sort for lists that are short or nearly in order.
#pragma once

#include <cstddef>
#include <span>

namespace pleat::engine {

/// Writes the values to `to` in order, which may be where they are now. It is stable, and quick
/// when every value is close to its place.
template <class T, class Before>
void insertion_sort(std::span<const T> from, T* to, Before before) {
    for (std::size_t next = 0; next < from.size(); ++next) {
        const T value = from[next];
        std::size_t place = next;
        for (; place > 0 && before(value, to[place - 1]); --place) to[place] = to[place - 1];
        to[place] = value;
    }
}

template <class T, class Before>
void insertion_sort(std::span<T> values, Before before) {
    insertion_sort<T>(values, values.data(), before);
}

}  // namespace pleat::engine
