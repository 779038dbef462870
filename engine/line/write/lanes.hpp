// Gathers the records of lines whose keys arrive in order, such as the quotes of many symbols by
// time. Those need no sorting and no scratch file: each line's records wait in a lane of their own
// until there are enough to fill many pages.
#pragma once

#include <vector>

#include "engine/line/write/tagged_value.hpp"
#include "storage/large_buffer.hpp"

namespace pleat::engine {

class Lanes {
public:
    /// A lane goes to the sink when it has `batch_bytes`, or is the longest when memory is full.
    Lanes(std::size_t memory_bytes, std::size_t batch_bytes, const ItemSink& sink);

    /// Copies the item, and may then call the sink. False, with nothing done, if the item is out of
    /// order in its line, or there are too many lines for each to get a long lane.
    bool add(std::uint32_t line, const Item& item) {
        Lane* lane = find(line);
        if (lane == nullptr && (lane = open_lane(line)) == nullptr) [[unlikely]]
            return false;
        if (item.key < lane->last_key) [[unlikely]]
            return false;
        lines_ascend_ &= line >= last_line_;
        last_line_ = line;
        const std::size_t bytes = key_bytes + tag_bytes + item.size;
        const bool needs_block = static_cast<std::size_t>(lane->end - lane->at) < bytes;
        if (needs_block) [[unlikely]]
            add_block(*lane);
        store(lane->at, item.key);
        store_tagged(lane->at + key_bytes, item);
        lane->at += bytes;
        prefetch(lane->at + bytes_ahead);  // The processor cannot follow this many streams.
        lane->last_key = item.key;
        ++lane->records;
        if (needs_block) [[unlikely]]
            make_room(*lane);
        return true;
    }

    /// Of the records that are waiting.
    std::size_t bytes() const noexcept;
    /// Gives all that is waiting to `sink`, by line.
    void drain(const ItemSink& sink);

private:
    static constexpr std::size_t key_bytes = 8;
    static constexpr std::size_t bytes_ahead = 96;

    struct Lane {
        /// The free part of its last block.
        char* at = nullptr;
        char* end = nullptr;
        std::uint64_t last_key = 0;
        std::uint32_t line = 0;
        std::uint32_t records = 0;
        /// The part of each block that is filled; that of the last ends at `at`.
        std::vector<std::span<char>> blocks{};
    };

    std::size_t first_slot(std::uint32_t line) const noexcept {
        constexpr std::uint64_t golden_ratio = 0x9E3779B97F4A7C15;
        return line * golden_ratio >> slot_shift_;
    }
    Lane* find(std::uint32_t line) noexcept {
        for (std::size_t slot = first_slot(line); slots_[slot] != 0;
             slot = (slot + 1) & (slots_.size() - 1)) {
            if (Lane& lane = lanes_[slots_[slot] - 1U]; lane.line == line) return &lane;
        }
        return nullptr;
    }

    Lane* open_lane(std::uint32_t line);
    void index_lanes(std::size_t first);
    void add_block(Lane& lane);
    void make_room(Lane& lane);
    void deliver(Lane& lane, const ItemSink& sink);

    const ItemSink& sink_;
    std::size_t batch_bytes_;
    std::size_t most_blocks_;
    std::size_t most_lanes_;

    std::vector<Lane> lanes_;
    /// A hash table of the lanes' places, from 1.
    std::vector<std::uint16_t> slots_;
    int slot_shift_ = 0;
    std::uint32_t last_line_ = 0;
    /// No line has come back after a later one, so all but the last are probably complete.
    bool lines_ascend_ = true;

    std::vector<storage::LargeBuffer> slabs_;
    std::vector<char*> free_blocks_;
    std::size_t carved_blocks_ = 0;
    std::vector<Item> items_;
};

}  // namespace pleat::engine
