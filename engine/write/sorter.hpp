// Sorts a bulk load's records by line, key and arrival, in bounded memory.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "engine/page/slot_page.hpp"
#include "storage/file.hpp"
#include "storage/large_buffer.hpp"

namespace pleat::engine {

class Sorter {
public:
    /// Takes sorted items of one line, a few megabytes at a time.
    using Sink = std::function<void(std::uint32_t line, Items)>;
    using MakeScratch = std::function<std::unique_ptr<storage::File>()>;

    Sorter(std::size_t memory_bytes, Sink sink, MakeScratch make_scratch);

    /// Copies the item. While records arrive in order, they go on to the sink unsorted and early.
    void add(std::uint32_t line, const Item& item) {
        if (free_bytes() < longest_record) [[unlikely]]
            make_room();
        in_order_ = in_order_ && (line != last_line_ ? line > last_line_ : item.key >= last_key_);
        last_line_ = line;
        last_key_ = item.key;
        value_bytes_ += 2U + item.size;
        Entry& entry = *new (buffer_.get() + sizeof(Entry) * count_++)
                           Entry{item.key, line, static_cast<std::uint32_t>(value_bytes_)};
        char* const tagged = tagged_value(entry);
        store(tagged, tag_of(item));
        copy_value(tagged + 2, item.bytes());
    }
    /// From here on, nothing goes to the sink before finish().
    void hold_back() noexcept { in_order_ = false; }
    void finish();

private:
    struct Entry {
        std::uint64_t key;
        std::uint32_t line;
        std::uint32_t offset;  ///< Back from the buffer's end, so it rises with arrival.
    };
    struct Run {
        std::uint64_t begin;
        std::uint64_t end;
    };
    class RunReader;

    static constexpr std::size_t longest_record = sizeof(Entry) + 2 + max_inline_bytes;

    static std::uint16_t tag_of(const Item& item) noexcept {
        return static_cast<std::uint16_t>(item.size | (item.large ? Slots::large_bit : 0));
    }
    static Item tagged_item(std::uint64_t key, const char* tagged) noexcept;

    std::span<Entry> entries() const noexcept {
        return {reinterpret_cast<Entry*>(buffer_.get()), count_};
    }
    char* tagged_value(const Entry& entry) const noexcept {
        return buffer_.get() + capacity_ - entry.offset;
    }
    std::size_t free_bytes() const noexcept {
        return capacity_ - sizeof(Entry) * count_ - value_bytes_;
    }

    void make_room();
    void grow_buffer(std::size_t capacity);
    void empty_buffer();
    void sort_buffer();
    void deliver_buffer();
    void spill_buffer();
    void merge_runs();

    std::size_t memory_bytes_;
    std::size_t batch_bytes_;
    Sink sink_;
    MakeScratch make_scratch_;

    // Entries fill it from the front, and their values from the back.
    storage::LargeBuffer buffer_;
    std::size_t capacity_ = 0;
    std::size_t count_ = 0;
    std::size_t value_bytes_ = 0;
    std::uint64_t last_key_ = 0;
    std::uint32_t last_line_ = 0;
    bool in_order_ = true;
    storage::LargeBuffer batch_;
    std::size_t batch_capacity_ = 0;

    std::unique_ptr<storage::File> scratch_;
    std::vector<Run> runs_;
};

}  // namespace pleat::engine
