// Gathers neighbouring pages that no table could place into a searched zone, which takes 4 bytes of
// directory for each page where a zone of one page takes 24.
#pragma once

#include "engine/line/zone/layout.hpp"

namespace pleat::engine {

class SinglePages {
public:
    explicit SinglePages(unsigned most_pages) noexcept : most_pages_(most_pages) {}

    bool is_full() const noexcept { return pages_.size() >= most_pages_; }
    /// Whether, with this page after them, each page would still have positions of its own.
    bool admits(Items page) const noexcept;
    /// The page's items must follow those of the last page in memory.
    void add(Items page) { pages_.push_back(page); }
    /// Appends the plans for the pages gathered, and starts afresh.
    void move_to(std::deque<ZonePlan>& plans);

private:
    unsigned most_pages_;
    std::vector<Items> pages_;
};

}  // namespace pleat::engine
