// A zone as the directory holds it. The entry of a zone of one page is brief. Any other has a
// summary and a shape; then its bounds, if it is searched; then its pages, unless they are
// neighbours.
#pragma once

#include <span>
#include <string>

#include "engine/line/page/kernels.hpp"
#include "engine/line/page/slot_page.hpp"
#include "engine/line/zone/shape.hpp"

namespace pleat::engine {

struct Summary {
    std::uint64_t first_key = 0;
    PageId page = PageId::none;  ///< The first, where there is no list.
    std::uint32_t weight = 0;    ///< Bytes of whole keys and of values.
    std::uint32_t records = 0;
    Width width{};
    /// 0 once sealed. Otherwise the zone was appended, and this counts such zones up to it.
    std::uint16_t open_run = 0;
};
static_assert(sizeof(Summary) == 24 && std::has_unique_object_representations_v<Summary>);

/// The summary of a zone of one page. Inserts of clumped keys make many of these, so it is packed
/// tight.
struct BriefEntry {
    enum Widths : std::uint32_t { fixed, mixed, mixed_with_large };

    std::uint64_t first_key;
    PageId page;
    std::uint32_t records : 9;
    std::uint32_t weight_low : 12;
    std::uint32_t open_run : 8;
    std::uint32_t widths : 2;
    std::uint32_t weight_high : 1;  ///< Stands apart because format 1 has no such bit.

    static constexpr std::uint32_t high_weight = 1 << 12;

    static BriefEntry of(const Summary& zone) noexcept {
        const Widths kind = is_fixed(zone.width)         ? fixed
                            : zone.width == Width::mixed ? mixed
                                                         : mixed_with_large;
        return {zone.first_key,
                zone.page,
                zone.records,
                zone.weight % high_weight,
                zone.open_run,
                kind,
                zone.weight / high_weight};
    }
    std::uint32_t weight() const noexcept { return weight_low + weight_high * high_weight; }
    void count_in(std::uint32_t record_weight) noexcept {
        const std::uint32_t total = weight() + record_weight;
        ++records;
        weight_low = total % high_weight;
        weight_high = total / high_weight;
    }
    Summary summary() const noexcept {
        Width width = widths == mixed ? Width::mixed : Width::mixed_with_large;
        if (widths == fixed)
            width = static_cast<Width>(weight() / std::max<std::uint32_t>(records, 1) -
                                       whole_key_bytes);
        return {first_key, page, weight(), records, width, static_cast<std::uint16_t>(open_run)};
    }
};
static_assert(sizeof(BriefEntry) == 16 && std::has_unique_object_representations_v<BriefEntry>);

/// first_key and last_key bound the keys; erasing may leave them loose. Zones are in key order,
/// and neighbours may share the key at which they meet.
struct Zone : Summary {
    static constexpr std::size_t bounds_at = sizeof(Summary) + sizeof(Shape);

    std::uint64_t last_key = 0;
    Shape shape{};
    const char* list = nullptr;  ///< Points into the entry, as does the next.
    /// Where no fold evens the keys out, a zone is searched: it notes the last position of each of
    /// its pages but the last. Such a zone has no cells and no cascade.
    const char* bounds = nullptr;

    static constexpr std::size_t list_at(const Shape& of) noexcept {
        return bounds_at + (of.sheets == 0 ? sizeof(Position) * (of.pages[0] - 1U) : 0);
    }

    bool is_one_page() const noexcept { return shape.pages[0] == 1; }

    Window clamp(Window window) const noexcept {
        return {greater(window.low, first_key), lesser(window.high, last_key)};
    }
    bool lies_within(Window window) const noexcept {
        return window.low <= first_key && last_key <= window.high;
    }

    /// PageId::none for a page that is empty, which takes no room in the file.
    PageId page_at(unsigned place) const noexcept {
        return list != nullptr ? load<PageId>(list + sizeof(PageId) * place) : page + place;
    }
    std::vector<PageId> page_ids() const;

    Position bound_at(std::size_t place) const noexcept {
        return load<Position>(bounds + sizeof(Position) * place);
    }
    /// The page of a position in a searched zone.
    template <class Kernel>
    unsigned search_bounds(Position x) const noexcept {
        return Kernel::count_less(bounds, shape.pages[0] - 1U, x);
    }
    Landing land(unsigned level, Position x) const noexcept {
        if (!shape.is_searched()) return shape.land(level, x);
        const unsigned last_page = shape.pages[0] - 1U;
        const unsigned index = search_bounds<PortableKernel>(x);
        return {index, 0, index == 0 ? 0 : bound_at(index - 1) + 1,
                index == last_page ? shape.last_position : bound_at(index), true};
    }

    unsigned records_per_page() const noexcept { return records / shape.pages[0]; }
    /// The bytes of each packed key in a typical home page.
    unsigned key_bytes() const noexcept {
        if (shape.sheets == 1 && !is_one_page())
            return lesser(shape.sheet_key_bytes(), whole_key_bytes);
        // The keys of a folded page come from all over the zone.
        return shape.is_searched() ? searched_key_bytes() : key_bytes_for(last_key - first_key);
    }
    unsigned searched_key_bytes() const noexcept {
        return key_bytes_for((last_key - first_key) / shape.pages[0]);
    }
};

/// A zone's entry in its leaf. The read path decodes only the parts that it needs.
struct Entry {
    std::string_view bytes;
    std::uint64_t last_key;

    Entry(const Slots& leaf, std::size_t slot) noexcept
        : bytes(leaf.stored(slot)), last_key(leaf.key(slot)) {}

    std::uint64_t first_key() const noexcept { return load<std::uint64_t>(bytes.data()); }
    bool is_brief() const noexcept { return bytes.size() == sizeof(BriefEntry); }
    BriefEntry brief() const noexcept { return load<BriefEntry>(bytes.data()); }

    // The rest is for an entry that is not brief.
    unsigned sheets() const noexcept {
        return load<std::uint8_t>(bytes.data() + sizeof(Summary) + offsetof(Shape, sheets));
    }
    Zone zone() const noexcept {
        // Field by field, so that the compiler can drop the loads that a caller does not need.
        const char* at = bytes.data();
        const auto read = [&](auto&... fields) {
            ((fields = load<std::remove_reference_t<decltype(fields)>>(at), at += sizeof fields),
             ...);
        };
        Zone zone;
        Shape& shape = zone.shape;
        read(zone.first_key, zone.page, zone.weight, zone.records, zone.width, zone.open_run);
        read(shape.origin, shape.scale, shape.last_position, shape.updates, shape.cascade_records,
             shape.seed);
        read(shape.pages[0], shape.pages[1], shape.pages[2], shape.cell_bits, shape.sheets,
             shape.rehashes, shape.cascade_seed);
        zone.last_key = last_key;
        zone.bounds = bytes.data() + Zone::bounds_at;
        if (bytes.size() > Zone::list_at(zone.shape))
            zone.list = bytes.data() + Zone::list_at(zone.shape);
        return zone;
    }
};

inline Zone zone_at(const Slots& leaf, std::size_t slot) noexcept {
    const Entry entry(leaf, slot);
    return entry.is_brief() ? Zone{entry.brief().summary(), entry.last_key} : entry.zone();
}

/// The shortest entry for the zone with these pages; `listed` asks for one that can be edited.
std::string encode_zone(const Zone& zone, std::span<const PageId> pages, bool listed = false);
/// Writes the zone's summary and shape over those of its entry.
void update_entry(char* entry, const Zone& zone) noexcept;
/// Says what would make the entry unsafe to use, or returns null.
const char* validate_zone(const Slots& leaf, std::size_t slot) noexcept;

}  // namespace pleat::engine
