#include "storage/recovery.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <tuple>

#include "storage/vouching.hpp"

namespace pleat::storage {
namespace {

/// A commit's record is written again by a recovery and by the upgrade.
auto recency(const CommitRecord& record) noexcept {
    return std::tuple(record.txn, record.format, record.repairs);
}

}  // namespace

bool same_state(const CommitRecord& a, const CommitRecord& b) noexcept {
    return recency(a) == recency(b);
}

std::string damaged_slot(const std::string& name, PageId page, TxnId kept) {
    return fmt::format(
        "{}: a slot for pending commits on page {} is damaged; falling back to commit {}", name,
        number(page), number(kept));
}

Recovery::Recovery(const File& file, Locks& locks, const std::string& name,
                   const CommitSectors& at_open)
    : file_(file), locks_(locks), name_(name) {
    for (const RecordPlace slot : pending_slots) {
        if (at_open.record(slot))
            doubted_.push_back({load<std::uint64_t>(at_open.at(slot).data()), {}});
    }
}

Newest Recovery::newest(const CommitSectors& sectors) {
    Newest found = durable_commit(sectors);
    find_pending(sectors, found);
    return found;
}

Newest Recovery::durable_commit(const CommitSectors& sectors) const {
    const auto first = sectors.record({commit_pages[0]});
    const auto second = sectors.record({commit_pages[1]});
    if (!first && !second) {
        check_file_header(file_, name_);  // A later release may have upgraded the store.
        throw Damage(name_, commit_pages[0], "so is page 2, and they hold the two commit records");
    }
    if (!first || !second)
        return lone_commit(first ? *first : *second, commit_pages[first ? 1 : 0]);
    if (same_state(*first, *second)) return {*first};

    const bool first_is_newer = recency(*first) > recency(*second);
    const CommitRecord& newer = first_is_newer ? *first : *second;
    const CommitRecord& older = first_is_newer ? *second : *first;
    if (locks_.is_committing()) return {.durable = older, .settled = false, .committing = true};
    if (arrived_whole(newer, file_)) return {.durable = newer, .settled = false};
    return {.durable = older, .settled = false, .warning = did_not_arrive(newer.txn, older.txn)};
}

Newest Recovery::lone_commit(const CommitRecord& record, PageId lost) const {
    if (locks_.is_committing()) return {.durable = record, .settled = false, .committing = true};
    // A record on its copy page was durable before it got there.
    if (lost == copy_page(record.txn) && !arrived_whole(record, file_)) {
        throw Damage(name_, lost, "it holds a commit record, and the other commit is not whole");
    }
    return {.durable = record,
            .settled = false,
            .warning = fmt::format("{}: the commit record on page {} is damaged; falling back to "
                                   "the other one, of commit {}",
                                   name_, number(lost), number(record.txn))};
}

void Recovery::find_pending(const CommitSectors& sectors, Newest& newest) {
    const auto txn_in = [&](RecordPlace slot) { return txn_of(sectors.at(slot).data()); };
    std::array slots = pending_slots;
    std::ranges::sort(slots, std::greater(), txn_in);

    std::optional<TxnId> lost;
    std::optional<PageId> damaged;
    for (const RecordPlace slot : slots) {
        if (sectors.at(slot) == RecordBytes{}) continue;
        const auto record = sectors.record(slot);
        if (!record) {
            damaged = slot.page;
        } else if (!newest.pending && record->txn > newest.durable.txn &&
                   record->repairs == newest.durable.repairs) {
            if (is_whole(*record, sectors.at(slot))) {
                newest.pending = record;
            } else if (!lost) {
                lost = record->txn;
            }
        }
    }
    if (!lost && !damaged) return;
    newest.settled = false;
    if (lost) {
        newest.warning = did_not_arrive(*lost, newest.record().txn);
    } else if (damaged && newest.warning.empty() && !locks_.has_writer()) {
        // Beside a writer the slot is being written, or is about to be mended.
        newest.warning = damaged_slot(name_, *damaged, newest.record().txn);
    }
}

// The pages are read without a pin. A live writer reuses them only after a further commit, and
// then this verdict is not asked for again.
bool Recovery::is_whole(const CommitRecord& pending, const RecordBytes& bytes) {
    const auto doubted =
        std::ranges::find(doubted_, load<std::uint64_t>(bytes.data()), &Doubted::checksum);
    if (doubted == doubted_.end()) return true;
    std::optional<bool>& verdict = doubted->is_whole;
    if (!verdict)
        verdict =
            file_.size() >= offset_of(PageId{pending.page_count}) && arrived_whole(pending, file_);
    return *verdict;
}

std::string Recovery::did_not_arrive(TxnId lost, TxnId kept) const {
    return fmt::format("{}: commit {} did not reach the disk whole; falling back to commit {}",
                       name_, number(lost), number(kept));
}

}  // namespace pleat::storage
