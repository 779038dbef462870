// The resize and rehash manager's hands: it moves records as zone/policy.hpp decides.
#pragma once

#include "engine/line/query/line_state.hpp"
#include "engine/line/write/directory_editor.hpp"
#include "engine/line/zone/planner.hpp"
#include "engine/line/zone/policy.hpp"

namespace pleat::engine {

/// Ranks of neighbouring zones, from `first` up to but not including `end`.
struct Ranks {
    std::uint32_t first;
    std::uint32_t end;
};

class Rebuilder {
public:
    Rebuilder(PageWriter& pages, LineState& line) noexcept : pages_(pages), line_(line) {}

    /// Grows, cuts, shrinks or merges a zone. `extra` are sorted records that are in no page yet;
    /// they follow any stored record of the same key.
    void resize(std::uint32_t rank, policy::Action action, Items extra = {});
    /// Lays out the zone's cascade again, with `extra` in it. Returns false if no fold will do.
    bool rehash(std::uint32_t rank, Items extra);
    /// Makes a zone of one record at `rank`, next to the full zone `beside`, which it follows or,
    /// if `falling`, precedes. Seals the run of such zones behind it once that is long enough.
    void start_zone(std::uint32_t rank, const Item& item, const Zone& beside, bool falling);
    /// Replaces these zones (there may be none) with dense ones that also hold `extra`.
    void pack(Ranks ranks, Items extra);
    /// Removes a zone and frees its pages, which it reads only to free large values.
    void drop(std::uint32_t rank);

    /// Appends the zone's records in order. They point into its pages.
    void gather(const Zone& zone, std::vector<Item>& items) const;
    Zone zone(std::uint32_t rank) const { return zone_at(line_.directory().at(rank)); }
    DirectoryEditor editor() const noexcept { return {pages_, line_.root, line_.owner()}; }
    /// Puts `entry` in place of `removed` zones (none or one) at `rank`.
    void set_entry(std::uint32_t rank, unsigned removed, std::uint64_t last_key,
                   std::string_view entry);

private:
    /// A sealed zone is unlikely to change again, so it goes to the disk at once.
    enum class Writing { at_commit, at_once };

    std::uint32_t rebuild(Ranks ranks, Items extra, PlanGoal goal, std::uint16_t open_run,
                          std::string_view why, Writing writing = Writing::at_commit);
    std::size_t records_in(Ranks ranks) const;
    void seal(std::uint32_t nearest, std::uint32_t most_pages, bool falling);
    /// Returns its pages.
    std::vector<PageId> add_zone(std::uint32_t rank, const ZonePlan& plan, std::uint16_t open_run,
                                 Writing writing = Writing::at_commit);
    /// Returns the records' count, weight and width.
    Footprint write_pages(std::span<const PagePlan> plans, std::span<PageId> ids,
                          Writing writing = Writing::at_commit);
    void gather_places(const Zone& zone, unsigned first, unsigned end,
                       std::vector<Item>& items) const;
    void release(std::span<const PageId> ids);
    void count(CostField field) const;

    PageWriter& pages_;
    LineState& line_;
};

/// Frees the pages of any large values in these slots.
void release_values(PageWriter& pages, const Slots& slots, std::size_t first, std::size_t end);

}  // namespace pleat::engine
