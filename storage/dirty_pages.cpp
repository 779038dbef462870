#include "storage/dirty_pages.hpp"

#include <algorithm>
#include <utility>

namespace pleat::storage {
namespace {

/// The block at `index`, which is made and listed in `used` if it is missing.
template <class Block>
Block& block_at(std::vector<std::unique_ptr<Block>>& blocks, std::vector<std::uint32_t>& used,
                std::uint32_t index) {
    if (index >= blocks.size()) blocks.resize(index + 1);
    if (!blocks[index]) {
        auto block = std::make_unique<Block>();
        used.push_back(index);
        blocks[index] = std::move(block);
    }
    return *blocks[index];
}

std::uint64_t bit_of(std::uint32_t slot) {
    return std::uint64_t{1} << slot % 64;
}

}  // namespace

void DirtyPages::own(PageId id) {
    block_at(owned_, used_owned_, number(id) / owned_pages).set(number(id) % owned_pages);
}

char* DirtyPages::add(PageId id) {
    own(id);
    Table& table = block_at(tables_, used_tables_, number(id) / table_pages);
    const std::uint32_t slot = number(id) % table_pages;
    if (table.buffers[slot] == nullptr) {
        table.buffers[slot] = new_buffer();
        table.in_use[slot / 64] |= bit_of(slot);
        ++buffered_;
    }
    return table.buffers[slot];
}

char* DirtyPages::new_buffer() {
    if (spare_ != nullptr) return std::exchange(spare_, load<char*>(spare_));
    // A small transaction should not pay for zeroing a huge page, so the first slabs are short.
    const auto pages_in = [](std::size_t slab) {
        return slab == 0 ? 16 : slab == 1 ? 112 : slab_pages;
    };
    if (carved_ % slab_pages == pages_in(carved_ / slab_pages))
        carved_ += slab_pages - carved_ % slab_pages;
    if (carved_ == slabs_.size() * slab_pages)
        slabs_.push_back(large_buffer(pages_in(slabs_.size()) * page_bytes));
    char* buffer = slabs_[carved_ / slab_pages].get() + carved_ % slab_pages * page_bytes;
    ++carved_;
    return buffer;
}

void DirtyPages::drop_buffer(PageId id) noexcept {
    char* buffer = find(id);
    if (buffer == nullptr) return;
    Table& table = *table_if_any(id);
    const std::uint32_t slot = number(id) % table_pages;
    table.buffers[slot] = nullptr;
    table.in_use[slot / 64] &= ~bit_of(slot);
    store(buffer, std::exchange(spare_, buffer));
    --buffered_;
}

void DirtyPages::disown(PageId id) noexcept {
    drop_buffer(id);
    if (Owned* owned = owned_if_any(id)) (*owned)[number(id) % owned_pages] = false;
}

std::vector<PageId> DirtyPages::sorted() const {
    std::vector<std::uint32_t> indices = used_tables_;
    std::sort(indices.begin(), indices.end());
    std::vector<PageId> ids;
    ids.reserve(buffered_);
    for (const std::uint32_t index : indices) {
        PageId first{index * table_pages};
        for (std::uint64_t bits : tables_[index]->in_use) {
            for (; bits != 0; bits &= bits - 1) ids.push_back(first + std::countr_zero(bits));
            first = first + 64;
        }
    }
    return ids;
}

void DirtyPages::drop_empty_tables() noexcept {
    std::erase_if(used_tables_, [&](std::uint32_t index) {
        if (std::ranges::any_of(tables_[index]->in_use, std::identity{})) return false;
        tables_[index].reset();
        return true;
    });
}

void DirtyPages::free_spare_slabs() noexcept {
    slabs_.resize(std::min(slabs_.size(), carved_ / slab_pages + 1));
}

void DirtyPages::reset() noexcept {
    for (const std::uint32_t index : used_tables_) tables_[index].reset();
    used_tables_.clear();
    for (const std::uint32_t index : used_owned_) owned_[index].reset();
    used_owned_.clear();
    free_spare_slabs();
    carved_ = 0;
    spare_ = nullptr;
    buffered_ = 0;
}

}  // namespace pleat::storage
