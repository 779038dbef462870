// A key line cannot tell apart the records of one key, so very many intervals of one start, or
// points of one x, would have to be read one by one. They move to their group's pile instead, which
// is sorted by both codes. Of equal records, those in the pile are always the older.
//
// The pile is three lines. Its records lie under the keys of their blocks, and its guide finds the
// blocks. Its finder takes a hash of a record's codes and value to the record's Rank::copy.
#pragma once

#include <deque>

#include "engine/kinds/geometry/group.hpp"

namespace pleat::engine {

struct PiledRecord {
    Rank rank;
    std::string_view value;                 ///< Empty if it is large.
    std::optional<std::uint64_t> serial{};  ///< Where a large value is, in the table's own line.

    /// Orders it among equal records: before any age that a search gives to those of a part.
    std::int64_t age() const noexcept { return age_of(rank.copy); }
    static std::int64_t age_of(std::uint64_t copy) noexcept {
        return INT64_MIN + static_cast<std::int64_t>(copy % (std::uint64_t{1} << 62));
    }
    static bool is_piled(std::int64_t age) noexcept { return age < INT64_MIN / 2; }
};

/// Reads the pile of a group that has one.
class Pile {
public:
    explicit Pile(const GeometryGroup& group)
        : group_(group), records_(group.pile_records()), guide_(group.guide(pile_id)) {}

    const Guide& guide() const noexcept { return guide_; }
    std::string_view value_of(const PiledRecord& record) const {
        return record.serial ? group_.large_value(*record.serial) : record.value;
    }

    /// Calls visit(record) for a block's records. They come in no order, but copies oldest first.
    template <class Visit>
    void read(const Block& block, Visit visit) const {
        read_stored(block.id,
                    [&](std::uint64_t, std::string_view stored) { visit(decode(stored)); });
    }
    /// Calls visit(record, page) for every record. The page is 0 if the pile is in the catalogue.
    void for_each_page(const std::function<void(const PiledRecord&, std::uint64_t)>& visit) const;

    /// As GeometryGroup::verify().
    void verify(std::vector<std::uint64_t>& serials) const;

protected:
    /// The first copies of a record are found by reading them, and have no entry in the finder.
    static constexpr std::uint64_t copies_without_finder = 32;
    /// Both codes, the copy, and a byte for the sizes of two of these.
    static constexpr std::size_t most_header_bytes = 25;

    /// A block's records are spread over this many keys, since even keys make the best zones.
    static constexpr std::uint64_t keys_per_block = 256;

    static Window keys_of(std::uint64_t id) noexcept {
        return {id * keys_per_block, id * keys_per_block + (keys_per_block - 1)};
    }
    /// Calls visit(key, stored) for the records of the block with this id.
    template <class Visit>
    void read_stored(std::uint64_t id, Visit visit) const {
        detail::Cursor cursor;
        for (records_.seek(keys_of(id), false, cursor); !cursor.done(); cursor.next()) {
            cursor.check();
            visit(cursor.key(), cursor.value());
        }
    }
    static void encode(const PiledRecord& record, std::string& stored);
    PiledRecord decode(std::string_view stored) const;
    /// Widens the block for a record that takes this many bytes.
    void count_in(Block& block, Rank rank, std::size_t bytes) const;
    /// The block of the records that have this id. Its `note` is 0 if there are none.
    Block measure(std::uint64_t id) const;
    std::uint64_t finder_key(Rank rank, std::string_view value) const;
    detail::Line finder() const { return group_.open_line(LineName::Role::finder, pile_id); }

    const GeometryGroup& group_;
    detail::Line records_;
    Guide guide_;
};

/// Hands out a group's piled records in the table's order, to be merged with those of its parts.
class PileReader {
public:
    using Visit = std::function<void(Rank, std::string_view value)>;

    PileReader(const GeometryGroup& group, Visit visit);

    /// Visits the records that come before a part's record with these codes.
    void advance_to(std::uint64_t first, std::uint64_t second);
    void finish() { advance_to(UINT64_MAX, UINT64_MAX); }

private:
    void read_next_block();

    const GeometryGroup& group_;
    Visit visit_;
    std::optional<Rank> next_block_;
    std::vector<PiledRecord> records_;
    std::size_t visited_ = 0;
    std::deque<std::string> copies_;
};

}  // namespace pleat::engine
