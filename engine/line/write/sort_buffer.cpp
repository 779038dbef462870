// Only the entries move in a sort; the values stay where they were put.
#include "engine/line/write/sort_buffer.hpp"

#include <algorithm>
#include <boost/sort/pdqsort/pdqsort.hpp>
#include <vector>

namespace pleat::engine {

bool SortBuffer::grow() {
    // In few steps, since each copies; only what gets used takes memory.
    constexpr std::size_t first_bytes = 32 << 10;
    constexpr std::size_t last_small_bytes = 4 << 20;
    constexpr std::size_t growth = 12;
    while (free_bytes() < longest_record && capacity_ < most_bytes_) {
        const std::size_t wanted = capacity_ >= last_small_bytes ? most_bytes_ : growth * capacity_;
        grow_to(std::min(std::max(wanted, first_bytes), most_bytes_));
    }
    return free_bytes() >= longest_record;
}

void SortBuffer::grow_to(std::size_t capacity) {
    if (capacity == capacity_) return;
    storage::LargeBuffer larger = storage::large_buffer(capacity);
    std::copy_n(buffer_.get(), sizeof(Entry) * count_, larger.get());
    std::copy_n(buffer_.get() + capacity_ - value_bytes_, value_bytes_,
                larger.get() + capacity - value_bytes_);
    buffer_ = std::move(larger);
    capacity_ = capacity;
}

void SortBuffer::sort() noexcept {
    const auto whole = [](const Entry& entry) {
        return __uint128_t{entry.line} << 96 | __uint128_t{entry.key} << 32 | entry.offset;
    };
    boost::sort::pdqsort_branchless(
        entries(), entries() + count_,
        [&](const Entry& a, const Entry& b) { return whole(a) < whole(b); });
}

void SortBuffer::deliver(std::size_t batch_bytes, const ItemSink& sink) const {
    std::vector<Item> items;
    items.reserve(std::min(count_, batch_bytes / sizeof(Entry) + 1));
    for (std::size_t at = 0; at < count_; items.clear()) {
        const std::uint32_t first_line = line(at);
        for (std::size_t bytes = 0; at < count_ && line(at) == first_line && bytes < batch_bytes;) {
            bytes += sizeof(Entry) + items.emplace_back(item(at++)).size;
        }
        sink(first_line, items);
    }
}

}  // namespace pleat::engine
