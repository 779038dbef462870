#include "engine/kinds/intervals/class_list.hpp"

#include "storage/extent.hpp"

namespace pleat::engine {
namespace {

std::string interval_end_text(KeyType type, std::uint64_t code) {
    if (type == KeyType::u64) return fmt::to_string(code);
    if (type == KeyType::f64) return fmt::to_string(KeyCodec<double>::decode(code));
    return fmt::format("{}{}", KeyCodec<std::int64_t>::decode(code),
                       type == KeyType::time ? " ns" : "");
}

}  // namespace

CodedInterval ClassList::checked(CodedInterval interval) const {
    if (has_doubles()) {
        // A caller who passes codes may give those of NaN or −0.0, which no key has.
        interval = {KeyCodec<double>::encode(real(interval.low)),
                    KeyCodec<double>::encode(real(interval.high))};
    }
    if (interval.high < interval.low) [[unlikely]] {
        throw Error(ErrorCode::invalid_argument,
                    fmt::format("the interval's end, {}, is before its start, {}",
                                interval_end_text(key_type_, interval.high),
                                interval_end_text(key_type_, interval.low)));
    }
    return interval;
}

detail::Line ClassList::admit(std::uint64_t length) {
    const std::uint32_t id = class_of(length);
    const std::size_t index = find(id);
    if (index == parts().size()) return line(add(id, {length}));
    if (length > parts()[index].longest) update(index, {length});
    return line(index);
}

detail::Line ClassList::line_for_load(std::uint32_t id) {
    for (const auto& [known, opened] : lines_for_loads_) {
        if (known == id) return opened;
    }
    return lines_for_loads_.emplace_back(id, open_part(id)).second;
}

std::string_view ClassList::large_bytes(const Item& item) const {
    return storage::read_extent(*state_of(table()).reader, load<storage::Extent>(item.data));
}

}  // namespace pleat::engine
