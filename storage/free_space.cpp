#include "storage/free_space.hpp"

#include <algorithm>

namespace pleat::storage {

FreeSpace::FreeSpace(const PageReader& reader, const CommitRecord& base, std::vector<TxnId> pins,
                     Placement placement)
    : reader_(reader),
      txn_(next(base.txn)),
      pins_(std::move(pins)),
      placement_(placement),
      lists_(base.free),
      page_count_(base.page_count) {
    while (placement == Placement::lowest && load_more()) {
    }
}

PageRun FreeSpace::allocate(std::uint32_t count) {
    // Searching every list for a long run is worth it only if the last search saw one, or enough
    // has been freed since to pay for another.
    const bool worth_a_sweep = count <= std::max(lists_.longest_run, 1U) ||
                               lists_.freed_since_sweep >= std::max(count, lists_.pages / 64);
    if (placement_ == Placement::best_fit) {
        if (loaded_ == 0) load_more();
        while (worth_a_sweep && reusable_.longest() < count && load_more()) {
        }
        if (worth_a_sweep && reusable_.longest() < count) {
            lists_.longest_run = 0;
            lists_.freed_since_sweep = 0;
        }
    }
    return take(find(count), count);
}

PageRun FreeSpace::allocate_up_to(std::uint32_t count) {
    if (placement_ == Placement::best_fit) {
        while (reusable_.pages() < count && load_more()) {
        }
        if (reusable_.pages() > 0) count = std::min(count, reusable_.longest());
    }
    return take(find(count), count);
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
}

void FreeSpace::retire(PageRun pages) {
    if (!reader_.holds(pages))
        reader_.fail(pages.first, "it is in use, but lies outside the store");
    retired_.push_back({pages, birth_of(pages.first), txn_});
    lists_.pages += pages.count;
    lists_.freed_since_sweep = std::min(lists_.pages, lists_.freed_since_sweep + pages.count);
}

// No reader can newly pin an old commit, so a birth matters only in how it lies among today's
// pins. Rounding it down to the last of them before it lets more runs merge.
TxnId FreeSpace::birth_of(PageId id) const {
    if (pins_.empty()) return TxnId{0};
    reader_.note({id, 1}, &Cost::directory_pages);
    const char* page = reader_.address(id);
    if (!reader_.is_verified(id) && !is_intact(page, id)) return TxnId{0};
    const auto after = std::lower_bound(pins_.begin(), pins_.end(), txn_of(page));
    return after == pins_.begin() ? TxnId{0} : next(*std::prev(after));
}

std::optional<TxnId> FreeSpace::holder_of(const FreeRun& run) const {
    const auto pin = std::lower_bound(pins_.begin(), pins_.end(), run.born);
    return pin != pins_.end() && *pin < run.died ? std::optional(*pin) : std::nullopt;
}

bool FreeSpace::load_more() {
    for (std::size_t i = 0; i < FreeLists::held_lists; ++i) {
        if (lists_.held[i] != PageId::none &&
            !std::binary_search(pins_.begin(), pins_.end(), lists_.held_by[i])) {
            load(lists_.held[i]);
            return true;
        }
    }
    if (lists_.open == PageId::none) return false;
    load(lists_.open);
    return true;
}

void FreeSpace::load(PageId& head) {
    if (++loaded_ > page_count_) reader_.fail(head, "the free list runs in a circle");
    const FreeListPage page = read_free_list(reader_, head);
    for (const FreeRun& run : page.runs) {
        if (const auto holder = holder_of(run)) {
            held_[*holder].push_back(run);
        } else if (!reusable_.add(run.pages)) {
            reader_.fail(head, "it lists a page that is free already");
        }
    }
    retire({head, 1});
    head = page.next;
}

PageId* FreeSpace::held_list_for(TxnId holder) {
    const auto named = std::find(lists_.held_by.begin(), lists_.held_by.end(), holder);
    if (named != lists_.held_by.end()) return &lists_.held[named - lists_.held_by.begin()];
    for (std::size_t i = 0; i < FreeLists::held_lists; ++i) {
        if (lists_.held[i] == PageId::none && !held_.contains(lists_.held_by[i])) {
            lists_.held_by[i] = holder;
            return &lists_.held[i];
        }
    }
    return &lists_.open;  // Too many long readers: these runs are looked at again and again.
}

std::vector<FreeRun> FreeSpace::merged_retired() {
    std::sort(retired_.begin(), retired_.end(),
              [](const FreeRun& a, const FreeRun& b) { return a.pages.first < b.pages.first; });
    std::vector<FreeRun> merged;
    for (const FreeRun& run : retired_) {
        if (!merged.empty() && merged.back().pages.end() == run.pages.first &&
            merged.back().born == run.born) {
            merged.back().pages.count += run.pages.count;
        } else {
            merged.push_back(run);
        }
    }
    return merged;
}

FreeLists FreeSpace::save(const std::function<char*(PageId)>& create) {
    // A stack's top page is rewritten with what joins it, so that only that page is part empty.
    if (placement_ == Placement::best_fit && loaded_ == 0 && lists_.open != PageId::none)
        load(lists_.open);
    for (const auto& [holder, runs] : held_) {
        PageId* head = held_list_for(holder);
        if (head != &lists_.open && *head != PageId::none) load(*head);
    }
    if (const auto last = reusable_.last(); last && last->end() == PageId{page_count_}) {
        page_count_ = number(take(last, last->count).first);
    }

    std::map<PageId*, std::vector<FreeRun>> stacks;
    std::vector<FreeRun>& open = stacks[&lists_.open] = merged_retired();
    for (const auto& [holder, runs] : held_) {
        std::vector<FreeRun>& stack = stacks[held_list_for(holder)];
        stack.insert(stack.end(), runs.begin(), runs.end());
    }

    // Taking the lists' own pages can only shorten them, so the count made here is enough.
    constexpr std::size_t per_page = FreeListPage::capacity;
    std::map<PageId*, std::vector<PageId>> homes;
    for (const auto& [head, runs] : stacks) {
        const std::size_t total =
            runs.size() + (head == &lists_.open ? reusable_.runs().size() : 0);
        homes[head].resize((total + per_page - 1) / per_page);
    }
    for (auto& [head, pages] : homes) {
        for (PageId& page : pages) page = take(find(1), 1).first;
    }
    for (const auto& [first, count] : reusable_.runs()) open.push_back({{first, count}, {}, {}});
    lists_.longest_run = std::max(lists_.longest_run, reusable_.longest());

    for (const auto& [head, runs] : stacks) {
        std::span<const FreeRun> left = runs;
        for (const PageId page : homes[head]) {
            const std::size_t count = std::min(per_page, left.size());
            write_free_list(create(page), *head, left.last(count));
            left = left.first(left.size() - count);
            *head = page;
        }
    }
    return lists_;
}

}  // namespace pleat::storage
