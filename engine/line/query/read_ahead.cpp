// Read-ahead for scans. The mapping is advised as random, so the kernel does none by itself.
#include "engine/line/query/read_ahead.hpp"

namespace pleat::engine {
namespace {

/// A shorter walk is not worth a system call, and should read no page that it does not need.
constexpr std::uint32_t pages_before_asking_kernel = 8;
/// The header and the first keys; with wide values, all the keys.
constexpr std::size_t head_bytes = 4 * cache_line_bytes;
constexpr std::uint32_t most_pages_ahead = 1024;
/// If the leaves of this many of a batch's queries have been read, the others' probably have too.
constexpr std::size_t sampled_windows = 4;

}  // namespace

void Announcer::add(PageId id) noexcept {
    if (id == PageId::none || (run_.first <= id && id < run_.end())) return;
    // Here the page-table walks overlap; in a scan, each would be waited for.
    if (reader_.is_ready(id)) return prefetch(reader_.address(id), head_bytes);
    if (!asks_kernel_) return;
    if (id != run_.end()) reader_.announce(std::exchange(run_, {id, 0}));
    ++run_.count;
}

unsigned Announcer::add(const Zone& zone, Window keys, bool backward, unsigned most) noexcept {
    const Shape& shape = zone.shape;
    const Position low = shape.position(keys.low);
    const Position high = shape.position(keys.high);
    const bool is_folded = shape.sheets > 1;
    unsigned first = is_folded ? low >> shape.cell_bits : zone.land(0, low).index;
    unsigned end = (is_folded ? high >> shape.cell_bits : zone.land(0, high).index) + 1;
    if (end - first >= shape.pages[0] && most >= shape.pages[0]) {
        for (unsigned place = 0; place < shape.total_pages(); ++place) add(zone.page_at(place));
        return shape.total_pages();
    }
    const unsigned pages = std::min(end - first, most);
    if (!is_folded) {
        if (backward) first = end - pages;
        for (unsigned place = first; place < first + pages; ++place) add(zone.page_at(place));
        return pages;
    }
    Position x = backward ? high : low;
    for (unsigned added = 0; added < pages && low <= x && x <= high; ++added) {
        const Landing landing = zone.land(0, x);
        add(zone.page_at(landing.index));
        x = backward ? landing.first - 1 : landing.last + 1;
    }
    return pages;
}

void announce_zone(const PageReader& reader, const Zone& zone) {
    if (zone.is_one_page()) return;
    Announcer(reader).add(zone, detail::everything, false, zone.shape.pages[0]);
}

void announce_leaves(const LineState& line, std::span<const Window> windows, bool backward) {
    if (line.root.height < 2) return;
    const auto leaf_of = [&](Window window) {
        Path path;
        return line.directory().leaf_reaching(backward ? window.high : window.low, path,
                                              line.functions->lower_bound);
    };
    const auto is_ready = [&](Window window) { return line.reader->is_ready(leaf_of(window)); };
    if (std::ranges::all_of(windows.first(std::min(windows.size(), sampled_windows)), is_ready))
        return;
    Announcer announcer(*line.reader);
    for (const Window window : windows) announcer.add(leaf_of(window));
}

void read_ahead(const LineState& line, Bookmark& mark, bool backward) {
    const bool is_long = mark.pages_walked >= pages_before_asking_kernel;
    // Twice as far as the scan has come, since the caller may stop at any record.
    const std::uint32_t wanted =
        std::clamp(2 * mark.pages_walked, pages_before_asking_kernel, most_pages_ahead);
    Announcer announcer(*line.reader, is_long);
    Window window = mark.window;
    (backward ? window.high : window.low) = mark.from;
    std::uint32_t pages = 0;
    // Only within this leaf, so that nothing is read, or found damaged, before its time.
    const Slots leaf = node_slots(mark.path.leaf);
    for (unsigned slot = mark.path.slots[0]; pages < wanted && slot < leaf.count;
         slot += backward ? -1U : 1U) {
        const Zone zone = zone_at(leaf, slot);
        const Window keys = zone.clamp(window);
        if (keys.low > keys.high) break;
        // A long scan takes a whole zone at once, which brings its cascade along.
        pages += announcer.add(zone, keys, backward, is_long ? most_pages_ahead : wanted - pages);
    }
    mark.read_ahead_at =
        is_long ? mark.pages_walked + std::max(pages * 3 / 4, 1U) : pages_before_asking_kernel;
}

}  // namespace pleat::engine
