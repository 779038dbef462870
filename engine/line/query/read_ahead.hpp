// Asking the kernel for pages before they are needed.
#pragma once

#include <utility>

#include "engine/line/query/bookmark.hpp"
#include "engine/line/query/line_state.hpp"

namespace pleat::engine {

/// Tells the kernel of pages that are about to be read, neighbours in one request. Of a page that
/// is in memory, it fetches the start into the processor's cache.
class Announcer {
public:
    explicit Announcer(const PageReader& reader, bool asks_kernel = true) noexcept
        : reader_(reader), asks_kernel_(asks_kernel) {}
    Announcer(const Announcer&) = delete;
    Announcer& operator=(const Announcer&) = delete;
    ~Announcer() { flush(); }

    void add(PageId id) noexcept;
    /// Up to `most` of the zone's pages that hold `keys`, from one end. Returns about how many.
    unsigned add(const Zone& zone, Window keys, bool backward, unsigned most) noexcept;
    void flush() noexcept { reader_.announce(std::exchange(run_, {PageId::none, 0})); }

private:
    const PageReader& reader_;
    bool asks_kernel_;
    storage::PageRun run_{PageId::none, 0};
};

/// Announces the pages that a scan will need next, and sets when to do so again.
[[gnu::noinline]] void read_ahead(const LineState& line, Bookmark& mark, bool backward);
void announce_zone(const PageReader& reader, const Zone& zone);
/// The directory's leaves in which a batch will start, if a sample of them has not been read yet.
[[gnu::noinline]] void announce_leaves(const LineState& line, std::span<const Window> windows,
                                       bool backward);

}  // namespace pleat::engine
