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
    const char* read(PageId id, PageKind kind, CostField counted_as) const {
        if (dirty_ == nullptr && !is_metered() && is_verified(id)) [[likely]] {
            const char* page = mapping_->address(id);
            if (kind_of(page) == kind) [[likely]]
                return page;
        }
        return read_with_care(id, kind, counted_as);
    }

    /// Whether the page in the file has passed its checks, and has not been written since.
    bool is_verified(PageId id) const noexcept {
        return number(id) < page_count_ && mapping_->verified().contains(id, mapping_->address(id));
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

    const char* buffer(PageId id) const noexcept {
        return dirty_ != nullptr ? dirty_->find(id) : nullptr;
    }
    /// For a page that has to be counted or verified, or may be in a transaction's buffer.
    [[gnu::noinline]] const char* read_with_care(PageId id, PageKind kind,
                                                 CostField counted_as) const;
    [[gnu::cold, gnu::noinline]] const char* verify(PageId id, PageKind kind) const;
    [[noreturn, gnu::noinline]] void fail_kind(PageId id, const char* page,
                                               PageKind expected) const;

    Mapping* mapping_;
    const DirtyPages* dirty_ = nullptr;
    Meters* meters_;
    std::uint32_t page_count_;
    bool strict_ = false;
    TxnId txn_;
    Scope scope_;
    Pager* pager_;
};

}  // namespace pleat::storage
