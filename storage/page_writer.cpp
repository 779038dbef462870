#include "storage/page_writer.hpp"

#include <algorithm>

namespace pleat::storage {
namespace {

/// What is written in aligned pieces of this size, the kernel can cache and map as huge pages.
constexpr std::uint32_t piece_pages = huge_page_bytes / page_bytes;
/// Saving the free lists seldom writes more pages than this, for which a record has to vouch too.
constexpr std::size_t usual_list_pages = 2;

constexpr std::array<char, page_bytes> zero_page{};

}  // namespace

PageWriter::PageWriter(WriteLock& lock, Placement placement)
    : lock_(lock),
      pager_(lock.pager()),
      dirty_(pager_.dirty_),
      base_(lock.settle()),
      reader_(pager_, base_),
      voucher_(reader_, lock.is_pending() ? base_.record.vouched : Vouched{}),
      free_(reader_, base_.record, lock.durable_txn(), lock.commits_in_use(), placement, voucher_,
            [this](PageId id, PageId next, std::span<const FreeRun> runs) {
                write_list(id, next, runs);
            }) {
    reader_.dirty_ = &dirty_;
    reader_.txn_ = next(base_.record.txn);
    try {
        free_.begin();
    } catch (...) {
        dirty_.reset();
        throw;
    }
}

PageWriter::~PageWriter() {
    if (!lock_.is_held()) return;
    dirty_.reset();
    if (published_ || !size_before_) return;
    try {
        if (pager_.file().size() > *size_before_) pager_.file().truncate(*size_before_);
    } catch (const std::exception& error) {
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
        grown_.push_back(std::make_shared<Mapping>(pager_.file(), pager_.name(),
                                                   number(pages.end()), reader_.mapping_));
        reader_.mapping_ = grown_.back().get();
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
        free_.retire({id, 1}, Header::at_hand);
        // A leaf below a branch is one of many, even if the last commit happened to write it too.
        const bool below_branch = std::exchange(copied_branch_, kind == PageKind::branch);
        const bool busy =
            txn_of(original) == base().txn && !(kind == PageKind::leaf && below_branch);
        id = reach({free_.allocate_for_copy(busy), 1}).first;
        reader_.note({id, 1}, nullptr);  // Still the same page, to those who count.
    }
    char* page = dirty_.add(id);
    std::memmove(page, original, page_bytes);
    store(page + page_header::txn_at, txn());
    return page;
}

void PageWriter::free_pages(PageRun pages, Header header) {
    if (!dirty_.owns(pages.first)) return free_.retire(pages, header);
    dirty_.disown(pages.first);
    voucher_.remove(pages.first);
    free_.recycle(pages);
}

void PageWriter::write_value(PageRun value, std::uint32_t index, std::string_view pages) {
    write_pages(value.first + index, {&pages, 1},
                static_cast<std::uint32_t>(pages.size() / page_bytes));
    if (index == 0) voucher_.add(value, pages.data());
}

void PageWriter::write_list(PageId id, PageId next, std::span<const FreeRun> runs) {
    write_free_list(create(reach({id, 1}).first, PageKind::free_list), next, runs);
    write_buffers({&id, 1});
}

void PageWriter::write_pages(PageId first, std::span<const std::string_view> parts,
                             std::uint32_t count) {
    File& file = pager_.file();
    if (!size_before_ && number(first) + count > base().page_count) size_before_ = file.size();
    reader_.mapping_->verified().forget({first, count});
    file.write(offset_of(first), parts);
    reader_.pages_in_file_ = std::max(reader_.pages_in_file_, number(first) + count);
    reader_.count(&Cost::pages_written, count);

    // Lets the disk work while the next pages are prepared.
    pages_since_writeback_ += count;
    const Sync sync = pager_.options().sync;
    if (pages_since_writeback_ >= piece_pages &&
        (sync == Sync::full || (sync == Sync::later && !voucher_.is_possible()))) {
        file.start_writeback();
        pages_since_writeback_ = 0;
    }
}

// Writes the pages, and takes back their buffers.
void PageWriter::write_buffers(std::span<const PageId> ids) {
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
            parts.emplace_back(zero_page.data(), page_bytes);
        if (id != end() || number(id) / piece_pages != number(first) / piece_pages) {
            write_parts();
            first = id;
        }
        char* page = dirty_.find(id);
        seal(page, id);
        voucher_.add({id, 1}, page);
        parts.emplace_back(page, page_bytes);
    }
    write_parts();
    for (const PageId id : ids) dirty_.drop_buffer(id);
}

void PageWriter::write_finished(std::span<const PageId> ids) {
    // Fewer pages are not worth the system calls.
    constexpr std::size_t least_pages = 48;
    constexpr std::uint32_t finished_writeback_pages = 128;
    if (ids.size() < least_pages) return;
    std::vector<PageId> buffered(ids.begin(), ids.end());
    std::erase_if(buffered, [&](PageId id) { return dirty_.find(id) == nullptr; });
    std::ranges::sort(buffered);
    write_buffers(buffered);
    if (pages_since_writeback_ < finished_writeback_pages || pager_.options().sync != Sync::full)
        return;
    pager_.file().start_writeback();
    pages_since_writeback_ = 0;
}

void PageWriter::flush() {
    std::vector<PageId> ids = dirty_.sorted();
    // The file's last piece waits until it is whole, if that holds back little.
    const auto last_piece =
        std::ranges::lower_bound(ids, PageId{page_count() / piece_pages * piece_pages});
    if (ids.end() - last_piece <= last_piece - ids.begin()) ids.erase(last_piece, ids.end());
    write_buffers(ids);
    dirty_.drop_empty_tables();
}

void PageWriter::unload_new_pages() const noexcept {
    const std::uint32_t first = base().page_count;
    const auto end = static_cast<std::uint32_t>(
        std::min<std::uint64_t>(page_count(), reader_.mapping_->capacity()));
    if (first < end) reader_.mapping_->unload({PageId{first}, end - first});
}

// The store's last page may be a free one that was never written.
void PageWriter::reach_last_page() {
    const PageId end{page_count()};
    if (number(end) <= base().page_count || pager_.file().size() >= offset_of(end)) return;
    const std::string_view page(zero_page.data(), page_bytes);
    write_pages(PageId{number(end) - 1}, {&page, 1}, 1);
}

// Once the file has grown, a sync must also write its length, which slows a small commit.
void PageWriter::grow_ahead() noexcept {
    constexpr std::uint32_t pages_ahead = 64;
    const std::uint64_t end = offset_of(PageId{page_count()});
    if (!size_before_ || end <= *size_before_ || page_count() < 64 * pages_ahead) return;
    try {
        pager_.file().write(end, std::string(pages_ahead * page_bytes, '\0'));
    } catch (const std::exception& error) {
        pager_.log()(LogLevel::debug, "the file did not grow ahead: {}", error.what());
    }
}

void PageWriter::shorten_vouched_list() {
    voucher_.shorten([&](PageId spare) {
        if (spare != PageId::none && !reader_.is_in_file({spare, 1}))
            reader_.fail(spare, "it is needed, but lies outside the store");
        const PageId id =
            spare != PageId::none ? spare : reach({free_.borrow_until_durable(), 1}).first;
        return std::pair(id, create(id, PageKind::commit));
    });
    write_buffers(dirty_.sorted());
}

void PageWriter::commit_nothing() {
    if (pager_.options().sync == Sync::full) lock_.make_durable();
}

void PageWriter::commit(const EngineRoot& root) {
    write_buffers(dirty_.sorted());
    // A compaction's commits are durable, since the next one needs the pages that each frees. And
    // an upgrade makes the pending commits durable, which frees the list that this one would
    // continue.
    const bool upgrades_pending = lock_.is_old_format() && lock_.is_pending();
    const bool may_wait = pager_.options().sync == Sync::later && !upgrades_pending &&
                          free_.placement() == Placement::best_fit && voucher_.is_possible();
    if (may_wait) shorten_vouched_list();
    // A durable record cannot take over a pending one's list, which has pages that are then free.
    const bool may_vouch = may_wait || (!lock_.is_pending() && voucher_.is_possible() &&
                                        voucher_.count_ids() <= Vouched::max_ids);

    CommitRecord record{.txn = txn(), .repairs = base().repairs, .seed = base().seed, .root = root};
    record.free =
        free_.save(room_for_short_runs(may_vouch ? voucher_.count_ids() + usual_list_pages : 0));
    record.page_count = free_.page_count();
    reach_last_page();
    const auto vouched = may_vouch ? voucher_.finish(record.free.short_count) : std::nullopt;
    record.vouched = vouched.value_or(Vouched{});
    const bool pending = may_wait && vouched;
    reader_.count(&Cost::pages_written, pending ? 1 : commit_pages.size());

    if (!vouched) lock_.sync();  // I3
    if (vouched && !pending) grow_ahead();
    // Even if this fails, the record may have reached the disk, so its pages have to stay.
    published_ = true;
    if (pending) {
        lock_.publish_pending(record);
    } else {
        lock_.publish(record);
    }
    pager_.adopt(record, grown_.empty() ? base_.mapping : grown_.back());
    pager_.log()(LogLevel::debug, "commit {}: {} pages in the store, {} of them free",
                 number(record.txn), record.page_count, record.free.pages);
}

}  // namespace pleat::storage
