// A zone whose pages are being changed one record at a time.
#pragma once

#include <memory>

#include "engine/line/write/rebuilder.hpp"

namespace pleat::engine {

class OpenZone {
public:
    OpenZone(PageWriter& pages, LineState& line, Path path);

    /// Change its counts and bounds freely, then save().
    Zone zone;

    void save() const noexcept;
    std::uint32_t rank() const { return line_.directory().rank_of(path_); }
    const OpenEntry& entry() const noexcept { return entry_; }

    /// The buffer of one of the zone's pages; an empty page gets one.
    char* edit_page(unsigned level, unsigned index);
    void free_page(unsigned level, unsigned index);

    /// Puts the record in its page, if that has room, and returns the page; otherwise null.
    char* try_place(const Item& item);
    /// Makes room by giving up cells to the cascade. Returns, sorted, the records for which no
    /// level had room; they are in no page, and point at bytes that live as long as this object.
    std::vector<Item> place_with_spill(const Item& item);

private:
    struct Target {
        char* page;  ///< Null past the last level.
        unsigned level;
        Landing landing;
    };

    Target find_page(std::uint64_t key, unsigned level);
    bool insert(const Target& target, const Item& item);
    void place(const Item& item, unsigned level, std::vector<Item>& homeless);
    void set_page(unsigned place, PageId id) noexcept;

    PageWriter& pages_;
    LineState& line_;
    Path path_;
    OpenEntry entry_;
    std::vector<std::unique_ptr<std::array<char, page_bytes>>> copies_;
};

}  // namespace pleat::engine
