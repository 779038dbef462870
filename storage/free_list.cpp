#include "storage/free_list.hpp"

namespace pleat::storage {
namespace {

constexpr std::size_t run_count_at = 18;
constexpr std::size_t next_list_page_at = 24;

}  // namespace

const char* validate_free_list(const char* page) {
    const bool fits = load<std::uint16_t>(page + run_count_at) <= FreeListPage::capacity;
    return fits ? nullptr : "it lists more runs than fit";
}

FreeListPage read_free_list(const PageReader& reader, PageId id, std::size_t taken) {
    const char* page = reader.read(id, PageKind::free_list, &Cost::directory_pages);
    const std::size_t count = load<std::uint16_t>(page + run_count_at);
    if (taken > count) reader.fail(id, "it lists fewer runs than were taken from it");
    FreeListPage list{load<PageId>(page + next_list_page_at), std::vector<FreeRun>(count - taken)};
    if (count > taken)
        std::memcpy(list.runs.data(), page + page_header::bytes, std::span(list.runs).size_bytes());
    check_free_runs(reader, id, list.runs);
    return list;
}

void check_free_runs(const PageReader& reader, PageId list, std::span<const FreeRun> runs) {
    for (const FreeRun& run : runs) {
        if (run.pages.count == 0 || !reader.holds(run.pages)) {
            reader.fail(list, "it lists free pages outside the store");
        }
    }
}

void write_free_list(char* page, PageId next, std::span<const FreeRun> runs) {
    store(page + run_count_at, static_cast<std::uint16_t>(runs.size()));
    store(page + next_list_page_at, next);
    if (!runs.empty()) std::memcpy(page + page_header::bytes, runs.data(), runs.size_bytes());
}

void walk_free_lists(const PageReader& reader, const FreeLists& lists,
                     const std::function<void(PageId, const FreeListPage&)>& visit) {
    check_free_runs(reader, commit_pages[0], lists.short_list());
    visit(PageId::none, {PageId::none, {lists.short_list().begin(), lists.short_list().end()}});
    std::vector<PageId> heads(lists.held.begin(), lists.held.end());
    heads.push_back(lists.open);
    std::uint32_t visited = 0;
    for (PageId id : heads) {
        while (id != PageId::none) {
            if (++visited > reader.page_count()) reader.fail(id, "the free list runs in a circle");
            const FreeListPage page =
                read_free_list(reader, id, id == lists.open ? lists.open_taken : 0);
            visit(id, page);
            id = page.next;
        }
    }
}

}  // namespace pleat::storage
