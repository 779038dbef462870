// The pages that the running transaction has allocated, and the buffers of those not yet written.
#pragma once

#include <array>
#include <bitset>
#include <memory>
#include <vector>

#include "storage/large_buffer.hpp"
#include "storage/page.hpp"

namespace pleat::storage {

/// Outlives a transaction, so that the next one finds its memory already faulted in.
class DirtyPages {
public:
    /// The page's buffer, or null.
    char* find(PageId id) const noexcept {
        const Table* table = table_if_any(id);
        return table != nullptr ? table->buffers[number(id) % table_pages] : nullptr;
    }
    /// Whether this transaction allocated the page, so that no reader can see it.
    bool owns(PageId id) const noexcept {
        const Owned* owned = owned_if_any(id);
        return owned != nullptr && (*owned)[number(id) % owned_pages];
    }
    /// The buffers, and the tables that find them: pages that lie far apart need one each.
    std::size_t bytes() const noexcept {
        return buffered_ * page_bytes + used_tables_.size() * sizeof(Table);
    }

    void own(PageId id);
    /// Owns the page, and gives it a buffer with any content.
    char* add(PageId id);
    /// Takes back the buffer, if there is one; the page stays owned.
    void drop_buffer(PageId id) noexcept;
    void disown(PageId id) noexcept;
    /// The buffered pages, in order.
    std::vector<PageId> sorted() const;
    /// Frees the tables that have no buffer left.
    void drop_empty_tables() noexcept;
    /// Frees what memory this transaction has not needed so far.
    void free_spare_slabs() noexcept;
    /// Forgets all pages, and frees what memory this transaction did not need.
    void reset() noexcept;

private:
    static constexpr std::uint32_t table_pages = 512;
    static constexpr std::uint32_t owned_pages = 4096;
    static constexpr std::size_t slab_pages = huge_page_bytes / page_bytes;

    struct Table {
        std::array<char*, table_pages> buffers{};
        /// A bit for each buffer, so that a nearly empty table is quick to list.
        std::array<std::uint64_t, table_pages / 64> in_use{};
    };
    using Owned = std::bitset<owned_pages>;

    Table* table_if_any(PageId id) const noexcept {
        const std::size_t index = number(id) / table_pages;
        return index < tables_.size() ? tables_[index].get() : nullptr;
    }
    Owned* owned_if_any(PageId id) const noexcept {
        const std::size_t index = number(id) / owned_pages;
        return index < owned_.size() ? owned_[index].get() : nullptr;
    }
    char* new_buffer();

    std::vector<std::unique_ptr<Table>> tables_;
    std::vector<std::uint32_t> used_tables_;
    std::vector<std::unique_ptr<Owned>> owned_;
    std::vector<std::uint32_t> used_owned_;
    std::vector<LargeBuffer> slabs_;
    std::size_t carved_ = 0;  // The next buffer to cut, as if every slab had slab_pages.
    char* spare_ = nullptr;   // A list through the first bytes of each dropped buffer.
    std::size_t buffered_ = 0;
};

}  // namespace pleat::storage
