#include "engine/line/query/fetch.hpp"

namespace pleat::engine {

void fetch_window(const PageReader& reader, const Path& path, Window window) noexcept {
    const Zone zone = zone_at(path);
    const Shape& shape = zone.shape;
    const TypicalPage typical(zone);
    const auto slot_of = [&](Position x) {
        return (x & shape.last_page_cell()) * typical.records >> shape.cell_bits;
    };
    // About how far a record lies from the slot at which its cell is expected.
    const std::size_t error = typical.records / 16;

    const Position high = shape.position(window.high);
    for (Position x = shape.position(window.low); x <= high; x = (x | shape.last_page_cell()) + 1) {
        const char* page = reader.address(zone.page_at(x >> shape.cell_bits));
        const auto fetch = [&](std::size_t from, std::size_t to, std::size_t stride) {
            for (to = lesser(to, page_bytes); from < to; from += stride) prefetch(page + from);
        };
        const std::size_t first = minus_or_zero(slot_of(x), error);
        const std::size_t end = slot_of(lesser(high, x | shape.last_page_cell())) + 1 + error;
        prefetch(page);
        fetch(typical.key_at(first), typical.key_at(end + unpacked_keys), cache_line_bytes);
        fetch(typical.value_at(first), typical.value_at(end), typical.value_stride());
    }
}

}  // namespace pleat::engine
