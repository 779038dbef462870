// What operations cost. The counts are observed as pages are used, never estimated.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include <pleat/export.h>

namespace pleat {

class Store;
class View;

struct Cost {
    // Distinct pages read.
    std::uint64_t directory_pages = 0;  ///< With the catalogue, commit records and free list.
    std::uint64_t home_pages = 0;
    std::uint64_t cascade_pages = 0;
    std::uint64_t value_pages = 0;

    std::uint64_t pages_written = 0;  ///< With commit records. A page written twice counts twice.
    /// Looked at to find the answer, whether returned or not. The search that leads to a page's
    /// first candidate adds nothing, and nor does counting a range of keys.
    std::uint64_t records_examined = 0;
    std::uint64_t records_returned = 0;  ///< Handed to the caller.
    std::uint64_t records_moved = 0;     ///< To another page, by a rebuild or into the cascade.

    std::uint64_t resizes = 0;   ///< grows + shrinks + merges + seals
    std::uint64_t rehashes = 0;  ///< Cascades laid out again with new folds.
    std::uint64_t grows = 0;
    std::uint64_t shrinks = 0;
    std::uint64_t merges = 0;
    std::uint64_t seals = 0;  ///< Runs of appended pages packed into dense zones.
    std::uint64_t cuts = 0;   ///< Rebuilds that left more zones than they found.

    // The operating system's counts for the whole process, over the same time.
    std::uint64_t minor_faults = 0;
    std::uint64_t major_faults = 0;
};

/// Counts while it lives, and may outlive what it watches. Meters may overlap. Metered queries run
/// slower; with no meter on a handle, counting costs one predictable branch a page.
class PLEAT_API CostMeter {
public:
    /// Watches one snapshot or transaction, its commit included.
    explicit CostMeter(const View& view);
    /// Watches everything done through the handle, on every thread.
    explicit CostMeter(const Store& store);
    CostMeter(CostMeter&& other) noexcept;
    CostMeter& operator=(CostMeter&& other) noexcept;
    ~CostMeter();

    /// The cost since the last take(), or since the start.
    Cost take();
    /// The numbers of the pages read since the last take(), sorted.
    std::vector<std::uint64_t> pages() const;

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace pleat
