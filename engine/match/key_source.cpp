// A table of keys as a source of candidates; key_search.cpp does the searching.
#include "engine/match/key_source.hpp"

#include "engine/match/wording.hpp"

namespace pleat::engine {

KeySource::KeySource(detail::Line line, KeyType type, const MatchOptions& options)
    : LineSource(line, type),
      codes_(type, options.boundaries),
      reach_(options.within.value_or(Tolerance::unlimited()), options.boundaries),
      direction_(options.direction),
      exact_(options.exact),
      half_open_(options.half_open.value_or(false)) {
    if (options.within_y) refuse("a box needs a table of points, and this is a table of keys");
}

void KeySource::check(const Probes& probes) const {
    if (probes.keys.holds_bytes()) {
        throw Error(ErrorCode::wrong_key_type,
                    fmt::format("the table has keys of type {}, and the probes are bytes",
                                to_string(key_type())));
    }
}

CodeRange KeySource::extent(std::uint32_t group) const {
    detail::Cursor first;
    detail::Cursor last;
    line_of(group).seek(detail::everything, false, first);
    line_of(group).seek(detail::everything, true, last);
    if (first.done() || last.done()) return CodeRange::none();
    first.check();
    last.check();
    return {first.key(), last.key()};
}

void KeySource::place(const ProbeReader& reader, std::span<Probe> probes) const {
    place_by_key(codes_, reader, probes);
}

CodeRange KeySource::window(const Ends& ends, bool interval) const {
    if (ends.last.is_missing()) return CodeRange::none();
    if (!interval) return reach_.keys(codes_, ends.first);
    return codes_.range(reach_.places(codes_, ends.first).low,
                        reach_.places(codes_, ends.last).high);
}

CodeRange KeySource::window(const ProbeReader& reader, const Probe& probe) const {
    if (reader.holds_keys_of(key_type())) return reach_.keys(codes_, codes_.value_of(probe.place));
    return window(ends_of(reader, probe), reader.has_second());
}

bool KeySource::are_apart(const ProbeReader& reader, std::uint64_t low, std::uint64_t high) const {
    if (reader.has_second() || !reach_.slides() || high - low < 3) return false;
    // A probe may lie up to a key away from its place.
    return reach_.places(codes_, codes_.value_of(low + 1)).high <
           reach_.places(codes_, codes_.value_of(high - 1)).low;
}

}  // namespace pleat::engine
