#include "storage/write_lock.hpp"

#include "storage/linger.hpp"
#include "storage/registry.hpp"
#include "storage/upgrade.hpp"
#include "storage/vouching.hpp"

namespace pleat::storage {
namespace {

/// Tells readers that a record which looks torn, or has no copy, is being written (I4).
class Committing {
public:
    explicit Committing(Locks& locks) : locks_(locks) { locks_.begin_commit(); }
    Committing(const Committing&) = delete;
    Committing& operator=(const Committing&) = delete;
    ~Committing() { locks_.end_commit(); }

private:
    Locks& locks_;
};

PageId other_commit_page(PageId page) {
    return commit_pages[page == commit_pages[0] ? 1 : 0];
}

}  // namespace

WriteLock::WriteLock(Pager& pager) : pager_(pager), incarnation_(pager.incarnation()) {
    const std::string& name = pager.name();
    if (!pager.file().writable()) {
        throw Error(ErrorCode::read_only,
                    name + (pager.options().read_only
                                ? ": the store was opened read-only"
                                : ": the store is read-only: no permission to write the file"));
    }
    const auto& timeout = pager.options().write_timeout;
    if (!timeout && Registry::instance().this_thread_writes(pager)) {
        throw Error(ErrorCode::busy, name + ": this thread already has a transaction open");
    }
    Locks::Deadline deadline;
    if (timeout) {
        constexpr std::chrono::milliseconds century = std::chrono::years(100);
        deadline = std::chrono::steady_clock::now() + std::min(*timeout, century);
    }
    const auto timed_out = [&] {
        return Error(ErrorCode::busy, name + ": timed out waiting for another writer");
    };
    {
        std::unique_lock lock(pager.mutex_);
        const auto is_free = [&] { return !pager.writing_; };
        if (!deadline) {
            pager.writer_left_.wait(lock, is_free);
        } else if (!pager.writer_left_.wait_until(lock, *deadline, is_free)) {
            throw timed_out();
        }
        pager.writing_ = true;
        pager.linger_->drop();
    }
    try {
        if (pager.sync_failed_) {
            throw Error(ErrorCode::io,
                        name + ": an earlier sync failed; open the store again to write");
        }
        if (!pager.locks_.lock_writer(deadline)) throw timed_out();
    } catch (...) {
        leave();
        throw;
    }
    pager.file().forget_size_limit();
    pager.writer_thread_ = this_thread_number();
}

WriteLock::~WriteLock() {
    if (!is_held()) return;
    pager_.writer_thread_ = no_thread;
    pager_.locks_.unlock_writer();
    leave();
}

void WriteLock::leave() noexcept {
    const std::lock_guard lock(pager_.mutex_);
    pager_.writing_ = false;
    pager_.writer_left_.notify_all();
}

Version WriteLock::settle() {
    std::unique_lock lock(pager_.mutex_);
    CommitSectors sectors;
    newest_ = pager_.find_newest(sectors);
    Version version = pager_.admit(newest_);
    lock.unlock();
    if (!newest_.settled) mend(sectors);
    version.record = newest_.record();
    return version;
}

void WriteLock::mend(const CommitSectors& sectors) {
    for (const RecordPlace slot : pending_slots) {
        if (!is_damaged_record(sectors.at(slot), slot)) continue;
        const std::lock_guard lock(pager_.mutex_);
        pager_.warn(damaged_slot(pager_.name(), slot.page, newest_.record().txn));
    }
    CommitRecord record = newest_.record();
    record.vouched = {};
    // A page that alone holds the durable record is written last (I2).
    const auto kept = sectors.record({commit_pages[0]});
    const PageId first = commit_pages[kept && same_state(*kept, newest_.durable) ? 1 : 0];
    // Each write has a number of its own. If this writer is killed before a repair is on the disk,
    // the pages still differ, and the next writer begins again.
    for (const PageId page : {first, other_commit_page(first)}) {
        force_sync();
        ++record.repairs;
        write_commit_record(pager_.file(), {page}, record);
        for (const RecordPlace slot : pending_slots) {
            if (slot.page == page && is_damaged_record(sectors.at(slot), slot))
                clear_commit_record(pager_.file(), slot);
        }
    }
    ++record.repairs;
    restate(record);
}

void WriteLock::restate(CommitRecord record) {
    force_sync();
    record.vouched = {};
    write_commit_record(pager_.file(), {primary_page(record.txn)}, record);
    force_sync();
    write_commit_record(pager_.file(), {copy_page(record.txn)}, record);
    newest_ = {record};
}

void WriteLock::make_durable() {
    settle();
    if (!is_pending()) return force_sync();
    restate(newest_.record());
}

std::vector<TxnId> WriteLock::commits_in_use() const {
    std::vector<TxnId> commits = pager_.locks_.pinned_before(newest_.record().txn);
    const auto place = std::ranges::lower_bound(commits, durable_txn());
    if (is_pending() && (place == commits.end() || *place != durable_txn())) {
        commits.insert(place, durable_txn());
    }
    return commits;
}

void WriteLock::sync() {
    if (pager_.options().sync != Sync::none) force_sync();
}

void WriteLock::force_sync() {
    try {
        pager_.file().sync();
    } catch (...) {
        // I7: the kernel may have dropped the pages, and would let a second try succeed.
        pager_.sync_failed_ = true;
        if (is_pending()) write_again(newest_.record(), pager_.file());
        throw;
    }
}

void WriteLock::upgrade_if_old() {
    if (!is_old_format()) return;
    if (is_pending()) restate(newest_.record());
    upgrade(*this, newest_.durable);
}

void WriteLock::publish(const CommitRecord& record) {
    upgrade_if_old();
    const Committing committing(pager_.locks_);
    try {
        write_commit_record(pager_.file(), {primary_page(record.txn)}, record);
        sync();
    } catch (...) {
        withdraw({primary_page(record.txn)});
        throw;
    }
    try {
        write_commit_record(pager_.file(), {copy_page(record.txn)}, record);
    } catch (const std::exception& error) {
        // The commit is durable, and counts without its copy.
        const std::lock_guard lock(pager_.mutex_);
        pager_.warn(error.what());
    }
}

void WriteLock::publish_pending(const CommitRecord& record) {
    upgrade_if_old();
    const RecordPlace place = pending_place(durable_txn(), record.txn);
    try {
        write_commit_record(pager_.file(), place, record);
    } catch (...) {
        withdraw(place);
        throw;
    }
}

void WriteLock::withdraw(RecordPlace place) noexcept {
    try {
        if (place.index == 0) {
            write_commit_record(pager_.file(), place, newest_.durable);
        } else {
            clear_commit_record(pager_.file(), place);
        }
        force_sync();
    } catch (const std::exception& error) {
        pager_.sync_failed_ = true;
        pager_.log()(LogLevel::error, "could not withdraw a failed commit: {}", error.what());
    }
}

bool WriteLock::wait_for_readers(std::chrono::milliseconds patience) {
    const TxnId newest = settle().record.txn;
    const auto deadline = std::chrono::steady_clock::now() + patience;
    while (!pager_.locks_.pinned_before(newest).empty()) {
        if (std::chrono::steady_clock::now() >= deadline) return false;
        std::this_thread::sleep_for(std::chrono::milliseconds(2));
    }
    return true;
}

void WriteLock::trim_file() {
    const std::uint64_t size = offset_of(PageId{settle().record.page_count});
    if (pager_.file().size() <= size) return;
    if (is_pending()) make_durable();
    sync();  // The copy too, so that no record on the disk speaks of a longer file.
    pager_.file().truncate(size);
    sync();
}

void sync_store(Pager& pager) {
    WriteLock(pager).make_durable();
}

}  // namespace pleat::storage
