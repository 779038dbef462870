// Records in memory, to be sorted by line, key and arrival.
#pragma once

#include "engine/line/write/tagged_value.hpp"
#include "storage/large_buffer.hpp"

namespace pleat::engine {

class SortBuffer {
public:
    /// It grows in a few steps to `most_bytes`, which must hold several of the longest records.
    explicit SortBuffer(std::size_t most_bytes) noexcept : most_bytes_(most_bytes) {}

    /// Copies the item. False if the buffer is full.
    bool add(std::uint32_t line, const Item& item) {
        if (free_bytes() < longest_record && !grow()) [[unlikely]]
            return false;
        value_bytes_ += tag_bytes + item.size;
        const Entry& entry = *new (buffer_.get() + sizeof(Entry) * count_++)
                                 Entry{item.key, line, static_cast<std::uint32_t>(value_bytes_)};
        store_tagged(tagged_value(entry), item);
        return true;
    }
    void sort() noexcept;
    void clear() noexcept { count_ = value_bytes_ = 0; }
    /// Takes all its memory in one step, which spares the copies.
    void grow_fully() { grow_to(most_bytes_); }

    std::size_t size() const noexcept { return count_; }
    std::uint32_t line(std::size_t at) const noexcept { return entries()[at].line; }
    /// For a walk from first to last, for which it fetches values ahead.
    Item item(std::size_t at) const noexcept {
        constexpr std::size_t ahead = 16;
        if (at + ahead < count_) prefetch(tagged_value(entries()[at + ahead]));
        return tagged_item(entries()[at].key, tagged_value(entries()[at]));
    }
    /// Gives its records to `sink` as they lie, at most about `batch_bytes` at a time.
    void deliver(std::size_t batch_bytes, const ItemSink& sink) const;

private:
    struct Entry {
        std::uint64_t key;
        std::uint32_t line;
        std::uint32_t offset;  ///< Back from the buffer's end, so it rises with arrival.
    };
    static constexpr std::size_t longest_record = sizeof(Entry) + longest_tagged_value;

    Entry* entries() const noexcept { return reinterpret_cast<Entry*>(buffer_.get()); }
    char* tagged_value(const Entry& entry) const noexcept {
        return buffer_.get() + capacity_ - entry.offset;
    }
    std::size_t free_bytes() const noexcept {
        return capacity_ - sizeof(Entry) * count_ - value_bytes_;
    }
    bool grow();
    void grow_to(std::size_t capacity);

    std::size_t most_bytes_;
    /// Entries fill it from the front, and their values from the back.
    storage::LargeBuffer buffer_;
    std::size_t capacity_ = 0;
    std::size_t count_ = 0;
    std::size_t value_bytes_ = 0;
};

}  // namespace pleat::engine
