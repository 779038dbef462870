#include "storage/free_space.hpp"

#include <algorithm>

namespace pleat::storage {
namespace {

/// The file grows to make a run for the busy pages only while that wastes at most 1/16 of it.
constexpr std::uint32_t few_free_pages = 64;
constexpr std::uint32_t large_store_pages = 16 * few_free_pages;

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

bool FreeSpace::is_pinned(TxnId txn) const {
    return std::ranges::binary_search(pins_, txn);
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

// The busy pages of small commits go back and forth between two runs, so that each commit writes
// them with one call, and the disk gets them in one request.
PageId FreeSpace::allocate_for_copy(bool busy) {
    if (!busy_run_) busy_run_ = reserve_busy_run();
    if (!busy || busy_run_->count == 0) return allocate(1).first;
    return std::exchange(*busy_run_, {busy_run_->first + 1, busy_run_->count - 1}).first;
}

PageRun FreeSpace::reserve_busy_run() {
    if (placement_ != Placement::best_fit || page_count_ < large_store_pages) return {};
    if (reusable_.pages() < busy_pages) load_more();
    const std::uint32_t count = std::min(busy_pages, reusable_.longest());
    // A durable commit keeps its run, so the second pending commit after it needs a third.
    const bool needs_a_third =
        txn_ == next(next(durable_)) && lists_.pages < max_vouched_pages + few_free_pages;
    if (count < busy_pages && (lists_.pages < few_free_pages || needs_a_third))
        return take(std::nullopt, busy_pages);
    return count > 1 ? take(find(count), count) : PageRun{};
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
    if (!reader_.is_in_file(pages))
        reader_.fail(pages.first, "it is in use, but lies outside the store");
    retire_used(pages, header);
    bound_memory();
}

void FreeSpace::add_retired(const FreeRun& run) {
    retired_.push_back(run);
    lists_.pages += run.pages.count;
    lists_.freed_since_sweep = std::min(lists_.pages, lists_.freed_since_sweep + run.pages.count);
}

// Returns a commit no later than the one that wrote the pages. Too early a one only keeps them from
// being reused for longer.
TxnId FreeSpace::birth_of(PageId id, Header header) const {
    if (pins_.empty()) return TxnId{0};
    const char* page = reader_.address(id);
    TxnId born{0};
    if (header == Header::at_hand && reader_.is_ready(id) && reader_.is_verified(id)) {
        born = txn_of(page);
    } else if (!every_pin_has_a_list_ || voucher_.inherits(id)) {
        // A pending commit's page would otherwise be held for the durable one, which never saw it.
        reader_.note({id, 1}, &Cost::directory_pages);
        if (is_intact(page, id)) born = txn_of(page);
    } else {
        for (std::size_t i = 0; i < FreeLists::held_lists; ++i) {
            if (is_pinned(lists_.held_by[i]) && lists_.held_below[i] != 0 &&
                number(id) >= lists_.held_below[i]) {
                born = std::max(born, next(lists_.held_by[i]));
            }
        }
        // No pending commit wrote it, so it is no younger than the durable one.
        born = std::min(born, durable_);
    }
    return born;
}

void FreeSpace::retire_used(PageRun pages, Header header) {
    const TxnId born = birth_of(pages.first, header);
    if (born > durable_) voucher_.strike_off(pages, reader_.address(pages.first));
    // No reader can newly pin an old commit, so a birth matters only in how it lies among today's
    // pins. Rounding it down to the last of them before it lets more runs merge.
    const auto after = std::ranges::lower_bound(pins_, born);
    add_retired({pages, after == pins_.begin() ? TxnId{0} : next(*std::prev(after)), txn_});
}

}  // namespace pleat::storage
