// Changes one class of intervals, and keeps the cost of searching it bounded.
//
// A search reads the starts within one longest length of its query. That is few records, unless the
// class is crowded there, or holds very many empty intervals. Updates look for such stretches, and
// describe them in the class's guide, in blocks of neighbouring starts. No record moves for that,
// but for those of one start that are too many for a block: they go to the pile.
//
// Only about one update in 32 looks, by a seeded hash, so a crowd is missed for long only by rare
// chance. Answers never depend on it.
#pragma once

#include "engine/kinds/intervals/class_list.hpp"

namespace pleat::engine {

/// The caller runs each change inside GeometryGroup::change().
class ClassEditor {
public:
    /// A class that is no larger needs no guide.
    static constexpr std::uint64_t most_block_records = 512;

    /// The class must be listed.
    ClassEditor(ClassList& classes, std::uint32_t id)
        : classes_(classes), id_(id), line_(classes.line(classes.find(id))) {}

    /// These two follow the insertion of records into the class's line.
    void after_insert(CodedInterval interval);
    void after_merge(Items items);
    /// Erases the first record with this value, or without a value all of them.
    std::uint64_t erase(CodedInterval interval, const std::optional<std::string>& value);
    /// Looks for crowds in the whole class.
    void survey();

private:
    /// A stretch is crowded if more than this many start within the class's greatest length.
    static constexpr std::uint64_t crowd_records = 1024;
    /// Or if this many of the `crowd_records` on either side are empty.
    static constexpr std::uint64_t crowd_of_empty = 128;
    static constexpr std::uint64_t new_block_records = 256;
    static constexpr std::size_t updates_per_look = 32;
    static constexpr std::size_t loaded_per_look = 128;

    std::size_t until_next_look(std::uint64_t start, std::size_t period) const;
    Guide::Found block_at(std::uint64_t start) const;
    void replace(const Block& block, std::span<const Block> blocks);
    bool holds_records(Window starts) const;
    template <class IntervalAt>
    void cover(std::size_t count, IntervalAt interval_at);
    void look_at(std::uint64_t start, bool near_empty);
    std::optional<Window> empty_crowd_round(std::uint64_t start, const Block& block) const;
    void cut(const Block& block, Window starts);
    void move_to_pile(std::uint64_t start, std::uint64_t count);
    void remove_if_empty();

    ClassList& classes_;
    std::uint32_t id_;
    detail::Line line_;
};

}  // namespace pleat::engine
