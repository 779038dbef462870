// A record in a run is its key, its line and its tagged value.
#include "engine/line/write/runs.hpp"

#include <algorithm>
#include <utility>

#include "engine/line/write/helper_task.hpp"

namespace pleat::engine {
namespace {

constexpr std::size_t run_line_at = 8;
constexpr std::size_t run_tag_at = 12;
constexpr std::size_t longest_in_run = run_tag_at + longest_tagged_value;
/// Large enough that the calls cost little, and small enough to stay in a core's cache.
constexpr std::size_t run_piece_bytes = std::size_t{256} << 10;

/// Walks a run in the file, or the one that is still in memory.
class RunReader {
public:
    RunReader(const storage::File& file, std::uint64_t begin, std::uint64_t end, std::size_t bytes)
        : file_(&file), next_(begin), end_(end), buffer_(bytes) {}
    explicit RunReader(const SortBuffer& records) : records_(&records), end_(records.size()) {}

    /// Moves to the next record, and returns whether there is one.
    bool next() {
        if (records_ != nullptr) {
            if (next_ == end_) return false;
            line = records_->line(next_);
            item = records_->item(next_++);
            return true;
        }
        if (filled_ - at_ < longest_in_run && next_ < end_) refill();
        if (at_ == filled_) return false;
        line = load<std::uint32_t>(&buffer_[at_ + run_line_at]);
        item = tagged_item(load<std::uint64_t>(&buffer_[at_]), &buffer_[at_ + run_tag_at]);
        at_ += run_tag_at + tag_bytes + item.size;
        return true;
    }

    std::uint32_t line = 0;
    Item item{};

private:
    void refill() {
        std::memmove(buffer_.data(), buffer_.data() + at_, filled_ - at_);
        filled_ -= std::exchange(at_, 0);
        const std::size_t more = std::min<std::uint64_t>(buffer_.size() - filled_, end_ - next_);
        file_->read(next_, std::span(buffer_).subspan(filled_, more));
        next_ += more;
        filled_ += more;
    }

    const storage::File* file_ = nullptr;
    const SortBuffer* records_ = nullptr;
    std::uint64_t next_ = 0;
    std::uint64_t end_;
    std::vector<char> buffer_;
    std::size_t at_ = 0;
    std::size_t filled_ = 0;
};

/// A tournament between the runs, in which each node keeps the loser of its match. A new record
/// then plays one match on each level, with no branch to mispredict.
class Tournament {
public:
    explicit Tournament(std::vector<RunReader> readers)
        : readers_(std::move(readers)), losers_(readers_.size()) {
        winner_ = play(1);
    }

    /// Copies the next records into `batch` until it is full.
    void fill(SortBuffer& batch) {
        batch.clear();
        while (winner_ != finished) {
            const auto run = static_cast<std::uint32_t>(winner_);
            if (!batch.add(readers_[run].line, readers_[run].item)) return;
            Rank rank = next_rank(run);
            for (std::size_t node = (run + readers_.size()) / 2; node > 0; node /= 2) {
                const Rank other = losers_[node];
                losers_[node] = std::max(rank, other);
                rank = std::min(rank, other);
            }
            winner_ = rank;
        }
    }

private:
    /// Line, key and run.
    using Rank = __uint128_t;
    static constexpr Rank finished = ~Rank{0};

    Rank next_rank(std::size_t run) {
        RunReader& reader = readers_[run];
        return reader.next() ? Rank{reader.line} << 96 | Rank{reader.item.key} << 32 | run
                             : finished;
    }
    Rank play(std::size_t node) {
        if (node >= readers_.size()) return next_rank(node - readers_.size());
        const Rank left = play(2 * node);
        const Rank right = play(2 * node + 1);
        losers_[node] = std::max(left, right);
        return std::min(left, right);
    }

    std::vector<RunReader> readers_;
    std::vector<Rank> losers_;
    Rank winner_ = finished;
};

}  // namespace

Runs::Runs(std::unique_ptr<storage::File> scratch)
    : scratch_(std::move(scratch)), piece_(run_piece_bytes) {}

void Runs::add(std::uint32_t line, const Item& item) {
    if (piece_.size() - piece_bytes_ < longest_in_run) write_piece();
    char* const record = &piece_[piece_bytes_];
    store(record, item.key);
    store(record + run_line_at, line);
    store_tagged(record + run_tag_at, item);
    piece_bytes_ += run_tag_at + tag_bytes + item.size;
}

void Runs::write_piece() {
    scratch_->write(written_, std::string_view(piece_.data(), piece_bytes_));
    written_ += std::exchange(piece_bytes_, 0);
}

void Runs::end_run() {
    write_piece();
    run_ends_.push_back(written_);
}

void Runs::merge(const SortBuffer& last, const MergeLimits& limits, const ItemSink& sink) {
    const std::size_t buffer_bytes =
        std::clamp(limits.read_bytes / run_ends_.size(), 4 * longest_in_run, run_piece_bytes);
    std::vector<RunReader> readers;
    readers.reserve(run_ends_.size() + 1);
    std::uint64_t begin = 0;
    for (const std::uint64_t end : run_ends_) {
        readers.emplace_back(*scratch_, std::exchange(begin, end), end, buffer_bytes);
    }
    readers.emplace_back(last);

    Tournament tournament(std::move(readers));
    SortBuffer ready(limits.batch_bytes);
    SortBuffer coming(limits.batch_bytes);
    ready.grow_fully();
    coming.grow_fully();
    HelperTask helper(limits.use_thread);
    for (tournament.fill(ready); ready.size() > 0; std::swap(ready, coming)) {
        helper.start([&] { tournament.fill(coming); });
        ready.deliver(limits.batch_bytes, sink);
        helper.wait();
    }
}

}  // namespace pleat::engine
