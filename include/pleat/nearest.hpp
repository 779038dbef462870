// What "nearest" means: the options, and the two windows that such a query looks in.
#pragma once

#include <optional>

#include <pleat/range.hpp>

namespace pleat {

enum class Direction {
    backward,  ///< The last record with key ≤ x.
    forward,   ///< The first record with key ≥ x.
    nearest,   ///< The closer of those two; backward on a tie.
};

template <class Key>
struct NearestOptions {
    Direction direction = Direction::nearest;
    std::optional<Delta<Key>> within{};  ///< Inclusive; no limit when unset.
    bool exact = true;                   ///< Whether a key equal to x may match.
};

namespace detail {

struct Sides {
    std::uint64_t code;
    Window below;
    Window above;
};

/// The windows never share a key: an exact match belongs to `below` unless only `above` is asked.
template <OrderedKey Key>
Sides sides_of(Key key, const NearestOptions<Key>& options) {
    const std::uint64_t code = KeyCodec<Key>::encode(key);
    const Window all = options.within ? window_around(key, *options.within) : everything;
    Sides sides{code, nothing, nothing};
    if (options.direction != Direction::forward && (options.exact || code > 0)) {
        sides.below = {all.low, options.exact ? code : code - 1};
    }
    if (options.direction == Direction::forward && options.exact) {
        sides.above = {code, all.high};
    } else if (options.direction != Direction::backward && code < last_code) {
        sides.above = {code + 1, all.high};
    }
    return sides;
}

/// Whether the next record comes from `above`: it is nearer, or `below` is done().
template <class Below, class Above, class AboveIsCloser>
bool takes_above(Below& below, Above& above, AboveIsCloser above_is_closer) {
    if (below.done()) return true;
    if (above.done()) return false;
    below.check();
    above.check();
    return above_is_closer(below.key(), above.key());
}

/// The cursor whose record is nearer to `code`; it is done() if both are.
template <OrderedKey Key>
Cursor& nearer(Cursor& below, std::uint64_t code, Cursor& above) {
    const auto above_is_closer = [code](std::uint64_t lower, std::uint64_t higher) {
        return is_closer<Key>(lower, code, higher);
    };
    return takes_above(below, above, above_is_closer) ? above : below;
}

}  // namespace detail
}  // namespace pleat
