#include "engine/kinds/points/band_list.hpp"

namespace pleat::engine {

std::uint64_t BandList::next_serial() const {
    detail::Cursor last;
    table().seek(detail::everything, true, last);
    if (last.done()) return KeyCodec<double>::encode(1);
    last.check();
    return last.key() + 1;
}

void BandList::clear() {
    for (std::size_t index = 0; index < parts().size() && table().size() > 0; ++index) {
        for_each_stored(line(index), [&](std::uint64_t, std::string_view stored) {
            if (const auto serial = serial_of(stored)) table().erase(detail::AnyKey{*serial});
        });
    }
    PartList::clear();
}

LargeReference BandList::reference_in(std::string_view stored) const {
    if (stored.size() != sizeof(LargeReference) ||
        std::isnan(load<LargeReference>(stored.data()).y))
        fail_damaged("a point has no y");
    return load<LargeReference>(stored.data());
}

std::string_view BandList::large_value(std::uint64_t serial) const {
    if (const auto value = table().get({serial})) return *value;
    fail_damaged("a point's large value is missing");
}

}  // namespace pleat::engine
