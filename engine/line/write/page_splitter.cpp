#include "engine/line/write/page_splitter.hpp"

namespace pleat::engine {
namespace {

/// Where to cut the items: as near their middle as two positions meet, with both parts fitting.
std::optional<std::size_t> cut_of(const Shape& shape, Items items) {
    const auto will_do = [&](std::size_t cut) {
        return cut > 0 && cut < items.size() &&
               shape.position(items[cut - 1].key) < shape.position(items[cut].key) &&
               footprint_of(items.first(cut)).fits() && footprint_of(items.subspan(cut)).fits();
    };
    const std::size_t half = footprint_of(items).weight / 2;
    std::size_t middle = 0;
    for (std::size_t weight = 0; weight < half;) weight += items[middle++].weight();
    for (std::size_t away = 0; away < items.size(); ++away) {
        if (will_do(middle - away)) return middle - away;
        if (will_do(middle + away)) return middle + away;
    }
    return std::nullopt;
}

/// A searched zone's entry, taken apart so that it can be changed.
struct Parts {
    Zone zone;
    std::vector<PageId> pages;
    std::vector<Position> bounds;

    std::string entry() const {
        Zone whole = zone;
        whole.shape.pages[0] = static_cast<std::uint16_t>(pages.size());
        whole.bounds = reinterpret_cast<const char*>(bounds.data());
        return encode_zone(whole, pages, true);
    }
};

/// Takes the upper half of the pages away, as a zone of their own. It reads the lower half to count
/// its records, but moves none. Nothing happens if a half would be empty.
std::optional<Parts> take_upper_half(const LineState& line, Parts& lower) {
    const auto half = static_cast<std::ptrdiff_t>(lower.pages.size() / 2);
    std::uint32_t records = 0;
    std::uint32_t weight = 0;
    std::uint64_t last_key = 0;
    for (const PageId id : std::span(lower.pages).first(static_cast<std::size_t>(half))) {
        if (id == PageId::none) continue;
        const Slots slots = slots_of(line.reader->read(id, PageKind::records, line.costs.home));
        if (slots.count == 0) continue;
        records += slots.count;
        weight +=
            static_cast<std::uint32_t>(whole_key_bytes * slots.count + slots.start_of(slots.count));
        last_key = slots.key(slots.count - 1);
    }
    if (records == 0 || records >= lower.zone.records) return std::nullopt;

    Parts upper{lower.zone,
                {lower.pages.begin() + half, lower.pages.end()},
                {lower.bounds.begin() + half, lower.bounds.end()}};
    upper.zone.first_key =
        lower.zone.shape.first_key_at(lower.bounds[static_cast<std::size_t>(half) - 1] + 1);
    upper.zone.records -= records;
    upper.zone.weight -= weight;
    lower.zone.last_key = last_key;
    lower.zone.records = records;
    lower.zone.weight = weight;
    lower.zone.shape.updates = upper.zone.shape.updates /= 2;  // They share what was paid.
    lower.pages.resize(static_cast<std::size_t>(half));
    lower.bounds.resize(static_cast<std::size_t>(half) - 1);
    return upper;
}

}  // namespace

bool split_page(PageWriter& pages, LineState& line, std::uint32_t rank, Zone counted,
                const Item& item) {
    const Shape shape = counted.shape;
    if (shape.pages[0] == max_searched_pages) return false;
    const std::uint32_t index = counted.land(0, shape.position(item.key)).index;
    Parts parts{counted, counted.page_ids(), {}};
    for (unsigned place = 0; place + 1 < shape.pages[0]; ++place)
        parts.bounds.push_back(counted.bound_at(place));

    char* const page = pages.edit(parts.pages[index], PageKind::records, line.costs.home);
    const auto before = load<std::array<char, page_bytes>>(page);
    std::vector<Item> items;
    append_items(before.data(), items);
    items.insert(std::upper_bound(items.begin(), items.end(), item, key_before), item);
    const std::optional<std::size_t> cut = cut_of(shape, items);
    if (!cut) return false;

    const PageId added = pages.allocate(1).first;
    fill_page(page, line.owner(), Items(items).first(*cut));
    fill_page(pages.create(added, PageKind::records), line.owner(), Items(items).subspan(*cut));
    line.reader->count(&Cost::records_moved, items.size() - *cut);
    parts.pages.insert(parts.pages.begin() + index + 1, added);
    parts.bounds.insert(parts.bounds.begin() + index, shape.position(items[*cut].key) - 1);

    const std::optional<Parts> upper =
        parts.pages.size() == max_searched_pages ? take_upper_half(line, parts) : std::nullopt;
    Rebuilder rebuilder(pages, line);
    rebuilder.set_entry(rank, 1, parts.zone.last_key, parts.entry());
    if (upper) rebuilder.set_entry(rank + 1, 0, upper->zone.last_key, upper->entry());
    return true;
}

}  // namespace pleat::engine
