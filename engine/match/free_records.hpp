// The records of a key line that one-to-one matching has not yet given to a probe.
#pragma once

#include <map>
#include <optional>
#include <string_view>
#include <vector>

#include <pleat/detail/line.hpp>

namespace pleat::engine {

/// Each call costs O(log n), amortized, and the memory grows with the calls and not with the line.
class FreeRecords {
public:
    explicit FreeRecords(const detail::Line& line) : line_(line) {}

    /// The first key that has a free record, from `code` upwards or downwards.
    std::optional<std::uint64_t> next(std::uint64_t code, bool downwards);
    /// Whether a key that next() has returned still has a free record.
    bool has(std::uint64_t code) const { return gap_at(code) == gaps_.end(); }
    /// Takes the oldest free record of such a key, and returns its value.
    std::string_view take(std::uint64_t code);

private:
    using Gaps = std::map<std::uint64_t, std::uint64_t>;

    /// The records of a key that have been read so far, oldest first.
    struct Stock {
        std::vector<std::string_view> values;
        std::size_t taken = 0;
    };

    Gaps::const_iterator gap_at(std::uint64_t code) const;
    void add_gap(std::uint64_t low, std::uint64_t high);

    const detail::Line& line_;
    Gaps gaps_;  ///< The first and last code of each range that is known to have no free record.
    std::map<std::uint64_t, Stock> stocks_;
};

}  // namespace pleat::engine
