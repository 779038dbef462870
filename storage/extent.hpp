// A large value on neighbouring pages of its own. So that it can be read as one view, only its
// first page has a header; a table after that header holds the checksums of the others.
#pragma once

#include <span>
#include <vector>

#include "storage/page_writer.hpp"

namespace pleat::storage {

/// What a record holds in place of the value.
struct Extent {
    PageId first;
    std::uint32_t bytes;

    constexpr PageRun pages() const noexcept {
        // Each page after the first also takes 8 bytes of the table.
        constexpr std::uint64_t room = page_bytes - 8;
        return {first,
                static_cast<std::uint32_t>((bytes + page_header::bytes - 8 + room - 1) / room)};
    }
};
static_assert(sizeof(Extent) == 8);

/// The extent that starts with this page.
Extent extent_at(PageId id, const char* page) noexcept;
/// Writes the parts, joined, as one value.
Extent write_extent(PageWriter& writer, std::span<const std::string_view> parts);
/// Checks all the value's pages before their first use. Throws damaged.
std::string_view read_extent(const PageReader& reader, Extent extent);
/// The pages after the first that fail their checksums. Throws if the first is damaged.
std::vector<PageId> damaged_pages(const PageReader& reader, Extent extent);
/// The same for a value that lies at `head`, and whose first page is intact.
std::vector<PageId> damaged_pages(const char* head, PageRun pages);

}  // namespace pleat::storage
