#include "engine/match/probe_ends.hpp"

#include <algorithm>

#include "engine/match/reach.hpp"
#include "engine/match/wording.hpp"

namespace pleat::engine {

ProbeEnds ends_of(const ProbeReader& reader, const Probe& probe, KeyType type, bool half_open) {
    const Number first = reader.key(probe.index);
    if (!reader.has_second()) return {first, first};
    const Number end = reader.end(probe.index);
    if (!half_open) return {first, end};
    if (!(first < end)) return {first, {}};
    // Its last point is the last key before its end.
    const Number last = type == KeyType::f64 ? Number(std::nextafter(end.to_double(), -HUGE_VAL))
                                             : Number(Decimal{exact_value(end).ceil() - 1});
    return {first, last < first ? first : last};
}

[[gnu::flatten]] void place_by_key(const KeyCodes& codes, const ProbeReader& reader,
                                   std::span<Probe> probes) {
    for (Probe& probe : probes) {
        const Number key = reader.key(probe.index);
        if (reader.has_second() && reader.end(probe.index) < key)
            refuse("probe {} ends before its start", reader.row(probe.index));
        probe.place =
            static_cast<std::uint64_t>(std::clamp<Int128>(codes.at_most(key), 0, UINT64_MAX));
    }
}

}  // namespace pleat::engine
