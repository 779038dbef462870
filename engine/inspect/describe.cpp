// describe_page(): one page, field by field.
#include <pleat/inspect.hpp>

#include "engine/catalogue/session.hpp"
#include "storage/extent.hpp"

namespace pleat {
namespace {

using engine::PageId;
using engine::PageKind;
using engine::PageReader;

template <class Value>
void add_field(PageInfo& info, std::string name, const Value& value) {
    info.fields.emplace_back(std::move(name), fmt::to_string(value));
}

void describe_commit(const PageReader& reader, PageId id, PageInfo& info) {
    const auto bytes = storage::load<storage::RecordBytes>(reader.address(id));
    const auto record = storage::decode_commit_record(bytes.data(), id);
    if (!record) reader.fail(id, "its commit record does not pass its checks");
    info.kind = to_string(PageKind::commit);
    add_field(info, "commit", number(record->txn));
    add_field(info, "pages", record->page_count);
    add_field(info, "free_pages", record->free.pages);
    add_field(info, "free_list", number(record->free.open));
    add_field(info, "catalogue",
              number(storage::load<engine::StoreRoot>(record->root.data()).tables.page));
    add_field(info, "vouched_pages", unsigned{record->vouched.count});
}

void describe_free_list(const PageReader& reader, PageId id, PageInfo& info) {
    const storage::FreeListPage list = read_free_list(reader, id);
    add_field(info, "next", number(list.next));
    for (const storage::FreeRun& run : list.runs) {
        info.slots.emplace_back(
            number(run.pages.first),
            fmt::format("{} pages, unused from commit {}", run.pages.count, number(run.died)));
    }
}

std::string describe_slot(PageKind kind, const engine::Slots& slots, std::size_t slot) {
    if (kind == PageKind::branch) {
        const engine::Child child = engine::child_at(slots, slot);
        return fmt::format("{} zones below page {}", child.zones, number(child.page));
    }
    if (kind == PageKind::leaf) {
        const engine::Zone zone = engine::zone_at(slots, slot);
        return fmt::format("{} records, {} sheets, {} + {} + {} pages, the first is page {}",
                           zone.records, unsigned{zone.shape.sheets}, zone.shape.pages[0],
                           zone.shape.pages[1], zone.shape.pages[2], number(zone.page_at(0)));
    }
    if (!slots.is_large(slot)) return std::string(slots.stored(slot));
    const auto extent = storage::load<storage::Extent>(slots.stored(slot).data());
    return fmt::format("({} bytes from page {})", extent.bytes, number(extent.first));
}

void describe_slots(const char* page, PageInfo& info) {
    const PageKind kind = storage::kind_of(page);
    const engine::Slots slots = engine::slots_of(page);
    const engine::Owner owner = engine::owner_of(page);
    const auto type = static_cast<KeyType>(owner.tag);
    info.key_type = engine::is_known(type) ? type : KeyType::bytes;
    add_field(info, "line", owner.line);
    add_field(info, "keys", engine::is_catalogue(owner.tag) ? "catalogue" : to_string(type));
    add_field(info, "slots", slots.count);
    add_field(info, "value_bytes",
              slots.offsets == nullptr ? fmt::to_string(slots.width) : "mixed");
    add_field(info, "used_bytes", engine::used_bytes(page));
    if (engine::spill_of(page) != engine::no_spill)
        add_field(info, "cascade_from_cell", engine::spill_of(page));
    for (std::size_t slot = 0; slot < slots.count; ++slot)
        info.slots.emplace_back(slots.key(slot), describe_slot(kind, slots, slot));
}

/// A large value's later pages have no header, so the nearest page before that has one must tell.
void describe_value_part(const PageReader& reader, PageId id, PageInfo& info) {
    constexpr std::uint32_t longest =
        storage::Extent{PageId::none, limits::value_bytes + 2 * limits::key_bytes}.pages().count;
    for (PageId head{number(id) - 1};
         head >= storage::first_data_page && number(id) - number(head) < longest;
         head = PageId{number(head) - 1}) {
        const char* page = reader.address(head);
        if (!storage::is_intact(page, head)) continue;
        const storage::Extent extent = storage::extent_at(head, page);
        if (storage::kind_of(page) != PageKind::value || extent.pages().end() <= id) break;
        const std::vector<PageId> damaged = damaged_pages(reader, extent);
        if (std::binary_search(damaged.begin(), damaged.end(), id)) break;
        info.kind = to_string(PageKind::value);
        return add_field(info, "first_page", number(head));
    }
    reader.fail(id, "its checksum does not match");
}

bool is_free(const PageReader& reader, const storage::FreeLists& lists, PageId id) {
    bool found = false;
    try {
        walk_free_lists(reader, lists, [&](PageId, const storage::FreeListPage& list) {
            for (const storage::FreeRun& run : list.runs)
                found |= run.pages.first <= id && id < run.pages.end();
        });
    } catch (const storage::Damage&) {  // Other pages can still be shown.
    }
    return found;
}

void describe(const engine::Session& session, PageId id, PageInfo& info) {
    const PageReader& reader = *session.context().reader;
    if (id == PageId{0}) {
        info.kind = "header";
        add_field(info, "format_version", session.record().format);
        return add_field(info, "page_bytes", engine::page_bytes);
    }
    if (id < storage::first_data_page) return describe_commit(reader, id, info);
    if (is_free(reader, session.record().free, id)) {
        info.kind = "free";
        return;
    }
    const char* page = reader.address(id);
    if (!storage::is_intact(page, id)) return describe_value_part(reader, id, info);

    const PageKind kind = storage::kind_of(page);
    info.kind = to_string(kind);
    add_field(info, "commit", number(storage::txn_of(page)));
    add_field(info, "checksum", fmt::format("{:016x}", storage::load<std::uint64_t>(page)));
    if (kind == PageKind::value) {
        add_field(info, "value_bytes", storage::extent_at(id, page).bytes);
        add_field(info, "pages", storage::extent_at(id, page).pages().count);
    } else if (kind == PageKind::free_list) {
        describe_free_list(reader, id, info);
    } else if (kind == PageKind::branch || kind == PageKind::leaf || kind == PageKind::records) {
        describe_slots(
            reader.read(id, kind,
                        kind == PageKind::records ? &Cost::home_pages : &Cost::directory_pages),
            info);
    } else {
        reader.fail(id, "its kind is unknown");
    }
}

}  // namespace

PageInfo describe_page(const Snapshot& snapshot, std::uint64_t page) try {
    const engine::Session& session = engine::Access::session(snapshot);
    const std::uint32_t pages = session.record().page_count;
    PageInfo info;
    if (page >= pages) {
        const storage::Pager& pager = session.database().pager;
        const std::uint64_t in_file =
            std::max<std::uint64_t>(pages, pager.file().size() / engine::page_bytes);
        if (page >= in_file) {
            throw Error(ErrorCode::invalid_argument,
                        fmt::format("{}: no page {}: the pages are 0 to {}", pager.name(), page,
                                    in_file - 1));
        }
        info.kind = "free";
        return info;
    }
    try {
        describe(session, PageId{static_cast<std::uint32_t>(page)}, info);
    } catch (const storage::Damage& damage) {
        info = {"damaged", {{"cause", damage.what()}}, KeyType::u64, {}};
    }
    return info;
} catch (const std::bad_alloc&) {
    detail::fail_no_memory();
}

}  // namespace pleat
