// The one way to change a page: copy on write, then commit all or nothing.
#pragma once

#include <span>

#include "storage/free_space.hpp"
#include "storage/write_lock.hpp"

namespace pleat::storage {

/// One transaction. It rolls back unless committed.
class PageWriter {
public:
    explicit PageWriter(WriteLock& lock, Placement placement = Placement::best_fit);
    PageWriter(const PageWriter&) = delete;
    PageWriter& operator=(const PageWriter&) = delete;
    ~PageWriter();

    /// Sees this transaction's changes.
    const PageReader& reader() const noexcept { return reader_; }
    const CommitRecord& base() const noexcept { return base_.record; }
    TxnId txn() const noexcept { return reader_.txn_; }

    PageRun allocate(std::uint32_t count);
    PageRun allocate_up_to(std::uint32_t count);
    /// A zeroed buffer for an allocated page.
    char* create(PageId id, PageKind kind);
    /// The page's buffer. A page that readers may see is copied first, and `id` then changes.
    char* edit(PageId& id, PageKind kind, CostField counted_as) {
        char* page = dirty_.find(id);
        if (page == nullptr || kind_of(page) != kind) return copy(id, kind, counted_as);
        reader_.note({id, 1}, counted_as);
        return page;
    }
    /// Frees one page, or the pages of one value.
    void release(PageRun pages) { free_pages(pages, Header::at_hand); }
    /// The same for pages that the transaction has not read: they stay untouched.
    void discard(PageRun pages) { free_pages(pages, Header::unread); }
    /// Writes some of the allocated pages of a value straight to the file, from the `index`th on.
    void write_value(PageRun value, std::uint32_t index, std::string_view pages);

    std::uint32_t page_count() const noexcept { return free_.page_count(); }
    std::size_t buffered_bytes() const noexcept { return dirty_.bytes(); }
    /// Frees the memory that was kept from the handle's last transaction, and is not in use.
    void free_spare_buffers() noexcept { dirty_.free_spare_slabs(); }
    /// Writes at least half of the buffers out early. Pointers into any of them end here.
    void flush();
    /// Writes buffered pages that are unlikely to change again, while they are in the processor's
    /// cache, and sets the disk to work on them. Pointers into their buffers end here.
    void write_finished(std::span<const PageId> ids);
    /// Reading back one page that was flushed can map a whole huge page; this unmaps them again.
    void unload_new_pages() const noexcept;
    void commit(const EngineRoot& root);
    /// Ends a transaction that has changed nothing. With Sync::full, all commits so far are then
    /// durable, as after any other commit.
    void commit_nothing();

private:
    char* copy(PageId& id, PageKind kind, CostField counted_as);
    PageRun reach(PageRun pages);
    void free_pages(PageRun pages, Header header);
    void write_list(PageId id, PageId next, std::span<const FreeRun> runs);
    void write_pages(PageId first, std::span<const std::string_view> parts, std::uint32_t count);
    void write_buffers(std::span<const PageId> ids);
    void shorten_vouched_list();
    void reach_last_page();
    void grow_ahead() noexcept;

    WriteLock& lock_;
    Pager& pager_;
    DirtyPages& dirty_;
    Version base_;
    // Larger mappings than the base's, which stay to the end because views may point into them.
    std::vector<std::shared_ptr<Mapping>> grown_;
    PageReader reader_;
    Voucher voucher_;
    FreeSpace free_;
    std::optional<std::uint64_t> size_before_;  // Set at the first write past the base's pages.
    std::uint32_t pages_since_writeback_ = 0;
    bool published_ = false;
    bool copied_branch_ = false;  // The last page that was copied.
};

}  // namespace pleat::storage
