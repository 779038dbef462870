// The part of FreeSpace that reads runs from the lists.
#include <algorithm>

#include "storage/free_space.hpp"

namespace pleat::storage {
namespace {

/// A transaction's first loads take only this many runs, so that what a small one leaves over
/// fits in its commit record.
constexpr std::size_t runs_in_a_small_load = 3;
constexpr std::uint32_t small_loads = 4;

}  // namespace

void FreeSpace::begin() {
    check_free_runs(reader_, commit_pages[0], lists_.short_list());
    sort_in(lists_.short_list(), commit_pages[0]);
    lists_.short_count = 0;
    name_held_lists();
    if (placement_ == Placement::best_fit) load_released_lists();
    while (placement_ == Placement::lowest && load_more()) {
    }
}

// The list that has the pin's name, or else one that no pin uses, empty if possible.
std::optional<std::size_t> FreeSpace::slot_for(TxnId pin) const {
    const auto named = std::ranges::find(lists_.held_by, pin);
    if (named != lists_.held_by.end()) return named - lists_.held_by.begin();
    std::optional<std::size_t> unused;
    for (std::size_t i = 0; i < FreeLists::held_lists; ++i) {
        const bool empty = lists_.held[i] == PageId::none;
        const bool never_named = empty && lists_.held_below[i] == 0;
        if (is_pinned(lists_.held_by[i]) && !never_named) continue;
        if (empty) return i;
        unused = i;
    }
    return unused;
}

// Each pin gets a list when it is first seen, along with the store's size at that time.
void FreeSpace::name_held_lists() {
    const std::uint32_t base_pages = page_count_;
    for (const TxnId pin : pins_) {
        const std::optional<std::size_t> slot = slot_for(pin);
        every_pin_has_a_list_ &= slot.has_value();
        if (!slot || (lists_.held_by[*slot] == pin && lists_.held_below[*slot] != 0)) continue;
        while (lists_.held_by[*slot] != pin && lists_.held[*slot] != PageId::none) {
            load_page(lists_.held[*slot]);
            bound_memory();
        }
        lists_.held_by[*slot] = pin;
        lists_.held_below[*slot] = base_pages;
    }
}

// Takes in as much as a sync releases. That sorts those runs, so that the commits to come write
// near each other, and finds the run that the busy pages had at the sync before.
void FreeSpace::load_released_lists() {
    std::size_t pages_left = max_vouched_pages / FreeListPage::capacity + 2;
    for (std::size_t i = 0; i < FreeLists::held_lists; ++i) {
        for (; pages_left > 0 && lists_.held[i] != PageId::none && !is_pinned(lists_.held_by[i]);
             --pages_left) {
            load_page(lists_.held[i]);
        }
    }
}

bool FreeSpace::load_more() {
    // A list whose reader has gone takes the open list's place when that is used up.
    for (std::size_t i = 0; lists_.open == PageId::none && i < FreeLists::held_lists; ++i) {
        if (is_pinned(lists_.held_by[i])) continue;
        lists_.open = std::exchange(lists_.held[i], PageId::none);
        open_top_is_full_ = false;
    }
    if (lists_.open == PageId::none) return false;
    load_from_open(loads_++ < small_loads ? runs_in_a_small_load : FreeListPage::capacity);
    return true;
}

void FreeSpace::load_from_open(std::size_t most) {
    const FreeListPage page = read_free_list(reader_, lists_.open, lists_.open_taken);
    const std::size_t count = std::min(most, page.runs.size());
    sort_in(std::span(page.runs).last(count), lists_.open);
    lists_.open_taken = static_cast<std::uint8_t>(lists_.open_taken + count);
    if (count < page.runs.size()) return;
    lists_.open_taken = 0;
    open_top_is_full_ = true;
    drop_list_page(lists_.open, page.next);
}

void FreeSpace::load_page(PageId& head) {
    const FreeListPage page = read_free_list(reader_, head);
    sort_in(page.runs, head);
    drop_list_page(head, page.next);
}

void FreeSpace::drop_list_page(PageId& head, PageId next) {
    if (++list_pages_dropped_ > page_count_) reader_.fail(head, "the free list runs in a circle");
    retire_used({std::exchange(head, next), 1}, Header::at_hand);
}

void FreeSpace::sort_in(std::span<const FreeRun> runs, PageId list) {
    for (const FreeRun& run : runs) {
        const auto pin = std::ranges::lower_bound(pins_, run.born);
        if (pin != pins_.end() && *pin < run.died) {
            held_[*pin].push_back(run);
            ++held_runs_;
        } else if (placement_ == Placement::at_end) {
            retired_.push_back({run.pages, {}, {}});
        } else if (!reusable_.add(run.pages)) {
            reader_.fail(list, "it lists a page that is free already");
        }
    }
}

}  // namespace pleat::storage
