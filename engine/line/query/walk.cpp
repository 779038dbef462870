// The rare steps of the read path, which are the same for every instruction set.
#include "engine/line/query/walk.hpp"

namespace pleat::engine {
namespace {

Stretch stretch_at(const LineState& line, const Zone& zone, std::uint64_t key) {
    return find_stretch(*line.reader, line.costs, zone, zone.shape.position(key));
}

template <bool Backward>
bool step_past_stretch(const LineState& line, Bookmark& mark) {
    if (!line.packed.empty()) return false;
    const Window window = mark.window;
    const Zone zone = zone_at(mark.path);
    const std::uint64_t end = Backward ? zone.clamp(window).low : zone.clamp(window).high;
    const std::uint64_t edge = stretch_at(line, zone, mark.from).edge<Backward>(zone.shape, end);
    if (edge != end) {
        mark.from = Backward ? edge - 1 : edge + 1;
        return true;
    }
    // The next zone may share this one's last key, so a window that ends on it goes on.
    const bool ends_here = Backward ? window.low > zone.first_key : window.high < zone.last_key;
    if (ends_here || !line.directory().step(mark.path, Backward)) return false;
    const Window keys = zone_at(mark.path).clamp(window);
    mark.from = Backward ? keys.high : keys.low;
    return keys.low <= keys.high;
}

}  // namespace

const char* open_cascade(const LineState& line, Cursor& cursor) {
    Bookmark& mark = bookmark_of(cursor);
    const Zone zone = zone_at(mark.path);
    const Stretch stretch = stretch_at(line, zone, mark.from);
    mark.limit = cursor.step < 0 ? stretch.edge<true>(zone.shape, mark.window.low)
                                 : stretch.edge<false>(zone.shape, mark.window.high);
    return stretch.page;
}

bool leave_stretch(const LineState& line, Cursor& cursor) {
    Bookmark& mark = bookmark_of(cursor);
    const bool backward = cursor.step < 0;
    if (!(backward ? step_past_stretch<true>(line, mark) : step_past_stretch<false>(line, mark)))
        return false;
    if (++mark.pages_walked == mark.read_ahead_at) read_ahead(line, mark, backward);
    return true;
}

void meter_run(const LineState& line, Cursor& cursor) {
    if (line.is_catalogue() || !line.reader->is_metered()) return;
    line.reader->count(&Cost::records_examined);
    cursor.epoch |= awaits_count;
    cursor.passed = cursor.index() + 1;
    cursor.stop = cursor.slot + cursor.step;
    cursor.more = bookmark_of(cursor).page_has_more = true;
}

}  // namespace pleat::engine
