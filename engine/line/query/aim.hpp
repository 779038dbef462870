// From a key to its page, by the zone's entry alone.
#pragma once

#include "engine/line/query/bookmark.hpp"
#include "engine/line/query/fetch.hpp"

namespace pleat::engine {

struct Aim {
    static constexpr unsigned no_place = ~0U;

    PageId page;    ///< None if the page is empty.
    unsigned cell;  ///< If the page has given up this cell, the cascade has to be asked.
    /// Where the key's block should lie, as Search::block_at() takes it; or no_place.
    unsigned place;
};

/// The place of a cell among 256. A block has its cell in the middle, so the cells within about
/// half a block of the page's ends all get its first or last block.
constexpr unsigned place_of(unsigned cell) noexcept {
    constexpr unsigned end_cells = 13;
    constexpr unsigned inner_cells = 255 - 2 * end_cells;
    return lesser(minus_or_zero(cell, end_cells), inner_cells) * (0xFFFF / inner_cells);
}

/// For a zone of several sheets. Also ends the bookmark's limit at the edge of the stretch.
[[gnu::noinline]] Aim aim_by_fold(const PageReader& reader, Bookmark& mark, bool backward,
                                  bool fetch);

/// The page is computed, and the cell also predicts the slot.
template <bool Backward>
Aim aim_on_one_sheet(const QuickReader& pages, const Zone& zone, const Bookmark& mark,
                     bool fetch) noexcept {
    const Shape& shape = zone.shape;
    const Position x = shape.position(mark.from);
    const std::uint32_t cell = x & shape.last_page_cell();
    const Aim at{zone.page_at(x >> shape.cell_bits), cell,
                 place_of(cell << max_cell_bits >> shape.cell_bits)};
    if (fetch) {
        fetch_around(pages.address(at.page), zone, cell);
        const std::uint64_t cells = shape.scaled(mark.window.high - mark.window.low);
        if (cells <= most_cells_fetched &&
            cells > lesser(Backward ? cell : shape.last_page_cell() - cell, narrow_window_cells))
            [[unlikely]] {
            fetch_window(pages.reader(), mark.path, mark.window);
        }
    }
    return at;
}

/// Aims at the bookmark's key `from`, and sets its limit.
template <class Kernel, bool Backward>
Aim aim(const QuickReader& pages, Entry entry, Bookmark& mark, bool fetch) {
    mark.limit = Backward ? mark.window.low : mark.window.high;
    if (entry.is_brief()) {
        const BriefEntry brief = entry.brief();
        if (fetch)
            fetch_all_keys(pages.address(brief.page), brief.records,
                           key_bytes_for(entry.last_key - brief.first_key));
        return {brief.page, 0, Aim::no_place};
    }
    if (entry.sheets() == 1) [[likely]]
        return aim_on_one_sheet<Backward>(pages, entry.zone(), mark, fetch);
    if (entry.sheets() > 1) return aim_by_fold(pages.reader(), mark, Backward, fetch);

    const Zone zone = entry.zone();
    const PageId page = zone.page_at(zone.search_bounds<Kernel>(zone.shape.position(mark.from)));
    if (fetch)
        fetch_all_keys(pages.address(page), zone.records_per_page(), zone.searched_key_bytes());
    return {page, 0, Aim::no_place};
}

}  // namespace pleat::engine
