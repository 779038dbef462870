#include "storage/extent.hpp"

#include <algorithm>

namespace pleat::storage {
namespace {

constexpr std::size_t value_length_at = 24;

/// Where the checksum of the extent's page `index` lies; always on an earlier page.
constexpr std::size_t table_slot(std::uint32_t index) {
    return page_header::bytes + std::size_t{8} * (index - 1);
}

std::uint64_t bare_checksum(const char* page, PageId id) {
    return hash_bytes({page, page_bytes}, number(id));
}

/// Reads the parts as one stream, then zeros.
class Joined {
public:
    explicit Joined(std::span<const std::string_view> parts) : parts_(parts) {}

    void fill(std::span<char> into) {
        while (!into.empty() && !parts_.empty()) {
            const std::size_t copied = parts_[0].copy(into.data(), into.size(), used_);
            into = into.subspan(copied);
            used_ += copied;
            if (used_ == parts_[0].size()) {
                parts_ = parts_.subspan(1);
                used_ = 0;
            }
        }
        std::fill(into.begin(), into.end(), '\0');
    }

private:
    std::span<const std::string_view> parts_;
    std::size_t used_ = 0;
};

const char* first_page(const PageReader& reader, Extent extent) {
    const PageRun pages = extent.pages();
    if (!reader.is_in_file(pages))
        reader.fail(pages.first, "its value runs past the end of the store");
    const char* head = reader.address(pages.first);
    if (!reader.is_verified(pages.first) || kind_of(head) != PageKind::value) {
        if (pages.count > 1) reader.announce(pages);
        head = reader.check_header(pages.first, PageKind::value);
    }
    if (extent_at(pages.first, head).bytes != extent.bytes) {
        reader.fail(pages.first, "its value has another length than its record says");
    }
    return head;
}

}  // namespace

Extent extent_at(PageId id, const char* page) noexcept {
    return {id, load<std::uint32_t>(page + value_length_at)};
}

Extent write_extent(PageWriter& writer, std::span<const std::string_view> parts) {
    Extent extent{PageId::none, 0};
    for (const std::string_view part : parts)
        extent.bytes += static_cast<std::uint32_t>(part.size());
    const std::uint32_t count = extent.pages().count;
    extent.first = writer.allocate(count).first;

    // The head, which holds the table, stays in memory until the other pages have been written.
    constexpr std::uint32_t piece_pages = 256;
    const auto table_pages = static_cast<std::uint32_t>(table_slot(count) / page_bytes + 1);
    const std::uint32_t head_pages = std::min(count, std::max(table_pages, piece_pages));
    std::string head(head_pages * page_bytes, '\0');
    Joined value(parts);
    value.fill(std::span(head).subspan(table_slot(count)));

    const auto enter = [&](std::uint32_t index, const char* page) {
        store(&head[table_slot(index)], bare_checksum(page, extent.first + index));
    };
    std::string piece;
    for (std::uint32_t at = head_pages; at < count; at += piece_pages) {
        const std::uint32_t pages = std::min(piece_pages, count - at);
        piece.resize(pages * page_bytes);
        value.fill(piece);
        for (std::uint32_t i = 0; i < pages; ++i) enter(at + i, &piece[i * page_bytes]);
        writer.write_value(extent.pages(), at, piece);
    }
    for (std::uint32_t index = head_pages - 1; index > 0; --index) {
        enter(index, &head[index * page_bytes]);
    }
    store(&head[page_header::txn_at], writer.txn());
    store(&head[page_header::kind_at], PageKind::value);
    store(&head[value_length_at], extent.bytes);
    seal(head.data(), extent.first);
    writer.write_value(extent.pages(), 0, head);
    return extent;
}

std::vector<PageId> damaged_pages(const PageReader& reader, Extent extent) {
    return damaged_pages(first_page(reader, extent), extent.pages());
}

std::vector<PageId> damaged_pages(const char* head, PageRun pages) {
    std::vector<PageId> damaged;
    for (std::uint32_t index = 1; index < pages.count; ++index) {
        const auto holder = static_cast<std::uint32_t>(table_slot(index) / page_bytes);
        // A damaged part of the table says nothing about the pages that it covers.
        if (std::binary_search(damaged.begin(), damaged.end(), pages.first + holder)) continue;
        if (load<std::uint64_t>(head + table_slot(index)) !=
            bare_checksum(head + index * page_bytes, pages.first + index)) {
            damaged.push_back(pages.first + index);
        }
    }
    return damaged;
}

std::string_view read_extent(const PageReader& reader, Extent extent) {
    const PageRun pages = extent.pages();
    // The first page's mark stands for the whole value.
    if (!reader.is_verified(pages.first)) {
        if (!reader.checks_checksums()) {
            first_page(reader, extent);
        } else if (const auto damaged = damaged_pages(reader, extent); !damaged.empty()) {
            reader.fail(damaged.front(), "its checksum does not match");
        }
        reader.mark_verified(pages.first);
    }
    const char* head = first_page(reader, extent);
    reader.note(pages, &Cost::value_pages);
    return {head + table_slot(pages.count), extent.bytes};
}

}  // namespace pleat::storage
