#include "storage/commit_record.hpp"

#include <algorithm>
#include <type_traits>

namespace pleat::storage {
namespace {

/// The kind of a record in each format, from the first. A release takes a record of a later kind
/// for no record at all. That stops it even if it opened the file before the upgrade.
constexpr std::array<std::uint8_t, format_version> record_kinds{1, 0x81, 0x82};

/// 0 if the kind is none of them.
std::uint32_t format_of_kind(std::uint8_t kind) noexcept {
    const auto* found = std::ranges::find(record_kinds, kind);
    if (found == record_kinds.end()) return 0;
    return static_cast<std::uint32_t>(found - record_kinds.begin()) + 1;
}

/// The first half of the sector. Format 1 has zeros in the fields that it lacks.
struct RecordHead {
    std::uint64_t checksum;
    TxnId txn;
    std::uint8_t kind;
    std::uint8_t vouched_count;
    std::uint8_t short_count;
    std::uint8_t open_taken;  ///< In format 1, `upgrading`.
    std::uint32_t page_count;
    std::uint64_t seed;
    EngineRoot root;
    std::uint64_t upgrading;  ///< In format 2, whose release ignores these bytes.
    std::array<TxnId, FreeLists::held_lists> held_by;
    std::array<PageId, FreeLists::held_lists> held;
    PageId open;
    std::uint32_t free_pages;
    std::uint32_t longest_run;
    std::uint32_t freed_since_sweep;
    std::array<std::uint32_t, FreeLists::held_lists> held_below;
    PageId more_vouched;
    std::uint16_t repairs;
    std::uint16_t vouched_pages;
    std::uint64_t vouched_sum;
};
static_assert(sizeof(RecordHead) == 256 && std::has_unique_object_representations_v<RecordHead>);

/// The second half holds the vouched pages, and then the short list.
constexpr std::size_t record_lists_bytes = commit_record_bytes - sizeof(RecordHead);

/// A run's commits are counted back from the record's. An age that does not fit is rounded so that
/// more commits seem to use the run.
struct ShortRun {
    PageId first;
    std::uint32_t born_ago;  ///< All ones stands for commit 0.
    std::uint16_t count;
    std::uint16_t died_ago;
};
static_assert(sizeof(ShortRun) == 12);
static_assert(FreeLists::max_short_runs == record_lists_bytes / sizeof(ShortRun));
static_assert(Vouched::max_ids == record_lists_bytes / sizeof(PageId));

ShortRun shorten(const FreeRun& run, TxnId now) {
    ShortRun stored{run.pages.first, 0, static_cast<std::uint16_t>(run.pages.count), 0};
    if (run.born >= run.died) return stored;
    const auto ago = [&](TxnId then, std::uint64_t most) {
        return std::min(number(now) - number(then), most);
    };
    stored.born_ago = static_cast<std::uint32_t>(ago(run.born, UINT32_MAX));
    stored.died_ago = static_cast<std::uint16_t>(ago(run.died, UINT16_MAX));
    return stored;
}

FreeRun widen(const ShortRun& run, TxnId now) {
    const auto before = [&](std::uint64_t ago) {
        return TxnId{number(now) - std::min(ago, number(now))};
    };
    return {{run.first, run.count},
            run.born_ago == UINT32_MAX ? TxnId{0} : before(run.born_ago),
            before(run.died_ago)};
}

bool is_plausible(const RecordHead& head) {
    // A reader's lock is on a byte that the commit's number names.
    constexpr std::uint64_t most_commits = std::uint64_t{1} << 60;
    return format_of_kind(head.kind) != 0 && head.vouched_count <= Vouched::max_ids &&
           head.short_count <= room_for_short_runs(head.vouched_count) &&
           head.page_count >= number(first_data_page) && number(head.txn) < most_commits;
}

}  // namespace

std::size_t room_for_short_runs(std::size_t vouched_ids) noexcept {
    const std::size_t taken = std::min(vouched_ids * sizeof(PageId), record_lists_bytes);
    return (record_lists_bytes - taken) / sizeof(ShortRun);
}

RecordBytes encode_commit_record(const CommitRecord& record, PageId page) noexcept {
    const FreeLists& free = record.free;
    const auto marks = [&](std::uint32_t format) {
        return record.upgrading && record.format == format;
    };
    RecordBytes bytes{};
    store(bytes.data(), RecordHead{.checksum = 0,
                                   .txn = record.txn,
                                   .kind = record_kinds[record.format - 1],
                                   .vouched_count = record.vouched.count,
                                   .short_count = free.short_count,
                                   .open_taken = marks(1) ? std::uint8_t{1} : free.open_taken,
                                   .page_count = record.page_count,
                                   .seed = record.seed,
                                   .root = record.root,
                                   .upgrading = marks(2) ? 1U : 0U,
                                   .held_by = free.held_by,
                                   .held = free.held,
                                   .open = free.open,
                                   .free_pages = free.pages,
                                   .longest_run = free.longest_run,
                                   .freed_since_sweep = free.freed_since_sweep,
                                   .held_below = free.held_below,
                                   .more_vouched = record.vouched.more,
                                   .repairs = record.repairs,
                                   .vouched_pages = record.vouched.pages,
                                   .vouched_sum = record.vouched.sum});
    char* at = bytes.data() + sizeof(RecordHead);
    const auto append = [&](const auto& entry) {
        store(at, entry);
        at += sizeof entry;
    };
    for (const PageId id : record.vouched.list()) append(id);
    for (const FreeRun& run : free.short_list()) append(shorten(run, record.txn));
    seal(bytes.data(), page, bytes.size());
    return bytes;
}

std::optional<CommitRecord> decode_commit_record(const char* bytes, PageId page) noexcept {
    const auto head = load<RecordHead>(bytes);
    if (!is_plausible(head) || !is_intact(bytes, page, commit_record_bytes)) return std::nullopt;
    const std::uint32_t format = format_of_kind(head.kind);
    const bool upgrading =
        (format == 1 && head.open_taken != 0) || (format == 2 && head.upgrading != 0);
    CommitRecord record{.txn = head.txn,
                        .format = format,
                        .upgrading = upgrading,
                        .repairs = head.repairs,
                        .page_count = head.page_count,
                        .seed = head.seed,
                        .root = head.root,
                        .free = {.held_by = head.held_by,
                                 .held = head.held,
                                 .held_below = head.held_below,
                                 .open = head.open,
                                 .open_taken = format == 1 ? std::uint8_t{0} : head.open_taken,
                                 .pages = head.free_pages,
                                 .longest_run = head.longest_run,
                                 .freed_since_sweep = head.freed_since_sweep,
                                 .short_count = head.short_count},
                        .vouched = {.count = head.vouched_count,
                                    .more = head.more_vouched,
                                    .pages = head.vouched_pages,
                                    .sum = head.vouched_sum}};
    const char* at = bytes + sizeof head;
    for (std::size_t i = 0; i < head.vouched_count; ++i, at += sizeof(PageId)) {
        record.vouched.ids[i] = load<PageId>(at);
    }
    for (std::size_t i = 0; i < head.short_count; ++i, at += sizeof(ShortRun)) {
        record.free.short_runs[i] = widen(load<ShortRun>(at), head.txn);
    }
    return record;
}

bool is_damaged_record(const RecordBytes& bytes, RecordPlace place) noexcept {
    const bool empty_slot = place.index > 0 && bytes == RecordBytes{};
    return !empty_slot && !decode_commit_record(bytes.data(), place.page);
}

void write_commit_record(File& file, RecordPlace place, const CommitRecord& record) {
    const RecordBytes bytes = encode_commit_record(record, place.page);
    file.write(place.offset(), std::string_view(bytes.data(), bytes.size()));
}

void clear_commit_record(File& file, RecordPlace place) {
    const RecordBytes zeros{};
    file.write(place.offset(), std::string_view(zeros.data(), zeros.size()));
}

}  // namespace pleat::storage
