// Shares Options::memory_bytes among a transaction's changed pages, its open tables and groups,
// and the sorters of its loads.
#pragma once

#include <algorithm>
#include <cstddef>

namespace pleat::engine {

/// Pages and lines keep the most that they have ever had, because the allocator does. Each user
/// also has a least share, so that it can work when the others have taken the rest.
class Budget {
public:
    explicit Budget(std::size_t total) noexcept : total_(total) {}

    /// The most that the buffers of changed pages may take, given what they take now.
    std::size_t for_pages(std::size_t taken) noexcept {
        const std::size_t share = pages_peak_ + unclaimed();
        pages_peak_ = std::max(pages_peak_, std::min(taken, share));
        return std::max(share, std::min(total_, least_for_pages));
    }

    /// Returns the sorter's share, which is its own until release_sorter().
    std::size_t claim_sorter() noexcept {
        const std::size_t share = std::min(total_ / 2, std::max(unclaimed(), least_for_sorter));
        sorters_ += share;
        return share;
    }
    void release_sorter(std::size_t share) noexcept { sorters_ -= share; }

    void add_to_lines(std::size_t bytes) noexcept {
        lines_ += bytes;
        const std::size_t share = for_lines();
        lines_peak_ = std::max(lines_peak_, std::min(lines_, share));
        lines_are_crowded_ = lines_ > share / 4 * 3;
    }
    void take_from_lines(std::size_t bytes) noexcept {
        lines_ -= bytes;
        add_to_lines(0);
    }
    /// The most that lines have had. It passes from one transaction of a handle to the next.
    std::size_t lines_peak() const noexcept { return lines_peak_; }
    void inherit_lines_peak(std::size_t bytes) noexcept { lines_peak_ = bytes; }
    /// Whether lines have more than the least share.
    bool lines_are_many() const noexcept { return lines_ > least_for_lines; }
    /// Whether lines should be closed when the present change ends. Changed lines can be closed
    /// only then, so they leave a quarter of the share to the lines that queries open.
    bool lines_are_crowded() const noexcept { return lines_are_crowded_; }
    /// Whether lines must be closed before another opens.
    bool lines_are_full() const noexcept { return lines_ > for_lines(); }

private:
    // docs/api.md counts these in the constant that a transaction may take beyond its budget.
    static constexpr std::size_t least_for_pages = std::size_t{4} << 20;
    static constexpr std::size_t least_for_sorter = std::size_t{8} << 20;
    static constexpr std::size_t least_for_lines = std::size_t{2} << 20;
    /// However small the budget, a few dozen lines stay open.
    static constexpr std::size_t handful_of_lines = std::size_t{32} << 10;

    std::size_t unclaimed() const noexcept {
        return total_ - std::min(total_, pages_peak_ + lines_peak_ + sorters_);
    }
    std::size_t for_lines() const noexcept {
        return std::min(std::max(total_ / 2, handful_of_lines),
                        std::max(lines_peak_ + unclaimed(), least_for_lines));
    }

    std::size_t total_;
    std::size_t pages_peak_ = 0;
    std::size_t sorters_ = 0;
    std::size_t lines_ = 0;
    std::size_t lines_peak_ = 0;
    bool lines_are_crowded_ = false;
};

}  // namespace pleat::engine
