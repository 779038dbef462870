// The right to write, among all threads and processes. It may span several commits. Every write of
// a commit record goes through it.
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

    /// The newest commit, with both commit pages made to agree (I5). The calls below build on it.
    Version settle();
    bool is_pending() const noexcept { return newest_.pending.has_value(); }
    /// Whether the next commit upgrades the store, which makes the newest commit durable.
    bool is_old_format() const noexcept { return newest_.durable.format < format_version; }
    /// The older commits whose pages must stay, sorted: readers' commits, and the durable one.
    std::vector<TxnId> commits_in_use() const;
    TxnId durable_txn() const noexcept { return newest_.durable.txn; }

    /// Makes the pages written so far durable, unless the handle has Sync::none.
    void sync();
    /// The same in every mode.
    void force_sync();
    /// Makes `record` the newest commit, and durable. If it throws, the commit before stands.
    void publish(const CommitRecord& record);
    /// The same without a sync. The record must vouch for all that is not durable.
    void publish_pending(const CommitRecord& record);
    /// Syncs, then makes the newest commit's record the durable one: on its primary page, and
    /// after another sync on the other. It must differ from the durable record so far.
    void restate(CommitRecord record);
    /// Settles, and makes the newest commit durable.
    void make_durable();

    /// Waits a moment for all readers to reach the newest commit; returns whether they did.
    bool wait_for_readers(std::chrono::milliseconds patience);
    /// Cuts off what lies past the newest commit's last page.
    void trim_file();

private:
    void leave() noexcept;
    void mend(const CommitSectors& sectors);
    void upgrade_if_old();
    void withdraw(RecordPlace place) noexcept;

    Pager& pager_;
    std::uint64_t incarnation_;
    Newest newest_{};
};

/// Makes the newest commit durable, whichever handle made it and in whichever mode.
void sync_store(Pager& pager);

}  // namespace pleat::storage
