#include "engine/kinds/points/band_list.hpp"

namespace pleat::engine {

void BandList::clear_parts() {
    for (std::size_t index = 0; index < parts().size() && table().size() > 0; ++index) {
        for_each_stored(line(index), [&](std::uint64_t, std::string_view stored) {
            if (const auto serial = serial_of(stored)) table().erase(detail::AnyKey{*serial});
        });
    }
    PartList::clear_parts();
}

LargeReference BandList::reference_in(std::string_view stored) const {
    if (stored.size() != sizeof(LargeReference) ||
        std::isnan(load<LargeReference>(stored.data()).y))
        fail_damaged("a point has no y");
    return load<LargeReference>(stored.data());
}

}  // namespace pleat::engine
