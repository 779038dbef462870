// A set of pages, held as runs that merge with their neighbours.
#pragma once

#include <iterator>
#include <map>
#include <optional>
#include <set>

#include "storage/page.hpp"

namespace pleat::storage {

class RunSet {
public:
    /// Returns false, and adds nothing, if a page of the run is already in the set.
    bool add(PageRun run) {
        auto after = by_first_.lower_bound(run.first);
        const std::optional<PageRun> before =
            after != by_first_.begin() ? std::optional(run_at(std::prev(after))) : std::nullopt;
        if (before && before->end() > run.first) return false;
        if (after != by_first_.end() && after->first <= run.end()) {
            if (after->first < run.end()) return false;
            run.count += after->second;
            remove(run_at(after));
        }
        if (before && before->end() == run.first) {
            run = {before->first, before->count + run.count};
            remove(*before);
        }
        put(run);
        return true;
    }

    /// The shortest run of at least `count` pages, which spares the long ones.
    std::optional<PageRun> best_fit(std::uint32_t count) const {
        const auto found = by_length_.lower_bound({count, PageId::none});
        if (found == by_length_.end()) return std::nullopt;
        return PageRun{found->second, found->first};
    }
    std::optional<PageRun> lowest_fit(std::uint32_t count) const {
        for (const auto& [first, length] : by_first_) {
            if (length >= count) return PageRun{first, length};
        }
        return std::nullopt;
    }
    std::optional<PageRun> last() const {
        if (by_first_.empty()) return std::nullopt;
        return run_at(std::prev(by_first_.end()));
    }
    /// The set must not be empty.
    PageRun shortest() const { return {by_length_.begin()->second, by_length_.begin()->first}; }
    std::uint32_t longest() const { return by_length_.empty() ? 0 : by_length_.rbegin()->first; }

    /// Takes the first `count` pages of one of the set's runs.
    PageRun take(PageRun run, std::uint32_t count) {
        remove(run);
        if (run.count > count) put({run.first + count, run.count - count});
        return {run.first, count};
    }

    std::uint64_t pages() const noexcept { return pages_; }
    const std::map<PageId, std::uint32_t>& runs() const noexcept { return by_first_; }

private:
    static PageRun run_at(std::map<PageId, std::uint32_t>::const_iterator at) {
        return {at->first, at->second};
    }
    void put(PageRun run) {
        by_first_.emplace(run.first, run.count);
        by_length_.emplace(run.count, run.first);
        pages_ += run.count;
    }
    void remove(PageRun run) {
        by_first_.erase(run.first);
        by_length_.erase({run.count, run.first});
        pages_ -= run.count;
    }

    std::map<PageId, std::uint32_t> by_first_;
    std::set<std::pair<std::uint32_t, PageId>> by_length_;
    std::uint64_t pages_ = 0;
};

}  // namespace pleat::storage
