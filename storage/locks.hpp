// The write lock and the table of readers, as kernel locks on bytes far past the file's end. They
// need no second file and no write access, and die with their process.
#pragma once

#include <chrono>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "storage/file.hpp"
#include "storage/page.hpp"

namespace pleat::storage {

/// Uses descriptions of its own: a mapping would keep the file's, and its locks, alive in a forked
/// child. Readers and the writer have one each, because a description cannot see its own locks.
class Locks {
public:
    using Deadline = std::optional<std::chrono::steady_clock::time_point>;

    explicit Locks(const File& file);

    /// Keeps the pages of a commit from being reused. Counted: each pin needs one unpin.
    /// Returns false if another program has locked the whole file.
    bool pin(TxnId txn);
    void unpin(TxnId txn) noexcept;
    bool is_committing();
    /// Whether any handle, this one too, holds the write lock.
    bool has_writer();

    // For one thread at a time.
    bool lock_writer(Deadline deadline);
    void unlock_writer() noexcept;
    void begin_commit();
    void end_commit() noexcept;
    /// The commits before `txn` that a reader in any process has pinned, sorted.
    std::vector<TxnId> pinned_before(TxnId txn);

    void before_fork() { mutex_.lock(); }
    /// The child swaps its copies for descriptions of its own, and so neither holds nor drops the
    /// parent's locks.
    void after_fork(bool in_child) noexcept;

private:
    File& readers();
    bool is_locked(std::uint64_t byte);

    const File& file_;
    std::mutex mutex_;
    std::unique_ptr<File> readers_;
    std::unique_ptr<File> writer_;
    std::map<TxnId, std::size_t> pins_;
};

}  // namespace pleat::storage
