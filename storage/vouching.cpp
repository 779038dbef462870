#include "storage/vouching.hpp"

#include <algorithm>

#include "storage/extent.hpp"
#include "storage/page_reader.hpp"

namespace pleat::storage {
namespace {

// A page of further ids is of the kind `commit`.
constexpr std::size_t id_count_at = 18;
constexpr std::size_t next_id_page_at = 24;
constexpr std::size_t spare_id_page_at = 28;
constexpr std::size_t ids_per_page = (page_bytes - page_header::bytes) / sizeof(PageId);

/// Leaves room in a record for the dozen free runs that one-record commits pass on.
constexpr std::size_t ids_kept_in_record = 20;

void append_ids(const char* page, std::vector<PageId>& ids) {
    const std::size_t count = load<std::uint16_t>(page + id_count_at);
    for (std::size_t i = 0; i < std::min(count, ids_per_page); ++i)
        ids.push_back(load<PageId>(page + page_header::bytes + i * sizeof(PageId)));
}

/// Sorts the ids, and drops those that occur an even number of times.
void cancel_pairs(std::vector<PageId>& ids) {
    // Those that come from a page of ids are sorted already, and are most of them.
    const auto unsorted = std::ranges::is_sorted_until(ids);
    std::sort(unsorted, ids.end());
    std::inplace_merge(ids.begin(), unsorted, ids.end());
    std::size_t kept = 0;
    for (const PageId id : ids) {
        if (kept > 0 && ids[kept - 1] == id) {
            --kept;
        } else {
            ids[kept++] = id;
        }
    }
    ids.resize(kept);
}

/// Shows `visit` each vouched page, or the pages of each vouched value. Stops, and returns false,
/// at one that is missing or not intact.
bool visit_vouched(const CommitRecord& record, const File& file,
                   const std::function<void(PageId, std::string_view)>& visit) {
    if (file.size() < offset_of(PageId{record.page_count})) return false;
    std::uint32_t pages_left = max_vouched_pages;
    std::string bytes;
    const auto read = [&](PageRun pages) {
        const std::uint64_t end = std::uint64_t{number(pages.first)} + pages.count;
        if (pages.count > pages_left || end > record.page_count) return false;
        bytes.resize(pages.count * page_bytes);
        file.read(offset_of(pages.first), bytes);
        return is_intact(bytes.data(), pages.first);
    };

    std::vector<PageId> ids(record.vouched.list().begin(), record.vouched.list().end());
    for (PageId page = record.vouched.more; page != PageId::none; --pages_left) {
        if (!read({page, 1}) || kind_of(bytes.data()) != PageKind::commit) return false;
        append_ids(bytes.data(), ids);
        page = load<PageId>(&bytes[next_id_page_at]);
    }
    cancel_pairs(ids);

    pages_left = max_vouched_pages;
    for (const PageId id : ids) {
        if (!read({id, 1})) return false;
        if (kind_of(bytes.data()) == PageKind::value) {
            const PageRun pages = extent_at(id, bytes.data()).pages();
            if (!read(pages) || !damaged_pages(bytes.data(), pages).empty()) return false;
        }
        pages_left -= static_cast<std::uint32_t>(bytes.size() / page_bytes);
        visit(id, bytes);
    }
    return true;
}

}  // namespace

Voucher::Voucher(const PageReader& reader, const Vouched& inherited)
    : reader_(reader),
      inherited_(inherited),
      ids_(inherited.list().begin(), inherited.list().end()),
      more_(inherited.more),
      pages_(inherited.pages),
      sum_(inherited.sum) {}

const char* Voucher::read_ids(PageId page) const {
    reader_.note({page, 1}, &Cost::directory_pages);
    return reader_.check_header(page, PageKind::commit);
}

bool Voucher::inherits(PageId id) {
    if (!inherited_pages_) {
        std::vector<PageId> ids;
        std::uint32_t pages_left = max_vouched_pages;
        for (PageId page = inherited_.more; page != PageId::none; --pages_left) {
            if (pages_left == 0) reader_.fail(page, "the list of vouched pages runs in a circle");
            const char* bytes = read_ids(page);
            append_ids(bytes, ids);
            page = load<PageId>(bytes + next_id_page_at);
        }
        ids.insert(ids.end(), inherited_.list().begin(), inherited_.list().end());
        cancel_pairs(ids);
        inherited_pages_ = std::move(ids);
    }
    return std::ranges::binary_search(*inherited_pages_, id);
}

void Voucher::add(PageRun pages, const char* first) {
    if (gave_up_) return;
    remove(pages.first);
    written_.emplace(pages.first, Written{pages.count, load<std::uint64_t>(first)});
    pages_ += pages.count;
    gave_up_ = pages_ > max_vouched_pages;
}

void Voucher::remove(PageId id) noexcept {
    const auto found = written_.find(id);
    if (found == written_.end()) return;
    pages_ -= found->second.pages;
    written_.erase(found);
}

void Voucher::strike_off(PageRun pages, const char* first) {
    ids_.push_back(pages.first);
    pages_ -= pages.count;
    sum_ -= load<std::uint64_t>(first);
}

std::size_t Voucher::count_ids() {
    for (const auto& [id, written] : written_) {
        ids_.push_back(id);
        sum_ += written.checksum;
    }
    written_.clear();
    cancel_pairs(ids_);
    return ids_.size();
}

void Voucher::shorten(const NewPage& new_page) {
    if (count_ids() <= ids_kept_in_record) return;
    std::vector<PageId> moved;
    PageId spare = PageId::none;
    const PageId replaced = more_;
    if (replaced != PageId::none) {
        const char* page = read_ids(replaced);
        append_ids(page, moved);
        more_ = load<PageId>(page + next_id_page_at);
        spare = load<PageId>(page + spare_id_page_at);
        // It stays in the count of pages, so that a small store too is synced now and then.
        strike_off({replaced, 0}, page);
    }
    moved.insert(moved.end(), ids_.begin(), ids_.end());
    ids_.clear();
    cancel_pairs(moved);

    // Even with no ids there is a page, to name the spare.
    std::span<const PageId> rest = moved;
    do {
        const std::size_t count = std::min(ids_per_page, rest.size());
        const auto [id, page] = new_page(std::exchange(spare, PageId::none));
        store(page + id_count_at, static_cast<std::uint16_t>(count));
        store(page + next_id_page_at, std::exchange(more_, id));
        for (std::size_t i = 0; i < count; ++i)
            store(page + page_header::bytes + i * sizeof(PageId), rest[i]);
        rest = rest.subspan(count);
        if (rest.empty()) store(page + spare_id_page_at, replaced);
    } while (!rest.empty());
}

std::optional<Vouched> Voucher::finish(std::size_t short_runs) {
    if (gave_up_ || count_ids() > Vouched::max_ids ||
        short_runs > room_for_short_runs(ids_.size())) {
        return std::nullopt;
    }
    Vouched all{.count = static_cast<std::uint8_t>(ids_.size()),
                .more = more_,
                .pages = static_cast<std::uint16_t>(pages_),
                .sum = sum_};
    std::ranges::copy(ids_, all.ids.begin());
    return all;
}

bool arrived_whole(const CommitRecord& record, const File& file) {
    if (record.vouched.count == 0) return true;
    std::uint64_t sum = 0;
    const auto add = [&](PageId, std::string_view bytes) {
        sum += load<std::uint64_t>(bytes.data());
    };
    return visit_vouched(record, file, add) && sum == record.vouched.sum;
}

void write_again(const CommitRecord& record, File& file) {
    visit_vouched(record, file,
                  [&](PageId id, std::string_view bytes) { file.write(offset_of(id), bytes); });
}

}  // namespace pleat::storage
