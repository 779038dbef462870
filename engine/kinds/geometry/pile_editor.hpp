// Changes a group's pile. The caller runs each change inside GeometryGroup::change().
#pragma once

#include "engine/kinds/geometry/pile.hpp"

namespace pleat::engine {

class PileEditor : private Pile {
public:
    /// Reads a record of a part. Its Rank::copy is not used.
    using Decode = std::function<PiledRecord(std::string_view stored)>;

    /// An erase that has to pass over more records of one key than this moves them to the pile, so
    /// that no later erase passes over them again.
    static constexpr std::uint64_t most_passed_over = 256;

    /// The group need not have a pile yet.
    explicit PileEditor(GeometryGroup& group) : Pile(group), owner_(group) {}

    /// Moves the first `count` records of a key from a part to the pile.
    void take(detail::Line part, std::uint64_t key, std::uint64_t count, const Decode& decode_part);
    /// Erases the first record with these codes and this value, or without a value all of them.
    std::uint64_t erase(std::uint64_t first, std::uint64_t second,
                        const std::optional<std::string>& value);
    void clear();
    /// For salvage: writes the guide and the finder anew, as GeometryGroup::relist() does the list.
    void relist(std::vector<std::uint64_t>& serials);

private:
    /// A block fits in one page, so that adding to it moves few records.
    static constexpr std::size_t most_block_bytes = 3000;
    /// About the memory that take() uses.
    static constexpr std::size_t batch_bytes = std::size_t{4} << 20;

    using FinderEntry = std::pair<std::uint64_t, std::uint64_t>;

    void add(std::span<PiledRecord> records);
    void add_to_block(const Block& block, std::span<PiledRecord> records);
    std::vector<Block> write_blocks(std::span<const PiledRecord> records,
                                    std::optional<Block> into);
    void add_to_finder(std::span<const PiledRecord> records);
    bool erase_with_value(Rank low, std::uint64_t last_copy, std::string_view value);
    std::uint64_t erase_in_block(const Block& block, Rank low, Rank high);

    GeometryGroup& owner_;
};

}  // namespace pleat::engine
