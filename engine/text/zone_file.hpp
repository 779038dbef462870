// The history of one place's clocks, from its file in the format TZif (RFC 8536). The library reads
// these itself, so that every program can read a table's local times and needs no further library.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

namespace pleat::engine {

class ClockHistory {
public:
    /// Nothing if the bytes are not such a file, or if it counts leap seconds.
    static std::optional<ClockHistory> parse(std::string_view file);

    /// Seconds east of UTC, at an instant in seconds since 1970.
    int offset_at(std::int64_t instant) const noexcept;

private:
    bool take_block(std::string_view& file, std::size_t time_bytes);
    bool extend_by_rule(std::string_view rule);

    /// When the clocks changed. `offsets_` has one more, for the time before the first change.
    std::vector<std::int64_t> changes_;
    std::vector<int> offsets_;
    /// From here on, the changes repeat with the calendar, every 400 years.
    std::optional<std::int64_t> repeats_from_;
};

}  // namespace pleat::engine
