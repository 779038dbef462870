// A piece is parsed on the guess that it starts with a row. If the one before turns out to end
// inside a quoted cell, the two are joined and parsed again.
#include "engine/ingest/input/batch_reader.hpp"

#include <sched.h>

namespace pleat::ingest {
namespace {

/// Enough parsed rows to keep the parsers busy while the caller stops to write some megabytes.
constexpr std::size_t most_ready_bytes = std::size_t{16} << 20;
/// A buffer that has held a long row is not kept for another piece.
constexpr std::size_t most_spare_bytes = 4 * ChunkReader::chunk_bytes;

}  // namespace

unsigned usual_threads() {
    constexpr int most_threads = 16;
    cpu_set_t cores;
    if (::sched_getaffinity(0, sizeof cores, &cores) != 0) return most_threads;
    return static_cast<unsigned>(std::min(CPU_COUNT(&cores), most_threads));
}

BatchReader::BatchReader(Source& source, ChunkReader& chunks, RowPlan plan, Pass pass,
                         unsigned threads)
    : source_(source),
      chunks_(chunks),
      plan_(std::move(plan)),
      pass_(std::move(pass)),
      threads_(threads),
      parser_(plan_, pass_) {}

BatchReader::~BatchReader() {
    {
        const std::lock_guard lock(mutex_);
        ended_ = true;
        if (reading_) source_.interrupt();
    }
    has_room_.notify_all();
    helpers_.clear();
}

void BatchReader::start_helpers() {
    const auto help = [this](BatchParser& parser) {
        std::unique_lock lock(mutex_);
        while (!ended_) {
            if (can_read()) {
                read_and_parse(lock, parser);
            } else {
                has_room_.wait(lock);
            }
        }
    };
    try {
        for (; threads_ > 1; --threads_) {
            helpers_.emplace_back(
                [help, parser = std::make_unique<BatchParser>(plan_, pass_)] { help(*parser); });
        }
    } catch (const std::system_error&) {
        threads_ = 1;  // The system allows no more, and those that run can do the job.
    }
}

bool BatchReader::can_read() const {
    return !reading_ && !ended_ && ready_bytes_ < most_ready_bytes;
}

void BatchReader::read_and_parse(std::unique_lock<std::mutex>& lock, BatchParser& parser) {
    if (spare_.empty()) spare_.push_back(std::make_unique<Slot>());
    Slot& slot = *queue_.emplace_back(std::move(spare_.back()));
    spare_.pop_back();
    Batch& batch = slot.batch;
    const auto unlocked = [&](auto work) {
        lock.unlock();
        try {
            if (!batch.error) work();
        } catch (...) {
            batch.error = std::current_exception();
        }
        lock.lock();
    };
    slot.ready = false;
    reading_ = true;
    unlocked([&] {
        chunks_.read(batch.lines);
        batch.is_last = chunks_.ended();
    });
    reading_ = false;
    ended_ = ended_ || batch.is_last || batch.error;
    has_room_.notify_one();
    has_batch_.notify_one();  // The caller may want a piece to parse.
    unlocked([&] { parser.parse(batch); });
    slot.ready = true;
    slot.bytes = batch.bytes();
    ready_bytes_ += slot.bytes;
    has_batch_.notify_one();
}

const Batch* BatchReader::next_lines() {
    if (current_) start_helpers();  // A file of one piece needs none.
    std::unique_lock lock(mutex_);
    if (current_ && current_->batch.lines.capacity() <= most_spare_bytes) {
        spare_.push_back(std::move(current_));
    }
    current_.reset();
    while (queue_.empty() || !queue_.front()->ready) {
        if (queue_.empty() && ended_) return nullptr;
        if (can_read()) {
            read_and_parse(lock, parser_);
        } else {
            has_batch_.wait(lock);
        }
    }
    current_ = std::move(queue_.front());
    queue_.pop_front();
    ready_bytes_ -= current_->bytes;
    // Waking a thread is dear, so it waits until there is room for several pieces.
    if (ready_bytes_ <= most_ready_bytes * 3 / 4) has_room_.notify_one();
    if (current_->batch.error) std::rethrow_exception(current_->batch.error);
    return &current_->batch;
}

const Batch* BatchReader::next() {
    if (next_lines() == nullptr) return nullptr;
    if (!unfinished_.text().empty()) finish_row();
    const Batch& batch = current_->batch;
    if (const std::string_view text = batch.lines.text(); batch.unfinished_bytes > 0) {
        unfinished_.append(text.substr(text.size() - batch.unfinished_bytes));
    }
    return &batch;
}

/// Makes the current batch start with the unfinished row. A long row takes several pieces before it
/// is parsed again, so that the work stays in proportion to its length.
void BatchReader::finish_row() {
    const std::size_t goal = unfinished_.text().size() / 4 * 5;
    do {
        unfinished_.append(current_->batch.lines.text());
    } while (unfinished_.text().size() < goal && !current_->batch.is_last &&
             next_lines() != nullptr);
    current_->batch.lines = std::exchange(unfinished_, {});
    parser_.parse(current_->batch);
}

}  // namespace pleat::ingest
