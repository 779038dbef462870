// A batch of queries: the steps of walk.hpp as a pipeline, so that the waits for memory overlap.
#pragma once

#include "engine/line/query/walk.hpp"

namespace pleat::engine {

template <class Kernel, bool Backward>
class Batch {
public:
    Batch(const LineState& line, std::span<const Window> windows, Cursor* cursors) noexcept
        : line_(line), windows_(windows), cursors_(cursors) {}

    void run() {
        aim_all();
        // A step starts to fetch what the next one reads, and runs this many queries ahead of it.
        constexpr std::size_t lead = 6;
        for (std::size_t i = 0; i < count_ + 2 * lead; ++i) {
            if (i + lead < count_) prefetch(queries_[i + lead].page);
            if (i < count_) open(queries_[i]);
            if (i - lead < count_) choose_block(queries_[i - lead]);
            if (i - 2 * lead < count_) take(queries_[i - 2 * lead]);
        }
    }

private:
    using Steps = Walk<Kernel, Backward>;
    struct Query {
        Cursor* cursor;
        const char* page;
        Aim at;
        unsigned block;
    };

    void aim_all() {
        const PageReader& reader = *line_.reader;
        announce_leaves(line_, windows_, Backward);
        const QuickReader pages(reader);
        for (std::size_t i = 0; i < windows_.size(); ++i) {
            Cursor& cursor = cursors_[i];
            Steps walk(line_, cursor);
            walk.begin(windows_[i]);
            if (Aim at; walk.enter(at, false)) {
                queries_[count_++] = {&cursor, pages.address(at.page), at, 0};
            } else {
                cursor.finish();
            }
        }
        // The disk gets all the pages that may not be in memory before any is awaited.
        Announcer announcer(reader);
        for (std::size_t i = 0; i < count_; ++i) {
            if (!reader.is_ready(queries_[i].at.page)) announcer.add(queries_[i].at.page);
        }
        announcer.flush();
        // A prefetch that misses the TLB holds up what follows it, so only in a loop this tight do
        // the page-table walks run side by side.
        for (std::size_t i = 0; i < count_; ++i) prefetch(queries_[i].page);
    }

    void open(Query& query) {
        query.page = Steps(line_, *query.cursor).open(query.at);
        if (query.page != nullptr && query.at.place == Aim::no_place)
            Search<Kernel>{slots_of(query.page).keys}.fetch_fences();
    }

    void choose_block(Query& query) noexcept {
        if (query.page == nullptr) return;
        const Search<Kernel> search{slots_of(query.page).keys};
        query.block = Steps(line_, *query.cursor).choose_block(search, query.at);
        // The block, and the keys past it that its last slot's run would unpack.
        constexpr std::size_t block_bytes = 5 * cache_line_bytes;
        prefetch(search.keys.address(query.block) - (Backward ? cache_line_bytes : 0), block_bytes);
    }

    void take(Query& query) {
        Cursor& cursor = *query.cursor;
        Steps walk(line_, cursor);
        if (query.page == nullptr) {
            cursor.more = true;
            return walk.go_on();
        }
        const Slots slots = slots_of(query.page);
        const Search<Kernel> search{slots.keys};
        if (!walk.take(slots, search, query.block, query.at)) return walk.go_on();
        prefetch(cursor.run.values + cursor.run.starts[static_cast<std::size_t>(cursor.slot)]);
    }

    const LineState& line_;
    std::span<const Window> windows_;
    Cursor* cursors_;
    std::array<Query, detail::Line::batch> queries_;  // Those whose window reaches a zone.
    std::size_t count_ = 0;
};

}  // namespace pleat::engine
