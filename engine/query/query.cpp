#include "engine/query/query.hpp"

#include "engine/query/walk.hpp"
#include "storage/extent.hpp"

namespace pleat::engine {
namespace {

bool hand_out(const LineState& line, Cursor& cursor, const Slots& slots, unsigned start,
              unsigned stop) {
    return cursor.step < 0 ? start_run<true>(line, cursor, slots, start, stop)
                           : start_run<false>(line, cursor, slots, start, stop);
}

/// For the rare pages, and those too short for a vector to be read from.
SlotRange search_portably(const LineState& line, const Slots& slots, Window keys) {
    Search<PortableKernel> search(slots);
    const SlotRange run{search.lower_bound(keys.low), keys.high == detail::last_code
                                                          ? slots.count
                                                          : search.lower_bound(keys.high + 1)};
    if (!line.is_catalogue()) line.reader->count(&Cost::records_examined, search.examined);
    return run;
}

[[gnu::noinline]] void seek_packed(const LineState& line, Cursor& cursor) {
    const Slots slots = slots_of(line.packed.data());
    auto [start, stop] = search_portably(line, slots, cursor.window);
    if (cursor.step < 0) std::swap(start, stop);
    cursor.last_run = true;
    if (!hand_out(line, cursor, slots, start, stop)) cursor.finish();
}

const LineState& line_of(const Cursor& cursor) {
    return state_of({cursor.line, cursor.generation});
}

/// Moves past the current run, or when metered past the current record.
void leave_run(const LineState& line, Cursor& cursor) {
    if (cursor.stop != cursor.run_stop) {
        const int past = cursor.step < 0 ? 1 : 0;
        hand_out(line, cursor, cursor.page, static_cast<unsigned>(cursor.stop + past),
                 static_cast<unsigned>(cursor.run_stop + past));
    } else {
        line.functions->walk(line, cursor, false);
    }
}

template <bool Backward>
bool take_stretch(const LineState& line, Cursor& cursor, Window keys) {
    const Zone zone = zone_at(cursor.path);
    const Shape& shape = zone.shape;
    const std::uint64_t limit = Backward ? keys.low : keys.high;
    const Position x = shape.position(Backward ? keys.high : keys.low);
    const Stretch stretch = find_stretch(*line.reader, line.costs, zone, x, shape.land(0, x));
    const std::uint64_t edge = stretch.edge<Backward>(shape, limit, shape.position(limit));
    plan_after<Backward>(cursor, zone, keys, edge);
    if (stretch.page == nullptr) return false;

    (Backward ? keys.low : keys.high) = edge;
    const Slots slots = slots_of(stretch.page);
    const SlotRange run = search_portably(line, slots, keys);
    return start_run<Backward>(line, cursor, slots, Backward ? run.end : run.first,
                               Backward ? run.first : run.end);
}

}  // namespace

bool take_cascade_run(const LineState& line, Cursor& cursor, Window keys) {
    return cursor.step < 0 ? take_stretch<true>(line, cursor, keys)
                           : take_stretch<false>(line, cursor, keys);
}

void seek(const LineState& line, Window window, bool backward, Cursor& cursor) {
    line.note_cursor();
    begin_walk(line, window, backward, cursor);
    line.packed.empty() ? line.functions->walk(line, cursor, true) : seek_packed(line, cursor);
}

void seek_many(const LineState& line, std::span<const Window> windows, bool backward,
               Cursor* cursors) {
    if (windows.empty() || !line.packed.empty()) {
        for (const Window window : windows) seek(line, window, backward, *cursors++);
        return;
    }
    line.note_cursor();
    line.functions->seek_many(line, windows, backward, cursors);
}

std::uint64_t count_records(const LineState& line, Window window) {
    const LowerBound lower =
        line.packed.empty() ? line.functions->lower_bound : lower_bound_for(Isa::portable);
    const auto count_in = [&](const char* page, Window keys) -> std::uint64_t {
        const SlotRange range = slots_within(slots_of(page), keys, lower);
        return range.end - range.first;
    };
    if (window.low > window.high) return 0;
    if (!line.packed.empty()) return count_in(line.packed.data(), window);

    const Directory directory = line.directory();
    Path path;
    std::uint64_t total = 0;
    for (bool more = line.root.height > 0 && directory.first_reaching(window.low, path, lower);
         more; more = directory.step(path, false)) {
        const Zone zone = zone_at(path);
        const Window keys = zone.clamp(window);
        if (keys.low > keys.high) break;
        if (zone.lies_within(window)) {
            total += zone.records;
            continue;
        }
        for_each_stretch(*line.reader, line.costs, zone, keys,
                         [&](const Stretch& stretch, Window part) {
                             if (stretch.page != nullptr) total += count_in(stretch.page, part);
                             return true;
                         });
        if (window.high < zone.last_key) break;
    }
    return total;
}

std::string_view value_at(const PageReader& reader, const Slots& slots, std::size_t slot) {
    if (!slots.is_large(slot)) return slots.stored(slot);
    return storage::read_extent(reader, load<storage::Extent>(slots.stored(slot).data()));
}

std::optional<std::string_view> first_value(const LineState& line, const detail::AnyKey& key) {
    std::optional<std::string_view> found;
    for_each_value(line, key, [&](std::string_view value) {
        found = value;
        return false;
    });
    return found;
}

}  // namespace pleat::engine

namespace pleat::detail {

void Cursor::advance() {
    if (line->epoch.load(std::memory_order_relaxed) != epoch) [[unlikely]]
        return refresh();
    engine::leave_run(*static_cast<engine::Ticket*>(line)->line, *this);
}

// The records are the same, but their pages have moved: run the query again up to this record.
void Cursor::refresh() {
    const engine::LineState& state = engine::line_of(*this);
    if (state.changed_at > epoch) {
        throw Error(ErrorCode::stale,
                    "this iterator is stale: its table was changed; collect the keys first, then "
                    "change them");
    }
    const std::uint64_t wanted = index();
    engine::seek(state, window, step < 0, *this);
    while (!done() && passed <= wanted) engine::leave_run(state, *this);
    if (!done()) slot = stop - static_cast<std::int32_t>(passed - wanted) * step;
}

std::string_view Cursor::large_value() const {
    return engine::value_at(*engine::line_of(*this).reader, page, static_cast<std::size_t>(slot));
}

std::string_view take_byte_key(std::string_view& stored) {
    if (const auto key = engine::split_byte_key(stored)) return *key;
    throw Error(ErrorCode::damaged, "a record is shorter than its key; run `pleat check`");
}

}  // namespace pleat::detail
