// A page of a free list: runs of unused pages, with the commits that could still see them.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "storage/page_reader.hpp"

namespace pleat::storage {

struct FreeListPage {
    static constexpr std::size_t capacity = (page_bytes - page_header::bytes) / sizeof(FreeRun);

    PageId next;
    std::vector<FreeRun> runs;
};

const char* validate_free_list(const char* page);
/// Leaves out the last `taken` runs.
FreeListPage read_free_list(const PageReader& reader, PageId id, std::size_t taken = 0);
/// Throws damaged, naming the page `list`, if a run lies outside the store.
void check_free_runs(const PageReader& reader, PageId list, std::span<const FreeRun> runs);
void write_free_list(char* page, PageId next, std::span<const FreeRun> runs);

/// Visits every page of every list, and as PageId::none the commit record's short list.
void walk_free_lists(const PageReader& reader, const FreeLists& lists,
                     const std::function<void(PageId, const FreeListPage&)>& visit);

}  // namespace pleat::storage
