// Sorted runs of records in a scratch file, and their merge.
#pragma once

#include <memory>
#include <vector>

#include "engine/line/write/sort_buffer.hpp"
#include "storage/file.hpp"

namespace pleat::engine {

class Runs {
public:
    explicit Runs(std::unique_ptr<storage::File> scratch);

    /// Adds to the open run. Records must come by line and key.
    void add(std::uint32_t line, const Item& item);
    void end_run();

    struct MergeLimits {
        /// For reading all the runs.
        std::size_t read_bytes;
        /// For each of two batches: one is merged while the sink takes the other.
        std::size_t batch_bytes;
        bool use_thread;
    };
    /// Gives `sink`, on this thread, the records of all runs and then of `last`, which must be
    /// sorted. Of equal keys, those of an earlier run come first.
    void merge(const SortBuffer& last, const MergeLimits& limits, const ItemSink& sink);

private:
    void write_piece();

    std::unique_ptr<storage::File> scratch_;
    std::vector<char> piece_;
    std::size_t piece_bytes_ = 0;
    std::uint64_t written_ = 0;
    std::vector<std::uint64_t> run_ends_;
};

}  // namespace pleat::engine
