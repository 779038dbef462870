// Hands out pages to one transaction, and takes back those it no longer needs.
//
// A few free runs lie in the commit record, which is all that small commits need. The others lie in
// stacks of pages, of which a transaction reads only as much as it uses. A run that a reader can
// still see moves to a "held" stack named after that reader's commit, and is not looked at again
// until the reader has gone. So a long reader costs a writer no time, and holds back only pages
// that it might see. While commits are pending, the last durable one counts as such a reader.
#pragma once

#include <functional>
#include <map>
#include <vector>

#include "storage/free_list.hpp"
#include "storage/run_set.hpp"
#include "storage/vouching.hpp"

namespace pleat::storage {

enum class Placement {
    best_fit,
    lowest,  ///< Toward the start of the file, so that its end comes free.
    at_end,  ///< Only past the end of the base commit.
};

/// Whether the header of a page that is being freed may be looked at, if it is in memory.
enum class Header { at_hand, unread };

class FreeSpace {
public:
    using WriteList = std::function<void(PageId id, PageId next, std::span<const FreeRun> runs)>;

    /// `pins` are the commits before `base` whose pages must stay, sorted.
    FreeSpace(const PageReader& reader, const CommitRecord& base, TxnId durable,
              std::vector<TxnId> pins, Placement placement, Voucher& voucher, WriteList write_list);
    /// Reads what every transaction needs of the lists. It may already write some.
    void begin();

    /// Exactly `count` neighbouring pages.
    PageRun allocate(std::uint32_t count);
    /// At least one page: shorter runs are used up before the file grows.
    PageRun allocate_up_to(std::uint32_t count);
    /// One page for the copy of another. `busy` says that the last commit wrote that one too.
    PageId allocate_for_copy(bool busy);
    /// A page that is free again as soon as a later commit is durable.
    PageId borrow_until_durable();
    /// Takes back pages that this transaction allocated.
    void recycle(PageRun pages);
    /// Takes back pages of the base commit, to be reused once no reader can see them.
    void retire(PageRun pages, Header header);

    Placement placement() const noexcept { return placement_; }
    std::uint32_t page_count() const noexcept { return page_count_; }
    /// Writes the lists, of which at most `room` runs stay in the commit record.
    FreeLists save(std::size_t room);

private:
    /// Every commit copies the directory's root and the catalogue's pages.
    static constexpr std::uint32_t busy_pages = 3;

    bool is_pinned(TxnId txn) const;
    std::optional<PageRun> find(std::uint32_t count) const;
    PageRun take(std::optional<PageRun> run, std::uint32_t count);
    PageRun reserve_busy_run();
    void add_retired(const FreeRun& run);
    TxnId birth_of(PageId id, Header header) const;
    void retire_used(PageRun pages, Header header);

    // Reading the lists, in free_space_load.cpp.
    std::optional<std::size_t> slot_for(TxnId pin) const;
    void name_held_lists();
    void load_released_lists();
    bool load_more();
    void load_from_open(std::size_t most);
    void load_page(PageId& head);
    void drop_list_page(PageId& head, PageId next);
    void sort_in(std::span<const FreeRun> runs, PageId list);

    // Writing them, in free_space_save.cpp.
    void bound_memory();
    void set_aside(std::span<const FreeRun> runs);
    void merge_retired();
    bool fit_in_record(std::size_t room, bool with_held);
    PageId* held_list_of(TxnId holder);
    bool load_tops(std::size_t room);
    std::vector<PageId> take_list_pages(std::size_t runs);
    void push(PageId& head, std::span<const FreeRun> runs, std::span<const PageId> homes);

    const PageReader& reader_;
    TxnId txn_;
    TxnId durable_;
    std::vector<TxnId> pins_;
    Placement placement_;
    Voucher& voucher_;
    WriteList write_list_;
    FreeLists lists_;
    std::uint32_t page_count_;
    bool every_pin_has_a_list_ = true;
    std::optional<PageRun> busy_run_;  // What is left of it; reserved at the first copy.
    std::uint32_t loads_ = 0;
    std::uint32_t list_pages_dropped_ = 0;
    bool open_top_is_full_ = false;

    RunSet reusable_;
    std::vector<FreeRun> retired_;
    std::map<TxnId, std::vector<FreeRun>> held_;
    std::size_t held_runs_ = 0;
    // A stack of the runs that outgrew memory. At the commit it goes on top of the open list.
    PageId aside_top_ = PageId::none;
    PageId aside_bottom_ = PageId::none;
};

}  // namespace pleat::storage
