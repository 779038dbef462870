#include "storage/vouching.hpp"

#include <algorithm>

#include "storage/extent.hpp"

namespace pleat::storage {
namespace {

// A further list is a page of the kind `commit`, with ids after its header.
constexpr std::size_t listed_count_at = 18;
constexpr std::size_t ids_per_page = (page_bytes - page_header::bytes) / sizeof(PageId);

/// Leaves room in a record for the dozen free runs that one-record commits pass on.
constexpr std::size_t ids_kept_in_record = 20;

/// Shows `visit` each vouched page, or the pages of each vouched value. Stops, and returns false,
/// at one that is missing or not intact.
bool visit_vouched(const CommitRecord& record, const File& file,
                   const std::function<void(PageId, std::string_view)>& visit) {
    if (file.size() < offset_of(PageId{record.page_count})) return false;
    std::vector<PageId> unread(record.vouched.list().begin(), record.vouched.list().end());
    std::uint32_t pages_left = max_vouched_pages;  // Also ends a list that runs in a circle.
    std::string bytes;
    const auto read = [&](PageRun pages) {
        const std::uint64_t end = std::uint64_t{number(pages.first)} + pages.count;
        if (pages.count > pages_left || end > record.page_count) return false;
        bytes.resize(pages.count * page_bytes);
        file.read(offset_of(pages.first), bytes);
        return true;
    };
    while (!unread.empty()) {
        const PageId id = unread.back();
        unread.pop_back();
        if (!read({id, 1}) || !is_intact(bytes.data(), id)) return false;
        if (kind_of(bytes.data()) == PageKind::value) {
            const PageRun pages = extent_at(id, bytes.data()).pages();
            if (!read(pages) || !damaged_pages(bytes.data(), pages).empty()) return false;
        } else if (kind_of(bytes.data()) == PageKind::commit) {
            const std::size_t count = load<std::uint16_t>(&bytes[listed_count_at]);
            for (std::size_t i = 0; i < std::min(count, ids_per_page); ++i) {
                unread.push_back(load<PageId>(&bytes[page_header::bytes + i * sizeof(PageId)]));
            }
        }
        pages_left -= static_cast<std::uint32_t>(bytes.size() / page_bytes);
        visit(id, bytes);
    }
    return true;
}

}  // namespace

void Voucher::add(PageRun pages, const char* first) {
    if (gave_up_) return;
    remove(pages.first);
    own_.emplace(pages.first, Written{pages.count, load<std::uint64_t>(first)});
    own_pages_ += pages.count;
    gave_up_ = inherited_.pages + own_pages_ > max_vouched_pages;
}

void Voucher::remove(PageId id) noexcept {
    const auto found = own_.find(id);
    if (found == own_.end()) return;
    own_pages_ -= found->second.pages;
    own_.erase(found);
}

bool Voucher::remove_inherited(PageRun pages, const char* first) noexcept {
    const auto list = std::span(inherited_.ids).first(inherited_.count);
    const auto found = std::ranges::find(list, pages.first);
    if (found == list.end()) return false;
    *found = list.back();
    --inherited_.count;
    inherited_.pages = static_cast<std::uint16_t>(inherited_.pages - pages.count);
    inherited_.sum -= load<std::uint64_t>(first);
    return true;
}

void Voucher::shorten(const NewPage& new_page) {
    if (ids() <= ids_kept_in_record) return;
    std::vector<PageId> moved(inherited_.list().begin(), inherited_.list().end());
    inherited_.count = 0;
    // This commit's own pages stay in the record if they can. The next commit replaces some of
    // them, and only from there can those be struck off and used again.
    if (own_.size() >= ids_kept_in_record) {
        for (const auto& [id, written] : std::exchange(own_, {})) {
            moved.push_back(id);
            inherited_.sum += written.checksum;
        }
        inherited_.pages =
            static_cast<std::uint16_t>(inherited_.pages + std::exchange(own_pages_, 0));
    }
    for (std::size_t at = 0; at < moved.size(); at += ids_per_page) {
        const std::size_t count = std::min(ids_per_page, moved.size() - at);
        char* page = new_page();
        store(page + listed_count_at, static_cast<std::uint16_t>(count));
        std::memcpy(page + page_header::bytes, &moved[at], count * sizeof(PageId));
    }
}

std::optional<Vouched> Voucher::finish(std::size_t short_runs) const {
    if (gave_up_ || ids() > Vouched::max_ids || short_runs > room_for_short_runs(ids())) {
        return std::nullopt;
    }
    Vouched all = inherited_;
    all.pages = static_cast<std::uint16_t>(all.pages + own_pages_);
    for (const auto& [id, written] : own_) {
        all.ids[all.count++] = id;
        all.sum += written.checksum;
    }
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
