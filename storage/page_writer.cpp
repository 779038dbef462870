#include "storage/page_writer.hpp"

#include <algorithm>

namespace pleat::storage {
namespace {

/// What is written in aligned pieces of this size, the kernel can cache and map as huge pages.
constexpr std::uint32_t piece_pages = huge_page_bytes / page_bytes;

}  // namespace

PageWriter::PageWriter(WriteLock& lock, Placement placement)
    : lock_(lock),
      pager_(lock.pager()),
      dirty_(pager_.dirty_),
      base_(lock.settle()),
      reader_(pager_, base_),
      free_(reader_, base_.record, pager_.locks_.pinned_before(base_.record.txn), placement) {
    reader_.dirty_ = &dirty_;
    reader_.txn_ = next(base_.record.txn);
}

PageWriter::~PageWriter() {
    if (!lock_.is_held()) return;
    dirty_.reset();
    if (published_ || !size_before_) return;
    try {
        if (pager_.file().size() > *size_before_) pager_.file().truncate(*size_before_);
    } catch (const Error& error) {
        pager_.log()(LogLevel::warning, "unused space stays in the file: {}", error.what());
    }
}

PageRun PageWriter::allocate(std::uint32_t count) {
    const PageRun pages = reach(free_.allocate(count));
    dirty_.own(pages.first);
    return pages;
}

PageRun PageWriter::allocate_up_to(std::uint32_t count) {
    return reach(free_.allocate_up_to(count));
}

PageRun PageWriter::reach(PageRun pages) {
    if (number(pages.end()) > reader_.mapping_->capacity()) {
        const std::lock_guard lock(pager_.mutex_);
        reader_.mapping_ = &pager_.mapping_for(number(pages.end()));
    }
    reader_.page_count_ = std::max(reader_.page_count_, number(pages.end()));
    return pages;
}

char* PageWriter::create(PageId id, PageKind kind) {
    char* page = dirty_.add(id);
    std::memset(page, 0, page_bytes);
    store(page + page_header::txn_at, txn());
    store(page + page_header::kind_at, kind);
    return page;
}

char* PageWriter::copy(PageId& id, PageKind kind, CostField counted_as) {
    const char* original = reader_.read(id, kind, counted_as);
    if (!dirty_.owns(id)) {
        free_.retire({id, 1});
        id = allocate(1).first;
        reader_.note({id, 1}, nullptr);  // Still the same page, to those who count.
    }
    char* page = dirty_.add(id);
    std::memmove(page, original, page_bytes);
    store(page + page_header::txn_at, txn());
    return page;
}

void PageWriter::release(PageRun pages) {
    if (dirty_.owns(pages.first)) {
        dirty_.disown(pages.first);
        free_.recycle(pages);
    } else {
        free_.retire(pages);
    }
}

void PageWriter::write_through(PageId first, std::string_view pages) {
    write_pages(first, {&pages, 1}, static_cast<std::uint32_t>(pages.size() / page_bytes));
}

void PageWriter::write_pages(PageId first, std::span<const std::string_view> parts,
                             std::uint32_t count) {
    File& file = pager_.file();
    if (!size_before_) size_before_ = file.size();
    reader_.mapping_->verified().forget({first, count});
    file.write(offset_of(first), parts);
    reader_.count(&Cost::pages_written, count);

    // Lets the disk work while the next pages are prepared.
    pages_since_writeback_ += count;
    if (pages_since_writeback_ >= 2048 && pager_.options().sync == Sync::full) {
        file.start_writeback();
        pages_since_writeback_ = 0;
    }
}

// Returns the sum of the pages' checksums.
std::uint64_t PageWriter::write_buffers(std::span<const PageId> ids) {
    static constexpr std::array<char, page_bytes> zeros{};
    std::uint64_t sum = 0;
    std::vector<std::string_view> parts;
    PageId first = PageId::none;
    const auto end = [&] { return first + static_cast<std::uint32_t>(parts.size()); };
    const auto write_parts = [&] {
        if (!parts.empty()) write_pages(first, parts, static_cast<std::uint32_t>(parts.size()));
        parts.clear();
    };
    // Neighbours go in one call, and so do those with only a new, unused page between them.
    for (const PageId id : ids) {
        if (id == end() + 1 && number(end()) >= base().page_count && !dirty_.owns(end()))
            parts.emplace_back(zeros.data(), page_bytes);
        if (id != end() || number(id) / piece_pages != number(first) / piece_pages) {
            write_parts();
            first = id;
        }
        char* page = dirty_.find(id);
        seal(page, id);
        sum += load<std::uint64_t>(page);
        parts.emplace_back(page, page_bytes);
    }
    write_parts();
    return sum;
}

void PageWriter::flush() {
    std::vector<PageId> ids = dirty_.sorted();
    // The file's last piece waits until it is whole, if that holds back little.
    const auto last_piece =
        std::ranges::lower_bound(ids, PageId{page_count() / piece_pages * piece_pages});
    if (ids.end() - last_piece <= last_piece - ids.begin()) ids.erase(last_piece, ids.end());
    write_buffers(ids);
    for (const PageId id : ids) dirty_.drop_buffer(id);
}

// Once the file has grown, a sync must also write its length, which slows a small commit.
void PageWriter::grow_ahead() {
    constexpr std::uint32_t pages_ahead = 64;
    const std::uint64_t end = offset_of(PageId{page_count()});
    if (!size_before_ || end <= *size_before_ || page_count() < 64 * pages_ahead) return;
    try {
        pager_.file().write(end, std::string(pages_ahead * page_bytes, '\0'));
    } catch (const Error& error) {
        pager_.log()(LogLevel::debug, "the file did not grow ahead: {}", error.what());
    }
}

void PageWriter::commit(const EngineRoot& root) {
    CommitRecord record{.txn = txn(), .seed = base().seed, .root = root};
    record.free = free_.save([&](PageId id) {
        return create(reach({id, 1}).first, PageKind::free_list);
    });
    record.page_count = free_.page_count();

    const std::vector<PageId> ids = dirty_.sorted();
    const bool can_vouch = !size_before_ && ids.size() <= CommitRecord::max_vouched;
    const std::uint64_t sum = write_buffers(ids);
    if (can_vouch) {  // I3
        record.vouched_count = static_cast<std::uint8_t>(ids.size());
        record.vouched_sum = sum;
        std::copy(ids.begin(), ids.end(), record.vouched.begin());
        grow_ahead();
    } else {
        lock_.sync();
    }
    // Even if this fails, the record may have reached the disk, so its pages have to stay.
    published_ = true;
    lock_.publish(record, base());
    reader_.count(&Cost::pages_written, commit_pages.size());
    pager_.log()(LogLevel::debug, "commit {}: {} pages in the store, {} of them free",
                 number(record.txn), record.page_count, record.free.pages);
}

}  // namespace pleat::storage
