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

#include "engine/line/query/aim.hpp"
#include "engine/line/query/read_ahead.hpp"
#include "engine/line/query/run.hpp"

namespace pleat::engine {

/// Finds the page of a cell that its home page has given up, and limits the cursor to that cell's
/// stretch. Null if the page is empty.
[[gnu::cold, gnu::noinline]] const char* open_cascade(const LineState& line, Cursor& cursor);
/// Moves the bookmark to the next stretch of the window. Returns false if there is none.
[[gnu::noinline]] bool leave_stretch(const LineState& line, Cursor& cursor);
/// Under a meter, cuts a new run down to its first record and counts that as examined, so that only
/// the records on which the cursor stops are counted. It also marks the record to await its count.
[[gnu::cold, gnu::noinline]] void meter_run(const LineState& line, Cursor& cursor);

/// A metered record counts as returned when the caller first gets it. Until then its cursor's epoch
/// has this bit. That sends the cursor to the library, with no test that other queries would pay
/// for.
inline constexpr std::uint64_t awaits_count = std::uint64_t{1} << 63;

template <class Kernel, bool Backward>
class Walk {
public:
    Walk(const LineState& line, Cursor& cursor) noexcept
        : line_(line), pages_(*line.reader), cursor_(cursor), mark_(bookmark_of(cursor)) {}

    /// Puts the cursor on the window's first record, or finishes it.
    void seek(Window window) {
        begin(window);
        Aim at;
        if (!enter(at, is_worth_fetching(line_))) return cursor_.finish();
        if (!search_page(at)) go_on();
    }

    /// Hands out the run after the present one, or finishes the cursor.
    void advance() {
        if (mark_.page_has_more && take_more()) return;
        while (cursor_.more && leave_stretch(line_, cursor_)) {
            if (search_page(aim<Kernel, Backward>(pages_, entry_at(mark_.path), mark_, false)))
                return;
        }
        cursor_.finish();
    }

    void begin(Window window) {
        line_.note_cursor();
        cursor_.step = Backward ? -1 : 1;
        cursor_.line = &line_.ticket;
        cursor_.generation = line_.generation;
        cursor_.epoch = line_.ticket.epoch.load(std::memory_order_relaxed);
        cursor_.passed = 0;
        mark_.window.low = window.low;
        mark_.window.high = window.high;
        mark_.pages_walked = 0;
        mark_.read_ahead_at = 1;
    }

    /// Finds the window's first zone, and aims at its first key there. Returns false if there is
    /// none. This touches no page of records, but with `fetch` starts to bring in the one aimed at.
    bool enter(Aim& at, bool fetch) {
        const auto lower_bound = [](Keys keys, std::uint64_t x) {
            return Search<Kernel>{keys}.lower_bound_in_node(x);
        };
        const Window window = mark_.window;
        if (line_.root.height == 0) return false;
        const Directory directory(pages_, line_.root);
        if (!(Backward ? directory.last_starting(window.high, mark_.path, lower_bound)
                       : directory.first_reaching(window.low, mark_.path, lower_bound))) {
            return false;
        }
        const Entry entry = entry_at(mark_.path);
        mark_.from =
            Backward ? lesser(window.high, entry.last_key) : greater(window.low, entry.first_key());
        if (Backward ? mark_.from < window.low : mark_.from > window.high) return false;
        at = aim<Kernel, Backward>(pages_, entry, mark_, fetch);
        return true;
    }

    /// The page that holds the cell aimed at; null if it is empty.
    const char* open(Aim& at) {
        if (at.page == PageId::none) [[unlikely]]
            return nullptr;
        const char* page = pages_.read(at.page, PageKind::records, line_.costs.home);
        if (at.cell >= spill_of(page)) [[unlikely]] {
            page = open_cascade(line_, cursor_);
            at.place = Aim::no_place;
        }
        return mark_.page = page;
    }

    /// The first slot of the block in which to look for the first record.
    unsigned choose_block(const Search<Kernel>& search, Aim at) const noexcept {
        return at.place == Aim::no_place ? search.block_holding(sought_key())
                                         : search.block_at(at.place);
    }

    /// Hands out the first run of the open page. Returns false if it has none.
    bool take(Slots slots, const Search<Kernel>& search, unsigned block, Aim at) {
        unsigned start = at.place == Aim::no_place ? search.in_block(block, sought_key())
                                                   : search.from_guess(block, sought_key());
        if (Backward && sought_key() == 0) [[unlikely]]
            start = slots.count;  // The key after the greatest has wrapped round.
        const bool found = take_run<Kernel, Backward>(cursor_, slots, start);
        if (pages_.may_be_metered() && found) [[unlikely]]
            meter_run(line_, cursor_);
        return found;
    }

    /// After a page that had nothing in the window.
    void go_on() {
        if (!cursor_.more) return cursor_.finish();
        mark_.page_has_more = false;
        line_.functions->advance[Backward](line_, cursor_);
    }

private:
    /// The key whose lower bound is the slot boundary at which the cursor enters its page.
    std::uint64_t sought_key() const noexcept { return mark_.from + (Backward ? 1 : 0); }

    bool search_page(Aim at) {
        const char* page = open(at);
        if (page == nullptr) [[unlikely]] {
            cursor_.more = true;
            return false;
        }
        const Slots slots = slots_of(page);
        const Search<Kernel> search{slots.keys};
        return take(slots, search, choose_block(search, at), at);
    }

    bool take_more() {
        const Slots slots = slots_of(mark_.page);
        const unsigned start = end_of_run(cursor_);
        if (start == (Backward ? 0 : slots.count)) return false;
        if (mark_.pages_walked > 1) fetch_neighbour(slots, start, Backward);
        const bool found = slots.count < 2 * unpacked_keys
                               ? take_run<Kernel, Backward>(cursor_, slots, start)
                               : take_run<Kernel, Backward, 2>(cursor_, slots, start);
        if (pages_.may_be_metered() && found) [[unlikely]]
            meter_run(line_, cursor_);
        return found;
    }

    const LineState& line_;
    QuickReader pages_;
    Cursor& cursor_;
    Bookmark& mark_;
};

}  // namespace pleat::engine
