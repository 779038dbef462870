// Sorts a bulk load's records by line, key and arrival, in bounded memory.
#pragma once

#include <optional>

#include "engine/line/write/helper_task.hpp"
#include "engine/line/write/lanes.hpp"
#include "engine/line/write/runs.hpp"

namespace pleat::engine {

/// While each line's keys arrive in order, the records go on to the sink early, through Lanes.
/// After that they fill one of two buffers, while a helper thread sorts the other and writes it as
/// a run. The sink and `make_scratch` are only ever called on the caller's thread.
class Sorter {
public:
    using Sink = ItemSink;
    using MakeScratch = std::function<std::unique_ptr<storage::File>()>;

    Sorter(std::size_t memory_bytes, Sink sink, MakeScratch make_scratch);

    /// Copies the item before it calls the sink.
    void add(std::uint32_t line, const Item& item) {
        if (lanes_) {
            if (!held_back_ && lanes_->add(line, item)) return;
            leave_lanes();
        }
        while (!filling_.add(line, item)) spill();
    }
    /// From here on, nothing goes to the sink before finish().
    void hold_back() noexcept { held_back_ = true; }
    void finish();

private:
    void leave_lanes();
    void spill();
    Runs& runs();

    std::size_t memory_bytes_;
    Sink sink_;
    MakeScratch make_scratch_;
    bool held_back_ = false;

    std::optional<Lanes> lanes_;
    SortBuffer filling_;
    SortBuffer spilling_;
    std::optional<Runs> runs_;
    /// Last, so that it ends before what it works on.
    HelperTask helper_;
};

}  // namespace pleat::engine
