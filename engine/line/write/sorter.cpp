// How the memory is shared out: half for the lanes, or else half for each buffer.
#include "engine/line/write/sorter.hpp"

#include <algorithm>

namespace pleat::engine {
namespace {

constexpr std::size_t least_sorter_bytes = std::size_t{64} << 10;
/// Offsets in a buffer have 32 bits.
constexpr std::size_t most_sorter_bytes = std::size_t{1} << 30;
/// Enough for the planner to make its largest zones.
constexpr std::size_t most_batch_bytes = std::size_t{6} << 20;
/// With less, a task is too short to repay starting a thread.
constexpr std::size_t least_bytes_for_helper = std::size_t{8} << 20;

std::size_t batch_bytes_in(std::size_t share) {
    return std::min(share, most_batch_bytes);
}

}  // namespace

Sorter::Sorter(std::size_t memory_bytes, Sink sink, MakeScratch make_scratch)
    : memory_bytes_(std::clamp(memory_bytes, least_sorter_bytes, most_sorter_bytes)),
      sink_(std::move(sink)),
      make_scratch_(std::move(make_scratch)),
      lanes_(std::in_place, memory_bytes_ / 2, batch_bytes_in(memory_bytes_ / 2), sink_),
      filling_(memory_bytes_ / 2),
      spilling_(memory_bytes_ / 2),
      helper_(memory_bytes_ >= least_bytes_for_helper) {}

Runs& Sorter::runs() {
    return runs_ ? *runs_ : runs_.emplace(make_scratch_());
}

// What waits in the lanes came first, so it goes first into the buffer. If there is much of it, it
// makes a run as it is.
void Sorter::leave_lanes() {
    constexpr std::size_t share_that_fits = 4;  // A record takes at most 1.8 times as much there.
    const bool is_run = lanes_->bytes() > memory_bytes_ / share_that_fits;
    lanes_->drain([&](std::uint32_t line, Items items) {
        for (const Item& item : items) {
            if (is_run) {
                runs().add(line, item);
            } else {
                while (!filling_.add(line, item)) spill();
            }
        }
    });
    if (is_run) runs().end_run();
    lanes_.reset();
}

void Sorter::spill() {
    helper_.wait();
    std::swap(filling_, spilling_);
    helper_.start([this, &runs = runs()] {
        spilling_.sort();
        for (std::size_t at = 0; at < spilling_.size(); ++at) {
            runs.add(spilling_.line(at), spilling_.item(at));
        }
        runs.end_run();
    });
    filling_.clear();
    filling_.grow_fully();
}

void Sorter::finish() {
    if (lanes_) return lanes_->drain(sink_);
    filling_.sort();
    if (!runs_) return filling_.deliver(batch_bytes_in(memory_bytes_ / 2), sink_);
    helper_.wait();
    spilling_ = SortBuffer(0);
    runs_->merge(filling_,
                 {.read_bytes = memory_bytes_ / 4,
                  .batch_bytes = batch_bytes_in(memory_bytes_ / 4),
                  .use_thread = memory_bytes_ >= least_bytes_for_helper},
                 sink_);
}

}  // namespace pleat::engine
