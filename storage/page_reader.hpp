// The one way to read a page: it checks the page before its first use, and counts it on request.
#pragma once

#include "storage/pager.hpp"

namespace pleat::storage {

class PageReader {
public:
    PageReader(Pager& pager, const Version& version)
        : mapping_(version.mapping.get()),
          meters_(pager.meters().get()),
          page_count_(version.pages_present),
          txn_(version.record.txn),
          scope_(pager.new_scope()),
          pager_(&pager) {
        note({commit_pages[0], 2}, &Cost::directory_pages);
    }

    /// The page, known to be of this kind and well formed. Throws damaged.
    [[gnu::noinline]] const char* read(PageId id, PageKind kind, CostField counted_as) const;

    /// Whether the page in the file has passed its checks, and has not been written since.
    bool is_verified(PageId id) const noexcept {
        const char* page = mapping_->address(id);
        return number(id) < pages_in_file_ && mapping_->verified().has_seen(id) &&
               mapping_->verified().view().contains(id, page, kind_of(page));
    }
    /// Whether the page is buffered or was read before, and so is most likely in memory.
    bool is_ready(PageId id) const noexcept {
        return number(id) < page_count_ &&
               (mapping_->verified().has_seen(id) || buffer(id) != nullptr);
    }
    /// Unchecked: good for prefetching, whatever the number.
    const char* address(PageId id) const noexcept {
        const char* changed = buffer(id);
        return changed != nullptr ? changed : mapping_->address(id);
    }
    /// Starts reading pages that are about to be needed.
    void announce(PageRun pages) const noexcept {
        if (holds(pages)) mapping_->announce(pages);
    }
    bool holds(PageRun pages) const noexcept {
        return pages.first >= first_data_page &&
               std::uint64_t{number(pages.first)} + pages.count <= page_count_;
    }
    /// A transaction's newest pages may lie past the file's end, where touching them raises SIGBUS.
    bool is_in_file(PageRun pages) const noexcept {
        return holds(pages) && number(pages.end()) <= pages_in_file_;
    }

    bool is_metered() const noexcept { return meters_->active(); }
    void note(PageRun pages, CostField counted_as) const {
        if (is_metered()) [[unlikely]]
            meters_->read(scope_, pages, counted_as);
    }
    void count(CostField field, std::uint64_t amount = 1) const {
        if (is_metered()) [[unlikely]]
            meters_->add(scope_, field, amount);
    }

    [[noreturn, gnu::noinline]] void fail(PageId id, std::string_view cause) const;
    /// The number of a page that read() returned; 0 for any other address.
    PageId id_of(const char* address) const noexcept;
    /// Makes every page prove itself again, checksum included, at its next read.
    void distrust_all();

    /// Checks checksum, commit and kind, but neither layout nor whether it was checked before.
    const char* check_header(PageId id, PageKind kind) const;
    void mark_verified(PageId id) const noexcept {
        mapping_->verified().add(id, mapping_->address(id));
    }
    bool checks_checksums() const noexcept { return strict_ || pager_->options().verify_checksums; }

    Pager& pager() const noexcept { return *pager_; }
    Scope scope() const noexcept { return scope_; }
    std::uint32_t page_count() const noexcept { return page_count_; }

private:
    friend class PageWriter;
    friend class QuickReader;

    const char* buffer(PageId id) const noexcept {
        return dirty_ != nullptr ? dirty_->find(id) : nullptr;
    }
    [[gnu::cold, gnu::noinline]] const char* verify(PageId id, PageKind kind) const;
    [[noreturn, gnu::noinline]] void fail_kind(PageId id, const char* page,
                                               PageKind expected) const;

    Mapping* mapping_;
    const DirtyPages* dirty_ = nullptr;
    Meters* meters_;
    std::uint32_t page_count_;
    std::uint32_t pages_in_file_ = page_count_;
    bool strict_ = false;
    TxnId txn_;
    Scope scope_;
    Pager* pager_;
    // A snapshot's mapping never changes, so these two spare each of its reads a load.
    const char* mapped_ = mapping_->address(PageId{0});
    VerifiedPages::View verified_ = mapping_->verified().view();
};

/// A reader for the length of one query. It decides once whether there is a meter or a transaction,
/// and with neither, reading a page that has been verified takes two comparisons.
class QuickReader {
public:
    QuickReader(const PageReader& reader) noexcept
        : reader_(reader),
          quick_pages_(reader.dirty_ == nullptr && !reader.is_metered() ? reader.page_count_ : 0) {}

    const char* read(PageId id, PageKind kind, const CostField& counted_as) const {
        const char* page = reader_.mapped_ + offset_of(id);
        if (number(id) < quick_pages_ && reader_.verified_.contains(id, page, kind)) [[likely]]
            return page;
        return read_slowly(reader_, id, kind, counted_as);
    }
    const char* address(PageId id) const noexcept {
        if (quick_pages_ == 0) [[unlikely]]
            return address_slowly(reader_, id);
        return reader_.mapped_ + offset_of(id);
    }
    bool may_be_metered() const noexcept { return quick_pages_ == 0; }
    const PageReader& reader() const noexcept { return reader_; }

private:
    // Marked as cold, so that saving registers for these calls stays off the quick way.
    [[gnu::cold, gnu::noinline]] static const char* read_slowly(const PageReader& reader, PageId id,
                                                                PageKind kind,
                                                                CostField counted_as) {
        return reader.read(id, kind, counted_as);
    }
    [[gnu::cold, gnu::noinline]] static const char* address_slowly(const PageReader& reader,
                                                                   PageId id) noexcept {
        return reader.address(id);
    }

    const PageReader& reader_;
    std::uint32_t quick_pages_;
};

}  // namespace pleat::storage
