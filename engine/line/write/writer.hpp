// The writing side of a transaction: it turns keys and values into records, keeps memory bounded,
// and remembers a failure, after which the transaction's pages may be half changed.
#pragma once

#include <memory>
#include <vector>

#include "engine/line/write/budget.hpp"
#include "engine/line/write/line_editor.hpp"

namespace pleat::engine {

using detail::AnyKey;

/// What a bulk load and its transaction know of each other; either may outlive the other.
struct LoadStatus {
    bool unfinished = false;  ///< The load has records that a commit would miss.
    bool has_ended = false;   ///< The transaction is gone.
};

using RecordBuffer = std::array<char, max_inline_bytes>;

class Writer {
public:
    Writer(std::shared_ptr<storage::WriteLock> lock, storage::Placement placement);
    Writer(const Writer&) = delete;
    Writer& operator=(const Writer&) = delete;
    ~Writer();

    void insert(LineState& line, const AnyKey& key, std::string_view value) {
        if (line.has_byte_keys() || !tail_.append(line, key.code, value))
            add(line, key, value, false);
    }
    void put(LineState& line, const AnyKey& key, std::string_view value) {
        add(line, key, value, true);
    }
    std::uint64_t erase(LineState& line, Window window);
    /// Erases the records of `key` that `decide` condemns, or all of them if it is empty.
    std::uint64_t erase(LineState& line, const AnyKey& key,
                        const std::function<Verdict(std::string_view value)>& decide = {});
    /// Erases the records of `key` that are marked, by their order. The key must not be a view.
    std::uint64_t erase_marked(LineState& line, const AnyKey& key, const std::vector<bool>& marks);
    /// Inserts sorted items.
    void merge(LineState& line, Items items);

    /// Throws too_large.
    static void check_sizes(const AnyKey& key, std::string_view value) {
        if (key.bytes.size() > limits::key_bytes) fail_size("key", key.bytes.size(), "64 KiB");
        if (value.size() > limits::value_bytes) fail_size("value", value.size(), "1 GiB");
    }
    /// The record as its page holds it, in `buffer`. Writes out a large value.
    Item encode(const LineState& line, const AnyKey& key, std::string_view value,
                RecordBuffer& buffer);

    /// Runs `work`; if that throws, the transaction can only be rolled back.
    template <class Work>
    auto guarded(Work work) {
        check_usable();
        try {
            return work();
        } catch (const std::bad_alloc&) {
            fail_transaction();
            detail::fail_no_memory();
        } catch (...) {
            fail_transaction();
            throw;
        }
    }
    void check_usable() const {
        if (failed_)
            detail::fail(ErrorCode::stale,
                         "this transaction has failed, and can only be rolled back");
    }
    /// Throws if a bulk load is under way.
    void check_no_load() const;
    std::shared_ptr<LoadStatus> begin_load();

    /// Moves the tiny groups that were changed back into their packed form.
    void pack_groups();
    /// Counts the memory of open lines against the budget.
    void charge_lines(std::size_t bytes) noexcept;
    /// If the group's packed page lies in a page buffer, it gets a copy before that is written out.
    void note_borrower(const LineState& group);
    /// For when the groups noted so far will not be read again.
    void forget_borrowers() noexcept { borrowers_.clear(); }

    PageWriter& pages() noexcept { return pages_; }
    Onlookers& onlookers() noexcept { return onlookers_; }
    Budget& budget() noexcept { return budget_; }
    /// Called when the transaction fails, so that its half-changed lines are not read.
    std::function<void()> on_failure;

private:
    void add(LineState& line, const AnyKey& key, std::string_view value, bool replace);
    LineEditor begin_change(LineState& line);
    std::uint64_t erase_key(LineEditor& editor, const LineState& line, const AnyKey& key,
                            const std::function<Verdict(std::string_view)>& decide);
    void bound_memory(std::size_t most_bytes = SIZE_MAX);
    void flush();
    void fail_transaction() noexcept;
    [[noreturn]] static void fail_size(const char* what, std::size_t bytes, const char* limit);

    std::shared_ptr<storage::WriteLock> lock_;
    PageWriter pages_;
    Budget budget_;
    bool failed_ = false;
    Tail tail_;
    Onlookers onlookers_;
    std::vector<detail::Line> borrowers_;
    std::vector<detail::Line> unpacked_groups_;
    std::vector<std::shared_ptr<LoadStatus>> loads_;
    RecordBuffer record_;
};

}  // namespace pleat::engine
