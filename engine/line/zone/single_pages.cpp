#include "engine/line/zone/single_pages.hpp"

#include <functional>
#include <limits>

namespace pleat::engine {
namespace {

/// Fewer pages take less room as zones of their own. Each of those may also become a table when it
/// splits, which the pages of a searched zone do not.
constexpr std::size_t min_searched_pages = 4;

/// The finest scale, among powers of two, at which all these keys have a position.
Shape searched_shape(std::uint64_t first_key, std::uint64_t last_key) noexcept {
    constexpr int position_bits = std::numeric_limits<Position>::digits;
    const int dropped_bits =
        std::max(0, static_cast<int>(std::bit_width(last_key - first_key)) - position_bits);
    return {.origin = first_key,
            .scale = std::uint64_t{1} << (Shape::scale_bits - dropped_bits),
            .last_position = std::numeric_limits<Position>::max(),
            .sheets = 0};
}

}  // namespace

bool SinglePages::admits(Items page) const noexcept {
    if (pages_.empty()) return true;
    const std::uint64_t first_key = pages_.front().front().key;
    const Shape shape = searched_shape(first_key, page.back().key);
    const auto are_apart = [&](Items lower, Items upper) {
        return shape.position(lower.back().key) < shape.position(upper.front().key);
    };
    if (!are_apart(pages_.back(), page)) return false;
    return shape.scale == searched_shape(first_key, pages_.back().back().key).scale ||
           std::ranges::adjacent_find(pages_, std::not_fn(are_apart)) == pages_.end();
}

void SinglePages::move_to(std::deque<ZonePlan>& plans) {
    const std::vector<Items> pages = std::exchange(pages_, {});
    if (pages.size() < min_searched_pages) {
        for (const Items page : pages) plans.push_back({page, {.pages = {{page}}}});
        return;
    }
    const Items all(pages.front().begin(), pages.back().end());
    Layout layout{searched_shape(all.front().key, all.back().key)};
    layout.shape.pages[0] = static_cast<std::uint16_t>(pages.size());
    for (const Items page : pages) {
        // A gap goes to the page before it, which has the answer to an as-of query there.
        if (!layout.pages.empty())
            layout.bounds.push_back(layout.shape.position(page.front().key) - 1);
        layout.pages.push_back({page});
    }
    plans.push_back({all, std::move(layout)});
}

}  // namespace pleat::engine
