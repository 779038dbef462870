// A running query. Not part of the interface: it is here so that stepping from one record to the
// next is inlined, and so that a query allocates nothing. It says nothing of how a page is laid
// out, because the library hands it records that are already decoded.
#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include <pleat/keys.hpp>

namespace pleat::detail {

/// Lets tables and cursors notice that they are stale. Guards are recycled but never freed, so the
/// check is safe at any time and needs no reference count.
struct Guard {
    std::atomic<std::uint64_t> generation{0};  ///< Moves on when the snapshot or transaction ends.
    std::atomic<std::uint64_t> epoch{0};       ///< Moves on whenever page addresses may change.
};

/// A few neighbouring records. The keys are copies, and the values stay where they are stored.
struct Run {
    static constexpr std::size_t capacity = 32;
    /// In place of a size: the value is large, and the library fetches it when it is asked for.
    static constexpr std::uint16_t elsewhere = 0xFFFF;

    const char* values;                          ///< Null when the query has ended.
    std::array<std::uint16_t, capacity> starts;  ///< Counted from `values`.
    std::array<std::uint16_t, capacity> sizes;
    std::array<std::uint64_t, capacity> keys;
};

/// Hands out a window's records, a run at a time.
struct PLEAT_API Cursor {
    std::ptrdiff_t slot;  ///< The current record's place in the run.
    std::ptrdiff_t stop;  ///< The place after the run's last record, in the direction of `step`.
    std::ptrdiff_t step;  ///< 1, or −1 when running backwards.
    bool more;            ///< Whether another run may follow this one.
    Guard* line;
    std::uint64_t generation;
    std::uint64_t epoch;
    std::uint64_t passed;  ///< How many records come before `stop`.
    /// Where the library notes how to find the next run. It has room to spare for later releases.
    alignas(8) std::array<std::byte, 96> bookmark;
    Run run;

    bool done() const noexcept { return run.values == nullptr; }
    void finish() noexcept { run.values = nullptr; }
    void next() {
        slot += step;
        if (slot != stop) [[likely]]
            return;
        if (more) {
            advance();
        } else {
            finish();
        }
    }
    /// How many records came before this one.
    std::uint64_t index() const noexcept {
        return passed - static_cast<std::uint64_t>((stop - slot) * step);
    }
    /// Must come before key() and value().
    void check() {
        if (line->epoch.load(std::memory_order_relaxed) != epoch) [[unlikely]]
            refresh();
    }
    /// The same for a record that the caller gets, which a meter counts as returned.
    void check_for_caller() {
        if (line->epoch.load(std::memory_order_relaxed) != epoch) [[unlikely]]
            refresh_for_caller();
    }
    std::uint64_t key() const noexcept { return run.keys[static_cast<std::size_t>(slot)]; }
    std::string_view value() const {
        const auto at = static_cast<std::size_t>(slot);
        if (run.sizes[at] == Run::elsewhere) [[unlikely]]
            return large_value();
        return {run.values + run.starts[at], run.sizes[at]};
    }

    void advance();
    void refresh();
    void refresh_for_caller();
    std::string_view large_value() const;
};

}  // namespace pleat::detail
