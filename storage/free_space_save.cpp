// The part of FreeSpace that writes its runs back to the lists.
#include <algorithm>

#include "storage/free_space.hpp"

namespace pleat::storage {
namespace {

constexpr std::size_t runs_per_page = FreeListPage::capacity;

/// Of each kind: reusable, retired and held. Together they take under 4 MiB.
constexpr std::size_t most_runs_in_memory = 96 * runs_per_page;

}  // namespace

void FreeSpace::bound_memory() {
    if (retired_.size() >= most_runs_in_memory) {
        merge_retired();
        if (retired_.size() >= most_runs_in_memory / 2) set_aside(std::exchange(retired_, {}));
    }
    if (held_runs_ >= most_runs_in_memory) {
        for (const auto& [holder, runs] : std::exchange(held_, {})) set_aside(runs);
        held_runs_ = 0;
    }
    // A compaction has to know every run, to find the lowest.
    if (reusable_.runs().size() >= most_runs_in_memory && placement_ != Placement::lowest) {
        std::vector<FreeRun> shortest;
        while (shortest.size() < most_runs_in_memory / 2) {
            const PageRun run = reusable_.shortest();
            shortest.push_back({reusable_.take(run, run.count), {}, {}});
        }
        lists_.longest_run = std::max(lists_.longest_run, shortest.back().pages.count);
        set_aside(shortest);
    }
}

void FreeSpace::set_aside(std::span<const FreeRun> runs) {
    // The bottom page holds no runs. It is written last, when the list below it is known.
    if (aside_bottom_ == PageId::none) aside_top_ = aside_bottom_ = take(find(1), 1).first;
    push(aside_top_, runs, take_list_pages(runs.size()));
}

void FreeSpace::merge_retired() {
    std::ranges::sort(retired_, {}, [](const FreeRun& run) { return run.pages.first; });
    std::size_t kept = 0;
    for (const FreeRun& run : retired_) {
        FreeRun* last = kept > 0 ? &retired_[kept - 1] : nullptr;
        if (last != nullptr && last->pages.end() == run.pages.first && last->born == run.born &&
            last->died == run.died) {
            last->pages.count += run.pages.count;
        } else {
            retired_[kept++] = run;
        }
    }
    retired_.resize(kept);
}

bool FreeSpace::fit_in_record(std::size_t room, bool with_held) {
    merge_retired();
    const auto are_short = [](const std::vector<FreeRun>& runs) {
        return std::ranges::all_of(runs, [](const FreeRun& run) {
            return run.pages.count <= FreeLists::max_short_run_pages;
        });
    };
    const std::size_t runs =
        retired_.size() + reusable_.runs().size() + (with_held ? held_runs_ : 0);
    return aside_top_ == PageId::none && runs <= room && are_short(retired_) &&
           reusable_.longest() <= FreeLists::max_short_run_pages &&
           (!with_held ||
            std::ranges::all_of(held_, [&](const auto& list) { return are_short(list.second); }));
}

// Null with too many long readers. Their runs go to the open list, and are looked at again and
// again.
PageId* FreeSpace::held_list_of(TxnId holder) {
    const auto named = std::ranges::find(lists_.held_by, holder);
    return named != lists_.held_by.end() ? &lists_.held[named - lists_.held_by.begin()] : nullptr;
}

// A stack's top page is rewritten with what joins it, so that only that page is part empty. Returns
// whether the open list is among those stacks; otherwise the record can hold all but the held runs.
bool FreeSpace::load_tops(std::size_t room) {
    while (placement_ == Placement::best_fit && reusable_.pages() <= held_.size() && load_more()) {
    }
    for (const auto& [holder, runs] : held_) {
        PageId* head = held_list_of(holder);
        if (head != nullptr && *head != PageId::none) load_page(*head);
    }
    const auto has_list = [&](const auto& list) { return held_list_of(list.first) != nullptr; };
    if (fit_in_record(room, false) && std::ranges::all_of(held_, has_list)) return false;
    if (lists_.open != PageId::none && (lists_.open_taken > 0 || !open_top_is_full_)) {
        load_from_open(runs_per_page);
    }
    merge_retired();
    return true;
}

std::vector<PageId> FreeSpace::take_list_pages(std::size_t runs) {
    std::vector<PageId> pages((runs + runs_per_page - 1) / runs_per_page);
    for (PageId& page : pages) page = take(find(1), 1).first;
    return pages;
}

// The last of the runs ends up on top.
void FreeSpace::push(PageId& head, std::span<const FreeRun> runs, std::span<const PageId> homes) {
    for (const PageId page : homes) {
        const std::size_t count = std::min(runs_per_page, runs.size());
        write_list_(page, head, runs.first(count));
        runs = runs.subspan(count);
        head = page;
    }
}

FreeLists FreeSpace::save(std::size_t room) {
    if (busy_run_ && busy_run_->count > 0) recycle(*busy_run_);
    const bool all_fit = fit_in_record(room, true);
    const bool to_open_list = !all_fit && load_tops(room);
    if (const auto last = reusable_.last(); last && last->end() == PageId{page_count_}) {
        page_count_ = number(take(last, last->count).first);
    }

    std::vector<FreeRun> rest = std::move(retired_);
    for (const auto& [holder, runs] : held_) {
        if (PageId* head = all_fit ? nullptr : held_list_of(holder)) {
            push(*head, runs, take_list_pages(runs.size()));
        } else {
            rest.insert(rest.end(), runs.begin(), runs.end());
        }
    }
    // Taking the list's own pages can only shorten it, so the count made here is enough.
    const std::vector<PageId> homes =
        take_list_pages(to_open_list ? rest.size() + reusable_.runs().size() : 0);
    for (const auto& [first, count] : reusable_.runs()) rest.push_back({{first, count}, {}, {}});
    lists_.longest_run = std::max(lists_.longest_run, reusable_.longest());
    // On top go the runs that this commit freed, and above them those that suit the busy pages.
    std::ranges::reverse(rest);
    std::ranges::stable_partition(rest, [](const FreeRun& run) {
        return run.pages.count < busy_pages || run.pages.count >= 2 * busy_pages;
    });

    if (to_open_list) {
        push(lists_.open, rest, homes);
    } else {
        std::ranges::copy(rest, lists_.short_runs.begin());
        lists_.short_count = static_cast<std::uint8_t>(rest.size());
    }
    if (aside_top_ != PageId::none)
        write_list_(aside_bottom_, std::exchange(lists_.open, aside_top_), {});
    return lists_;
}

}  // namespace pleat::storage
