// Decides which of the commit records is the store's state. Writes nothing.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "storage/commit_record.hpp"
#include "storage/locks.hpp"

namespace pleat::storage {

/// The records' bytes, copied from the two commit pages.
struct CommitSectors {
    std::array<std::array<RecordBytes, records_per_page>, 2> bytes;

    const RecordBytes& at(RecordPlace place) const noexcept {
        return bytes[place.page == commit_pages[0] ? 0 : 1][place.index];
    }
    std::optional<CommitRecord> record(RecordPlace place) const noexcept {
        return decode_commit_record(at(place).data(), place.page);
    }

    friend bool operator==(const CommitSectors& a, const CommitSectors& b) noexcept {
        return std::memcmp(&a, &b, sizeof a) == 0;
    }
};

inline constexpr std::array<RecordPlace, 4> pending_slots{
    {{commit_pages[0], 1}, {commit_pages[0], 2}, {commit_pages[1], 1}, {commit_pages[1], 2}}};

/// Whether two records are copies of one.
bool same_state(const CommitRecord& a, const CommitRecord& b) noexcept;
/// The warning for a slot that holds neither a record nor zeros.
std::string damaged_slot(const std::string& name, PageId page, TxnId kept);

struct Newest {
    CommitRecord durable;
    std::optional<CommitRecord> pending{};  ///< A later commit, which has not been synced.
    /// Both pages hold the durable record, and nothing was passed over.
    bool settled = true;
    bool committing = false;  ///< Unsettled, because a live writer is in the middle of a commit.
    std::string warning{};    ///< Set if damage, or a commit cut short, was passed over.

    const CommitRecord& record() const noexcept { return pending ? *pending : durable; }
};

/// One for each handle.
class Recovery {
public:
    /// `at_open` are the records as the handle first saw them. Only those can be from before a
    /// power cut: whatever appears later came through the page cache, and so did its pages.
    Recovery(const File& file, Locks& locks, const std::string& name, const CommitSectors& at_open);

    /// Throws damaged if neither durable record is intact.
    Newest newest(const CommitSectors& sectors);

private:
    struct Doubted {
        std::uint64_t checksum;
        std::optional<bool> is_whole;
    };

    Newest durable_commit(const CommitSectors& sectors) const;
    Newest lone_commit(const CommitRecord& record, PageId lost) const;
    void find_pending(const CommitSectors& sectors, Newest& newest);
    bool is_whole(const CommitRecord& pending, const RecordBytes& bytes);
    std::string did_not_arrive(TxnId lost, TxnId kept) const;

    const File& file_;
    Locks& locks_;
    const std::string& name_;
    std::vector<Doubted> doubted_;
};

}  // namespace pleat::storage
