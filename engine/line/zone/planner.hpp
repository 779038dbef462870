// Cuts sorted records into zones, and chooses each zone's scale and sheets. Touches no page.
#pragma once

#include "engine/line/zone/layout.hpp"

namespace pleat::engine {

struct PlanGoal {
    double load;  ///< See policy.hpp.
    unsigned max_pages = max_level_pages[0];
    unsigned max_sheets = 1;
    std::uint64_t seed = 0;
};

/// Greedy: each zone is about the longest that its first key allows, with the fewest sheets. Where
/// no table places the keys, they fill page after page, which always works. A run of such pages
/// makes a searched zone.
class Planner {
public:
    Planner(Items items, const PlanGoal& goal);

    bool done() const noexcept { return next_ == items_.size() && ready_.empty(); }
    ZonePlan next();

private:
    struct Candidate {
        Shape shape;
        std::size_t end;
    };

    std::uint64_t room_between(std::size_t first, std::size_t end,
                               unsigned key_bytes) const noexcept;
    /// The room that the items from the next one up to `end` take.
    double room_to(std::size_t end, unsigned key_bytes) const noexcept;
    std::size_t end_after(double bytes, unsigned key_bytes) const;
    std::size_t key_boundary(std::size_t end) const;
    double page_load(std::size_t end, unsigned sheets, unsigned key_bytes) const;
    unsigned likely_key_bytes() const;

    std::optional<Shape> shape_for(std::size_t end, unsigned sheets, unsigned key_bytes) const;
    std::optional<Candidate> try_zone(std::size_t end, unsigned sheets) const;
    bool spreads_evenly(const Shape& shape, std::size_t end, unsigned key_bytes) const;
    std::optional<Candidate> longest_straight(std::size_t limit, unsigned key_bytes) const;
    std::optional<Candidate> longer_folded(std::size_t limit, std::size_t straight_end,
                                           unsigned key_bytes);
    std::optional<ZonePlan> take_table();
    Items take_page();
    void plan_more();

    Items items_;
    PlanGoal goal_;
    bool dense_;
    std::vector<std::uint64_t>
        prefix_;  // The weight before each item; empty if all have one width.
    std::deque<ZonePlan> ready_;
    std::size_t next_ = 0;
    // Where each kind of table is next worth trying, after a failure.
    std::size_t table_again_at_ = 0;
    std::size_t fold_again_at_ = 0;
};

}  // namespace pleat::engine
