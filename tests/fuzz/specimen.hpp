// A store in memory that the fuzzer edits, uses and puts back, touching only the pages concerned.
#pragma once

#include <set>

#include "engine/catalogue/database.hpp"
#include "tests/storage/simulated_disk.hpp"

namespace pleat::test {

class Specimen {
public:
    using Work = std::function<void(Store&)>;
    /// The page among those in use, two bytes for the place in it, the kind of edit, and a value.
    static constexpr std::size_t edit_bytes = 5;

    explicit Specimen(std::string bytes) : original_(std::move(bytes)), file_(original_) {
        files_.before = [this](const FileCall& call, storage::File&) {
            if (call.kind == FileCall::Kind::sync) return;
            const std::size_t end =
                call.bytes.empty() ? original_.size() : call.offset + call.bytes.size();
            for (std::size_t page = call.offset / page_bytes; page * page_bytes < end; ++page)
                changed_.insert(page);
        };
    }

    /// The pages with a checksum of their own that `work` reads. Editing any other would be wasted.
    std::vector<std::uint32_t> pages_read_by(const Work& work) {
        storage::PageCounter counter;
        use([&](Store& store) {
            const auto& meters = engine::Access::database(store).pager.meters();
            meters->attach(storage::Scope::whole_handle, counter);
            work(store);
            meters->detach(counter);
        });
        std::vector<std::uint32_t> pages{1, 2};
        for (std::uint32_t page = 3; page < original_.size() / page_bytes; ++page) {
            const char* bytes = &original_[page * page_bytes];
            if (is_intact(bytes, storage::PageId{page}) &&
                (std::ranges::binary_search(counter.pages(), page) ||
                 storage::kind_of(bytes) == storage::PageKind::commit)) {
                pages.push_back(page);
            }
        }
        return pages;
    }

    /// Changes a few bytes of one of the pages, and repairs every checksum that covers them.
    void edit(std::span<const std::uint32_t> pages, std::span<const std::uint8_t, edit_bytes> how) {
        const storage::PageId id{pages[how[0] % pages.size()]};
        const auto change = [&](char* bytes, std::size_t size) {
            // Half of the edits go near the header, where a byte means most.
            char* at = bytes + (how[1] | (how[2] < 128 ? 0 : how[2] << 8)) % (size - 3);
            const auto small = std::uint32_t{how[4]} - (how[4] < 128 ? 0 : 256);  // −128 to 127.
            if (how[3] % 4 < 2) *at = static_cast<char>(how[4]);
            if (how[3] % 4 == 2) storage::store(at, storage::load<std::uint32_t>(at) + small);
            if (how[3] % 4 == 3) storage::store(at, small);
        };
        if (id < storage::first_data_page) {
            return edit_records(id == storage::commit_pages[1], [&](char* record) {
                change(record, storage::commit_record_bytes);
            });
        }
        std::array<char, page_bytes> page;
        raw_->read(offset_of(id), page);
        const auto before = storage::load<std::uint64_t>(page.data());
        const storage::TxnId born = storage::txn_of(&original_[offset_of(id)]);
        change(page.data(), page.size());
        seal(page.data(), id);
        put(offset_of(id), {page.data(), page.size()});
        if (born <= storage::txn_of(&original_[page_bytes])) return;
        edit_records(true, [&](char* record) {
            char* sum = record + vouched_sum_at;
            storage::store(sum, storage::load<std::uint64_t>(sum) - before +
                                    storage::load<std::uint64_t>(page.data()));
        });
    }

    /// Opens the store for `work`, and then undoes the edits and whatever it wrote.
    void use(const Work& work, Sync sync = Sync::full) {
        try {
            Store store = engine::Access::open(files_, file_.path(), {.sync = sync});
            work(store);
        } catch (const Error&) {  // The damage was noticed.
        }
        raw_->truncate(original_.size());
        for (const std::size_t page : std::exchange(changed_, {})) {
            if (page * page_bytes >= original_.size()) break;
            raw_->write(page * page_bytes,
                        std::string_view(original_).substr(page * page_bytes, page_bytes));
        }
    }

private:
    static constexpr std::size_t page_bytes = storage::page_bytes;
    static constexpr std::size_t vouched_sum_at = 248;

    void put(std::uint64_t offset, std::string_view bytes) {
        changed_.insert(offset / page_bytes);
        raw_->write(offset, bytes);
    }
    /// Changes the pending records, or else both copies of the durable one.
    void edit_records(bool pending, const std::function<void(char*)>& change) {
        for (const storage::PageId page : storage::commit_pages) {
            for (std::size_t index = 0; index < storage::records_per_page; ++index) {
                const std::uint64_t offset = storage::RecordPlace{page, index}.offset();
                if ((index > 0) != pending || storage::load<std::uint64_t>(&original_[offset]) == 0)
                    continue;
                storage::RecordBytes record;
                raw_->read(offset, record);
                change(record.data());
                seal(record.data(), page, record.size());
                put(offset, {record.data(), record.size()});
            }
        }
    }

    std::string original_;
    MemoryFile file_;
    std::unique_ptr<storage::File> raw_ = storage::posix_file_system().open(file_.path(), true);
    WatchedFiles files_;
    std::set<std::size_t> changed_;
};

}  // namespace pleat::test
