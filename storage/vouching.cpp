#include "storage/vouching.hpp"

#include <algorithm>

#include "storage/extent.hpp"

namespace pleat::storage {
namespace {

// A page of further ids is of the kind `commit`.
constexpr std::size_t id_count_at = 18;
constexpr std::size_t next_id_page_at = 24;
constexpr std::size_t ids_per_page = (page_bytes - page_header::bytes) / sizeof(PageId);

/// Leaves room in a record for the dozen free runs that one-record commits pass on.
constexpr std::size_t ids_kept_in_record = 20;

/// Sorts the ids, and drops those that occur an even number of times.
void cancel_pairs(std::vector<PageId>& ids) {
    std::ranges::sort(ids);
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
        const std::size_t count = load<std::uint16_t>(&bytes[id_count_at]);
        for (std::size_t i = 0; i < std::min(count, ids_per_page); ++i) {
            ids.push_back(load<PageId>(&bytes[page_header::bytes + i * sizeof(PageId)]));
        }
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

Voucher::Voucher(const Vouched& inherited)
    : ids_(inherited.list().begin(), inherited.list().end()),
      more_(inherited.more),
      pages_(inherited.pages),
      sum_(inherited.sum) {}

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
    const std::vector<PageId> moved = std::exchange(ids_, {});
    for (std::size_t at = 0; at < moved.size(); at += ids_per_page) {
        const std::size_t count = std::min(ids_per_page, moved.size() - at);
        const auto [id, page] = new_page();
        store(page + id_count_at, static_cast<std::uint16_t>(count));
        store(page + next_id_page_at, std::exchange(more_, id));
        std::memcpy(page + page_header::bytes, &moved[at], count * sizeof(PageId));
    }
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
