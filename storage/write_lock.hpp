// The right to write, among all threads and processes. It may span several commits.
#pragma once

#include "storage/pager.hpp"

namespace pleat::storage {

class WriteLock {
public:
    /// Waits as long as the options allow. Throws read_only, busy, or io after a failed sync.
    explicit WriteLock(Pager& pager);
    WriteLock(const WriteLock&) = delete;
    WriteLock& operator=(const WriteLock&) = delete;
    ~WriteLock();

    Pager& pager() const noexcept { return pager_; }
    /// False in a forked child.
    bool is_held() const noexcept { return incarnation_ == pager_.incarnation(); }

    /// The newest commit, with both commit pages made to agree on it (I5).
    Version settle();
    /// Makes the pages written so far durable, if the options ask for that.
    void sync();
    /// The same, whatever the options.
    void force_sync();
    /// Makes `record` the newest commit. If it throws, the commit before stands.
    void publish(const CommitRecord& record, const CommitRecord& before);
    /// Waits a moment for all readers to reach the newest commit; returns whether they did.
    bool wait_for_readers(std::chrono::milliseconds patience);
    /// Cuts off what lies past the newest commit's last page.
    void trim_file();

private:
    void leave() noexcept;

    Pager& pager_;
    std::uint64_t incarnation_;
};

/// Makes the newest commit durable, whichever handle made it and in whichever mode.
void sync_store(Pager& pager);

}  // namespace pleat::storage
