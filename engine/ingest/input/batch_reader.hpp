// Reads and parses a file on several threads, and hands its batches out in order.
#pragma once

#include <condition_variable>
#include <deque>
#include <memory>
#include <mutex>
#include <thread>

#include "engine/ingest/input/batch.hpp"

namespace pleat::ingest {

/// The batches are the same for any number of threads. The caller is one of those: while the batch
/// that it wants is not ready, it parses a later one.
class BatchReader {
public:
    /// `source` is what `chunks` reads, so that a wait for a pipe can be called off.
    BatchReader(Source& source, ChunkReader& chunks, RowPlan plan, Pass pass, unsigned threads);
    BatchReader(const BatchReader&) = delete;
    BatchReader& operator=(const BatchReader&) = delete;
    ~BatchReader();

    /// Valid until the next call; null after the last. Throws what reading the batch threw.
    const Batch* next();
    /// The same, but with only the batch's lines, and whatever rows they hold.
    const Batch* next_lines();

private:
    struct Slot {
        Batch batch;
        bool ready = false;
        /// Its part of ready_bytes_.
        std::size_t bytes = 0;
    };

    void start_helpers();
    bool can_read() const;
    void read_and_parse(std::unique_lock<std::mutex>& lock, BatchParser& parser);
    void finish_row();

    Source& source_;
    ChunkReader& chunks_;
    const RowPlan plan_;
    const Pass pass_;
    unsigned threads_;
    BatchParser parser_;
    std::unique_ptr<Slot> current_;
    /// The end of the last batch, if it stopped inside a quoted cell.
    Lines unfinished_;

    std::mutex mutex_;
    std::condition_variable has_room_;
    std::condition_variable has_batch_;
    std::deque<std::unique_ptr<Slot>> queue_;
    std::vector<std::unique_ptr<Slot>> spare_;
    std::size_t ready_bytes_ = 0;
    bool reading_ = false;
    bool ended_ = false;
    std::vector<std::jthread> helpers_;
};

/// The cores that this program may use, but no more than one loader can keep busy.
unsigned usual_threads();

}  // namespace pleat::ingest
