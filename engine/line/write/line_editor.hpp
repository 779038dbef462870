// Inserts and erases the records of one line, and calls in the rebuilder when the policy says so.
#pragma once

#include <functional>

#include "engine/line/write/open_zone.hpp"

namespace pleat::engine {

/// The last page of a line, kept at hand so that rising keys need no search. It holds only while
/// nothing else touches the line or its buffers, which the epoch shows.
struct Tail {
    const Ticket* line = nullptr;
    std::uint64_t epoch = 0;
    char* page = nullptr;
    OpenEntry entry{};

    /// Returns false if the record has to go the long way.
    bool append(LineState& state, std::uint64_t key, std::string_view value) noexcept;
};

/// Decides for each record in an erase's window, in order.
enum class Verdict { keep, erase, erase_and_stop };
using Judge = std::function<Verdict(const Slots&, std::size_t slot)>;

class LineEditor {
public:
    LineEditor(PageWriter& pages, LineState& line) noexcept
        : pages_(pages), line_(line), rebuilder_(pages, line) {}

    /// The item must not point into a page buffer. Sets `tail` if it went to the line's last page.
    void insert(const Item& item, Tail* tail = nullptr);
    /// Inserts sorted items, rebuilding the zones that get many. Stops after about one zone's
    /// work, so that the caller can bound its memory, and returns how many it took.
    std::size_t merge_some(Items items);
    /// Erases the window's records, or those that `judge` condemns. Returns how many went.
    std::uint64_t erase(Window window, const Judge& judge = {});

    /// Turns a tiny line's pages into LineState::packed, and back.
    void pack_if_tiny();
    void unpack();

private:
    Path zone_for(const Item& item) const;
    std::uint32_t erase_in_zone(Path path, Window window, const Judge& judge, bool& stop);

    PageWriter& pages_;
    LineState& line_;
    Rebuilder rebuilder_;
};

[[gnu::flatten]] inline bool Tail::append(LineState& state, std::uint64_t key,
                                          std::string_view value) noexcept {
    if (line != &state.ticket || epoch != line->epoch.load(std::memory_order_relaxed) ||
        key < load<std::uint64_t>(entry.last_keys[0]) || state.reader->is_metered()) {
        return false;
    }
    const Slots slots = slots_of(page);
    if (slots.offsets != nullptr || value.size() != slots.width ||
        !fits_in_place(page, slots, {key, value.data(), static_cast<std::uint16_t>(slots.width)})) {
        return false;
    }

    copy_value(const_cast<char*>(slots.values) + std::size_t{slots.count} * slots.width, value);
    store_key(slots.keys, slots.count, key);
    store(page + slot_header::count_at, static_cast<std::uint16_t>(slots.count + 1));
    auto brief = load<BriefEntry>(entry.entry);
    brief.count_in(whole_key_bytes + slots.width);
    store(entry.entry, brief);
    entry.set_last_key(key);
    ++state.root.records;
    state.note_change();
    epoch = state.changed_at;
    return true;
}

}  // namespace pleat::engine
