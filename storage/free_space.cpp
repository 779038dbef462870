#include "storage/free_space.hpp"

#include <algorithm>

namespace pleat::storage {
namespace {

/// A transaction's first loads take only this many runs, so that what a small one leaves over
/// fits in its commit record.
constexpr std::size_t runs_in_a_small_load = 3;
constexpr std::uint32_t small_loads = 4;

}  // namespace

FreeSpace::FreeSpace(const PageReader& reader, const CommitRecord& base, TxnId durable,
                     std::vector<TxnId> pins, Placement placement, Voucher& voucher,
                     WriteList write_list)
    : reader_(reader),
      txn_(next(base.txn)),
      durable_(durable),
      pins_(std::move(pins)),
      placement_(placement),
      voucher_(voucher),
      write_list_(std::move(write_list)),
      lists_(base.free),
      page_count_(base.page_count) {}

void FreeSpace::begin() {
    check_free_runs(reader_, commit_pages[0], lists_.short_list());
    sort_in(lists_.short_list(), commit_pages[0]);
    lists_.short_count = 0;
    name_held_lists();
    while (placement_ == Placement::lowest && load_more()) {
    }
}

bool FreeSpace::is_pinned(TxnId txn) const {
    return std::ranges::binary_search(pins_, txn);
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

PageRun FreeSpace::allocate(std::uint32_t count) {
    if (placement_ == Placement::best_fit && reusable_.longest() < count) {
        // Searching every list for a long run is worth it only if the last search saw one, or
        // enough has been freed since to pay for another.
        const bool worth_a_sweep = count <= std::max(lists_.longest_run, 1U) ||
                                   lists_.freed_since_sweep >= std::max(count, lists_.pages / 64);
        if (loads_ == 0) load_more();
        while (worth_a_sweep && reusable_.longest() < count && load_more()) bound_memory();
        if (worth_a_sweep && reusable_.longest() < count) {
            lists_.longest_run = 0;
            lists_.freed_since_sweep = 0;
        }
    }
    return take(find(count), count);
}

PageRun FreeSpace::allocate_up_to(std::uint32_t count) {
    if (placement_ == Placement::best_fit) {
        while (reusable_.pages() < count && load_more()) bound_memory();
        if (reusable_.pages() > 0) count = std::min(count, reusable_.longest());
    }
    return take(find(count), count);
}

PageId FreeSpace::borrow_until_durable() {
    const PageRun page = allocate(1);
    add_retired({page, durable_, txn_});
    return page.first;
}

std::optional<PageRun> FreeSpace::find(std::uint32_t count) const {
    return placement_ == Placement::best_fit ? reusable_.best_fit(count)
                                             : reusable_.lowest_fit(count);
}

PageRun FreeSpace::take(std::optional<PageRun> run, std::uint32_t count) {
    if (run) {
        lists_.pages -= count;
        return reusable_.take(*run, count);
    }
    if (count > limits::file_bytes / page_bytes - page_count_) {
        throw Error(ErrorCode::too_large, reader_.pager().name() + ": a store is at most 16 TiB");
    }
    page_count_ += count;
    return {PageId{page_count_ - count}, count};
}

void FreeSpace::recycle(PageRun pages) {
    if (!reusable_.add(pages)) reader_.fail(pages.first, "it is freed twice");
    lists_.pages += pages.count;
    bound_memory();
}

void FreeSpace::retire(PageRun pages, Header header) {
    if (!reader_.holds(pages))
        reader_.fail(pages.first, "it is in use, but lies outside the store");
    add_retired({pages, birth_of(pages, header), txn_});
    bound_memory();
}

void FreeSpace::add_retired(const FreeRun& run) {
    retired_.push_back(run);
    lists_.pages += run.pages.count;
    lists_.freed_since_sweep = std::min(lists_.pages, lists_.freed_since_sweep + run.pages.count);
}

// Returns a commit no later than the one that wrote the pages. Too early a one only keeps them from
// being reused for longer.
TxnId FreeSpace::birth_of(PageRun pages, Header header) {
    if (pins_.empty()) return TxnId{0};
    const PageId id = pages.first;
    const char* page = reader_.address(id);
    // What the record goes on vouching for must stay, as if the durable commit used it.
    const bool struck_off = voucher_.remove_inherited(pages, page);
    const TxnId latest = struck_off ? txn_ : durable_;
    TxnId born = struck_off ? next(durable_) : TxnId{0};
    for (std::size_t i = 0; i < FreeLists::held_lists; ++i) {
        if (lists_.held_below[i] != 0 && number(id) >= lists_.held_below[i] &&
            is_pinned(lists_.held_by[i])) {
            born = std::max(born, next(lists_.held_by[i]));
        }
    }
    const auto pin = std::ranges::lower_bound(pins_, born);
    if (pin != pins_.end() && *pin < latest) {
        if (header == Header::at_hand && reader_.is_ready(id) && reader_.is_verified(id)) {
            born = txn_of(page);
        } else if (!every_pin_has_a_list_) {
            reader_.note({id, 1}, &Cost::directory_pages);
            if (is_intact(page, id)) born = txn_of(page);
        }
    }
    // No reader can newly pin an old commit, so a birth matters only in how it lies among today's
    // pins. Rounding it down to the last of them before it lets more runs merge.
    const auto after = std::ranges::lower_bound(pins_, std::min(born, latest));
    return after == pins_.begin() ? TxnId{0} : next(*std::prev(after));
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
    lists_.open_taken = static_cast<std::uint16_t>(lists_.open_taken + count);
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
    const PageRun page{std::exchange(head, next), 1};
    add_retired({page, birth_of(page, Header::at_hand), txn_});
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
