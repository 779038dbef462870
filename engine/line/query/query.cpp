#include "engine/line/query/query.hpp"

#include "engine/line/query/walk.hpp"
#include "storage/extent.hpp"

namespace pleat::engine {
namespace {

/// The page of a tiny group is cut off after its last value, so no vector may be read from it.
template <bool Backward>
void take_tiny_group(const LineState& line, Window window, Cursor& cursor) {
    Walk<PortableKernel, Backward> walk(line, cursor);
    walk.begin(window);
    Bookmark& mark = bookmark_of(cursor);
    mark.page = line.packed.data();
    mark.from = Backward ? window.high : window.low;
    mark.limit = Backward ? window.low : window.high;
    const Slots slots = slots_of(mark.page);
    const Search<PortableKernel> search{slots.keys};
    const Aim at{PageId::none, 0, Aim::no_place};
    if (!walk.take(slots, search, walk.choose_block(search, at), at)) cursor.finish();
}

const LineState& line_of(const Cursor& cursor) {
    return state_of({cursor.line, cursor.generation});
}

bool pages_have_moved(const Cursor& cursor) noexcept {
    return cursor.line->epoch.load(std::memory_order_relaxed) != (cursor.epoch & ~awaits_count);
}

void next_run(const LineState& line, Cursor& cursor) {
    const QueryFunctions& functions =
        line.packed.empty() ? *line.functions : query_functions(Isa::portable);
    functions.advance[cursor.step < 0](line, cursor);
}

}  // namespace

void seek_in_tiny_group(const LineState& line, std::uint64_t low, std::uint64_t high, bool backward,
                        Cursor& cursor) {
    backward ? take_tiny_group<true>(line, {low, high}, cursor)
             : take_tiny_group<false>(line, {low, high}, cursor);
}

void seek_many(const LineState& line, std::span<const Window> windows, bool backward,
               Cursor* cursors) {
    if (windows.empty() || !line.packed.empty()) {
        for (const Window window : windows) seek(line, window, backward, *cursors++);
        return;
    }
    line.functions->seek_many[backward](line, windows, cursors);
}

std::uint64_t count_records(const LineState& line, Window window) {
    const LowerBound lower =
        line.packed.empty() ? line.functions->lower_bound : lower_bound_for(Isa::portable);
    const auto count_in = [&](const char* page, Window keys) -> std::uint64_t {
        const SlotRange range = slots_within(slots_of(page).keys, keys, lower);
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
    if (line->epoch.load(std::memory_order_relaxed) != epoch) [[unlikely]] {
        epoch |= engine::awaits_count;  // The next record has not been counted.
        if (engine::pages_have_moved(*this)) return refresh();
        epoch &= ~engine::awaits_count;
    }
    engine::next_run(engine::line_of(*this), *this);
}

// The records are the same, but their pages have moved: run the query again up to this record.
void Cursor::refresh() {
    if (!engine::pages_have_moved(*this)) return;
    const engine::LineState& state = engine::line_of(*this);
    const bool was_counted = (epoch & engine::awaits_count) == 0;
    if (state.changed_at > (epoch & ~engine::awaits_count)) {
        throw Error(ErrorCode::stale,
                    "this iterator is stale: its table was changed; collect the keys first, then "
                    "change them");
    }
    const std::uint64_t wanted = index();
    engine::seek(state, engine::bookmark_of(*this).window, step < 0, *this);
    while (!done() && passed <= wanted) engine::next_run(state, *this);
    if (!done()) slot = stop - static_cast<std::ptrdiff_t>(passed - wanted) * step;
    if (was_counted) epoch &= ~engine::awaits_count;
}

void Cursor::refresh_for_caller() {
    refresh();
    if ((epoch & engine::awaits_count) == 0) return;
    epoch &= ~engine::awaits_count;
    engine::line_of(*this).reader->count(&Cost::records_returned);
}

std::string_view Cursor::large_value() const {
    const engine::Bookmark& mark = engine::bookmark_of(*this);
    return engine::value_at(*engine::line_of(*this).reader, engine::slots_of(mark.page),
                            mark.first_slot + static_cast<std::size_t>(slot));
}

std::string_view take_byte_key(std::string_view& stored) {
    if (const auto key = engine::split_byte_key(stored)) return *key;
    throw Error(ErrorCode::damaged, "a record is shorter than its key; run `pleat check`");
}

}  // namespace pleat::detail
