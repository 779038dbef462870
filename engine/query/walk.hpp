// The read path, which every query takes. It allocates nothing and takes no lock.
//
//   enter   the directory gives the zone in which the window starts
//   aim     the zone gives the page, by a multiplication, the fold or a short search
//   open    the page is checked, and may point on to the cascade
//   take    a search finds the first slot, and the records from there are handed out
//
// seek() does these in turn, and batch.hpp does each for many queries before the next. If a query
// is short enough, the processor starts on the next one while this one waits for its page. So
// whatever is rare is a call to a function that is compiled apart.
#pragma once

#include "engine/query/fetch.hpp"
#include "engine/query/read_ahead.hpp"
#include "engine/query/run.hpp"

namespace pleat::engine {

/// All that the directory alone can say about where the next run lies.
struct Aim {
    static constexpr unsigned place_bits = 16;
    static constexpr std::uint32_t no_place = ~std::uint32_t{0};

    PageId page;         ///< None if the page is empty.
    std::uint32_t cell;  ///< If the page has given up this cell, the cascade has to be asked.
    /// How far through the page's records the cell should be, in units of 2^−16; or no_place.
    std::uint32_t place;
};

/// Finds the page of a cell that its home page has given up, and limits the cursor to that cell's
/// stretch. Null if the page is empty.
[[gnu::noinline]] const char* open_cascade(const LineState& line, Cursor& cursor);
/// Moves the bookmark to the next stretch of the window. Returns false if there is none.
[[gnu::noinline]] bool leave_stretch(const LineState& line, Cursor& cursor);

template <class Kernel, bool Backward>
struct Walk {
    /// Puts the cursor on the window's first record, or finishes it.
    static void seek(const LineState& line, Window window, Cursor& cursor) {
        begin(line, window, cursor);
        if (!enter(line, cursor)) return cursor.finish();
        const Aim at = aim(line, cursor, is_worth_fetching(line));
        if (!search_page(line, cursor, at)) go_on(line, cursor);
    }

    /// Hands out the run after the present one, or finishes the cursor.
    static void advance(const LineState& line, Cursor& cursor) {
        Bookmark& mark = bookmark_of(cursor);
        if (mark.page_has_more && take_more(line, cursor)) return;
        while (cursor.more && leave_stretch(line, cursor)) {
            if (search_page(line, cursor, aim(line, cursor, false))) return;
        }
        cursor.finish();
    }

    static void begin(const LineState& line, Window window, Cursor& cursor) {
        line.note_cursor();
        cursor.step = Backward ? -1 : 1;
        cursor.line = &line.ticket;
        cursor.generation = line.generation;
        cursor.epoch = line.ticket.epoch.load(std::memory_order_relaxed);
        cursor.passed = 0;
        Bookmark& mark = bookmark_of(cursor);
        mark.window.low = window.low;
        mark.window.high = window.high;
        mark.pages_walked = 0;
        mark.read_ahead_at = 1;
    }

    /// Finds the window's first zone, and its first key there. Returns false if there is none.
    static bool enter(const LineState& line, Cursor& cursor) {
        const auto lower_bound = [](const Keys& keys, std::uint64_t x) {
            return Search<Kernel>{keys}.lower_bound(x);
        };
        Bookmark& mark = bookmark_of(cursor);
        const Window window = mark.window;
        if (window.low > window.high || line.root.height == 0) return false;
        const Directory directory = line.directory();
        if (!(Backward ? directory.last_starting(window.high, mark.path, lower_bound)
                       : directory.first_reaching(window.low, mark.path, lower_bound))) {
            return false;
        }
        const Window keys = zone_at(mark.path).clamp(window);
        mark.from = Backward ? keys.high : keys.low;
        return keys.low <= keys.high;
    }

    /// Touches no page of records, but with `fetch` starts to bring in the one that it finds.
    static Aim aim(const LineState& line, Cursor& cursor, bool fetch) {
        Bookmark& mark = bookmark_of(cursor);
        const Zone zone = zone_at(mark.path);
        const Shape& shape = zone.shape;
        const std::uint64_t far_end = mark.limit = Backward ? mark.window.low : mark.window.high;
        const Position x = shape.position(mark.from);
        if (shape.sheets == 1 && !zone.is_one_page()) [[likely]] {
            const std::uint32_t cell = x & shape.last_page_cell();
            const PageId page = zone.page_at(x >> shape.cell_bits);
            if (fetch) fetch_window(line, mark, zone, page, x, shape.position(far_end));
            return {page, cell, (2 * cell + 1) << (Aim::place_bits - 1) >> shape.cell_bits};
        }
        const Stretch home{nullptr, 0, zone.land<Kernel>(0, x)};
        const PageId page = zone.page_at(home.landing.index);
        if (fetch) TypicalPage(zone).fetch_keys(line.reader->address(page));
        // A folded page also holds other stretches, whose keys must wait for their turn. Any cell
        // that it has given up may cut this stretch short.
        if (shape.sheets > 1) mark.limit = home.edge<Backward>(shape, far_end);
        return {page, shape.last_page_cell(), Aim::no_place};
    }

    /// The page that holds the cell aimed at; null if it is empty.
    static const char* open(const LineState& line, Cursor& cursor, Aim& at) {
        const char* page = nullptr;
        if (at.page != PageId::none) [[likely]] {
            page = line.reader->read(at.page, PageKind::records, line.costs.home);
            if (at.cell >= spill_of(page)) [[unlikely]] {
                page = open_cascade(line, cursor);
                at.place = Aim::no_place;
            }
        }
        if (page == nullptr) [[unlikely]] {
            bookmark_of(cursor).page_has_more = false;
            cursor.more = true;
        }
        return bookmark_of(cursor).page = page;
    }

    /// The key whose lower bound is the slot boundary at which the cursor enters its page.
    static std::uint64_t sought_key(const Cursor& cursor) noexcept {
        return bookmark_of(cursor).from + (Backward ? 1 : 0);
    }

    /// The first slot of the block in which to look for the sought key.
    static unsigned choose_block(Search<Kernel>& search, const Cursor& cursor, Aim at) noexcept {
        if (at.place == Aim::no_place) return search.block_holding(sought_key(cursor));
        return search.block_around(at.place * search.keys.count >> Aim::place_bits);
    }

    /// Hands out the first run of the open page. Returns false if it has none.
    static bool take(const LineState& line, Cursor& cursor, const Slots& slots,
                     Search<Kernel>& search, unsigned block, Aim at) {
        const std::uint64_t key = sought_key(cursor);
        unsigned start =
            at.place == Aim::no_place ? search.in_block(block, key) : search.from_guess(block, key);
        if (Backward && key == 0) start = slots.count;  // The key after the last has wrapped round.
        if (line.reader->is_metered() && !line.is_catalogue()) [[unlikely]]
            line.reader->count(&Cost::records_examined,
                               search.examined + std::min(slots.count, unpacked_keys));
        return take_run<Kernel, Backward>(line, cursor, slots, start, bookmark_of(cursor).limit);
    }

    /// After a page that had nothing in the window.
    static void go_on(const LineState& line, Cursor& cursor) {
        if (!cursor.more) return cursor.finish();
        bookmark_of(cursor).page_has_more = false;
        line.functions->advance[Backward](line, cursor);
    }

private:
    /// A window of more cells than hold this many records needs more lines than one slot does.
    static constexpr unsigned narrow_window_records = 16;

    static bool search_page(const LineState& line, Cursor& cursor, Aim at) {
        const char* page = open(line, cursor, at);
        if (page == nullptr) return false;
        const Slots slots = slots_of(page);
        Search<Kernel> search{slots.keys};
        return take(line, cursor, slots, search, choose_block(search, cursor, at), at);
    }

    static bool take_more(const LineState& line, Cursor& cursor) {
        const Bookmark& mark = bookmark_of(cursor);
        const Slots slots = slots_of(mark.page);
        const unsigned start = end_of_run(cursor);
        if (start == (Backward ? 0 : slots.count)) return false;
        if (slots.count < 2 * unpacked_keys)
            return take_run<Kernel, Backward>(line, cursor, slots, start, mark.limit);
        return take_run<Kernel, Backward, 2>(line, cursor, slots, start, mark.limit);
    }

    static void fetch_window(const LineState& line, const Bookmark& mark, const Zone& zone,
                             PageId page, Position x, Position far_end) noexcept {
        const TypicalPage typical(zone);
        const Shape& shape = zone.shape;
        typical.fetch_around(line.reader->address(page), zone,
                             typical.slot_of(zone, x & shape.last_page_cell()));
        const Position cells = Backward ? x - far_end : far_end - x;
        const bool is_narrow = typical.slot_of(zone, cells) <= narrow_window_records &&
                               (x ^ far_end) <= shape.last_page_cell();
        if (!is_narrow && cells <= 2 * shape.last_page_cell()) [[unlikely]]
            fetch_wide_window(*line.reader, mark.path, std::min(x, far_end), std::max(x, far_end));
    }
};

}  // namespace pleat::engine
