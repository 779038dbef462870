// Lanes are chains of blocks from one pool.
#include "engine/line/write/lanes.hpp"

#include <algorithm>
#include <bit>

namespace pleat::engine {
namespace {

/// The longest record wastes at most a quarter of it.
constexpr std::size_t block_bytes = 8192;
/// The longest lane has about twice its share of the blocks, and so fills 16 pages or more. The
/// last page of a delivery is half empty on average, which then wastes 3% at most.
constexpr std::size_t blocks_per_lane = 4;
/// A small load should not pay for zeroing a huge page.
constexpr std::size_t first_slab_blocks = 8;
constexpr std::size_t slab_blocks = storage::huge_page_bytes / block_bytes;

}  // namespace

Lanes::Lanes(std::size_t memory_bytes, std::size_t batch_bytes, const ItemSink& sink)
    : sink_(sink),
      batch_bytes_(batch_bytes),
      most_blocks_(memory_bytes / block_bytes),
      most_lanes_(std::clamp<std::size_t>(most_blocks_ / blocks_per_lane, 1, UINT16_MAX)) {
    index_lanes(0);
}

/// Enters the lanes from `first` on in the table, which is made anew if that is 0 or it is crowded.
void Lanes::index_lanes(std::size_t first) {
    constexpr std::size_t slots_per_lane = 4;  // So that a search seldom takes a second step.
    const std::size_t slots = std::bit_ceil(slots_per_lane * (lanes_.size() + 1));
    if (first == 0 || slots > slots_.size()) {
        slots_.assign(slots, 0);
        slot_shift_ = 64 - std::countr_zero(slots);
        first = 0;
    }
    for (std::size_t i = first; i < lanes_.size(); ++i) {
        std::size_t slot = first_slot(lanes_[i].line);
        while (slots_[slot] != 0) slot = (slot + 1) & (slots_.size() - 1);
        slots_[slot] = static_cast<std::uint16_t>(i + 1);
    }
}

Lanes::Lane* Lanes::open_lane(std::uint32_t line) {
    if (lanes_.size() >= most_lanes_ + 1) return nullptr;
    lanes_.push_back({.line = line});
    index_lanes(lanes_.size() - 1);
    return &lanes_.back();
}

void Lanes::add_block(Lane& lane) {
    if (free_blocks_.empty()) {
        const std::size_t blocks =
            std::clamp<std::size_t>(most_blocks_ - std::min(carved_blocks_, most_blocks_), 1,
                                    slabs_.empty() ? first_slab_blocks : slab_blocks);
        char* const slab = slabs_.emplace_back(storage::large_buffer(blocks * block_bytes)).get();
        for (std::size_t i = blocks; i-- > 0;) free_blocks_.push_back(slab + i * block_bytes);
        carved_blocks_ += blocks;
    }
    if (!lane.blocks.empty()) lane.blocks.back() = {lane.blocks.back().data(), lane.at};
    lane.at = lane.blocks.emplace_back(free_blocks_.back(), 0).data();
    lane.end = lane.at + block_bytes;
    free_blocks_.pop_back();
}

void Lanes::make_room(Lane& lane) {
    if (lanes_.size() > most_lanes_ && lines_ascend_) {
        // The last line may go on, and keeps its lane.
        Lane last = std::move(lane);
        lanes_.pop_back();
        drain(sink_);
        lanes_.push_back(std::move(last));
        index_lanes(0);
    } else if (lane.blocks.size() * block_bytes + key_bytes * lane.records > batch_bytes_) {
        deliver(lane, sink_);
    } else if (free_blocks_.empty() && carved_blocks_ >= most_blocks_) {
        deliver(*std::ranges::max_element(lanes_, {}, [](auto& any) { return any.blocks.size(); }),
                sink_);
    }
}

void Lanes::deliver(Lane& lane, const ItemSink& sink) {
    if (lane.records == 0) return;
    lane.blocks.back() = {lane.blocks.back().data(), lane.at};
    items_.clear();
    items_.reserve(lane.records);
    for (const std::span<char>& block : lane.blocks) {
        // Each record's place follows from the one before, so each miss of the cache would stall.
        const char* ahead = (&block == &lane.blocks.back() ? block : (&block)[1]).data();
        for (std::size_t at = 0; at < block.size();) {
            __builtin_prefetch(ahead + at);
            const Item& item = items_.emplace_back(
                tagged_item(load<std::uint64_t>(&block[at]), &block[at + key_bytes]));
            at += key_bytes + tag_bytes + item.size;
        }
    }
    sink(lane.line, items_);
    for (const std::span<char> block : lane.blocks) free_blocks_.push_back(block.data());
    lane.blocks.clear();
    lane.at = lane.end = nullptr;
    lane.records = 0;
}

std::size_t Lanes::bytes() const noexcept {
    std::size_t bytes = 0;
    for (const Lane& lane : lanes_) {
        if (lane.blocks.empty()) continue;
        bytes += lane.blocks.size() * block_bytes - static_cast<std::size_t>(lane.end - lane.at);
    }
    return bytes;
}

void Lanes::drain(const ItemSink& sink) {
    std::ranges::sort(lanes_, {}, &Lane::line);
    for (Lane& lane : lanes_) deliver(lane, sink);
    lanes_.clear();
    index_lanes(0);
}

}  // namespace pleat::engine
