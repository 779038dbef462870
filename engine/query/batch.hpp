// A batch of queries as a pipeline: each stage is done for all of them, so that its waits overlap.
#pragma once

#include "engine/query/walk.hpp"

namespace pleat::engine {

template <class Kernel, bool Backward>
class Batch {
public:
    Batch(const LineState& line, std::span<const Window> windows, Cursor* cursors) noexcept
        : line_(line), windows_(windows), cursors_(cursors), is_large_(is_large(line)) {}

    void run() {
        const std::size_t count = windows_.size();
        announce_leaves(line_, windows_, Backward);
        Announcer announcer(*line_.reader);
        for (std::size_t i = 0; i < count; ++i) pages_[i] = aim_by_directory(i, announcer);
        announcer.flush();
        // A prefetch that misses the TLB holds up what follows it, so only in a loop this tight do
        // the page-table walks run side by side.
        for (std::size_t i = 0; i < count && is_large_; ++i) prefetch(pages_[i]);

        constexpr std::size_t lead = 8;
        for (std::size_t i = 0; i < count + lead; ++i) {
            if (i < count && is_large_) fetch_lines(pages_[i], aims_[i], false);
            if (i >= lead) search(i - lead);
        }
    }

private:
    using Steps = Walk<Kernel, Backward>;
    template <class T>
    using Each = std::array<T, detail::Line::batch>;

    const char* aim_by_directory(std::size_t i, Announcer& announcer) {
        const PageReader& reader = *line_.reader;
        begin_walk(line_, windows_[i], Backward, cursors_[i]);
        Aim& at = aims_[i] = {};
        if (Steps::enter(line_, cursors_[i])) aim<Backward>(cursors_[i], at);
        // Perhaps not in memory: the disk gets all the batch's pages before any is awaited.
        if (!reader.is_ready(at.id)) announcer.add(at.id);
        return reader.address(at.id);
    }

    void search(std::size_t i) {
        Cursor& cursor = cursors_[i];
        if (aims_[i].kind == Aim::Kind::nothing) {
            cursor.finish();
        } else if (!Steps::take_run(line_, cursor, aims_[i])) {
            line_.functions->walk(line_, cursor, false);
        }
        if (is_large_ && !cursor.done())
            prefetch(cursor.page.stored(static_cast<std::size_t>(cursor.slot)).data());
    }

    const LineState& line_;
    std::span<const Window> windows_;
    Cursor* cursors_;
    bool is_large_;
    Each<Aim> aims_;
    Each<const char*> pages_;
};

}  // namespace pleat::engine
