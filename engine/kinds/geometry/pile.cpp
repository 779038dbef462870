#include "engine/kinds/geometry/pile.hpp"

#include <bit>
#include <cstring>

namespace pleat::engine {
namespace {

// A stored record is its first code (8 bytes), a byte of sizes, the second code less the first, the
// copy, and the value or its serial number.
constexpr unsigned size_bits = 4;
constexpr unsigned piled_large_bit = 0x80;
constexpr unsigned most_copy_bytes = 7;

unsigned bytes_needed(std::uint64_t number) noexcept {
    return (static_cast<unsigned>(std::bit_width(number)) + 7) / 8;
}

std::uint64_t take_number(std::string_view& stored, std::size_t bytes) noexcept {
    std::uint64_t number = 0;
    std::memcpy(&number, stored.data(), bytes);
    stored.remove_prefix(bytes);
    return number;
}

}  // namespace

void Pile::encode(const PiledRecord& record, std::string& stored) {
    const std::uint64_t difference = record.rank.second - record.rank.first;
    const unsigned difference_bytes = bytes_needed(difference);
    const unsigned copy_bytes = std::min(bytes_needed(record.rank.copy), most_copy_bytes);
    stored.append(bytes_of(record.rank.first));
    stored.push_back(static_cast<char>(difference_bytes | copy_bytes << size_bits |
                                       (record.serial ? piled_large_bit : 0)));
    stored.append(bytes_of(difference).substr(0, difference_bytes));
    stored.append(bytes_of(record.rank.copy).substr(0, copy_bytes));
    stored.append(record.serial ? bytes_of(*record.serial) : record.value);
}

PiledRecord Pile::decode(std::string_view stored) const {
    constexpr std::size_t word = sizeof(std::uint64_t);
    const unsigned sizes = stored.size() > word ? static_cast<unsigned char>(stored[word]) : 0;
    const unsigned difference_bytes = sizes % (1U << size_bits);
    const unsigned copy_bytes = (sizes & ~piled_large_bit) >> size_bits;
    const bool is_large = (sizes & piled_large_bit) != 0;
    if (difference_bytes > word ||
        stored.size() < word + 1 + difference_bytes + copy_bytes + (is_large ? word : 0))
        group_.fail_damaged("a record of its pile is malformed");
    PiledRecord record;
    record.rank.first = load<std::uint64_t>(stored.data());
    stored.remove_prefix(word + 1);
    record.rank.second = record.rank.first + take_number(stored, difference_bytes);
    record.rank.copy = take_number(stored, copy_bytes);
    if (is_large) record.serial = take_number(stored, word);
    record.value = stored;
    return record;
}

void Pile::count_in(Block& block, Rank rank, std::size_t bytes) const {
    block.low = block.note == 0 ? rank : std::min(block.low, rank);
    block.high = std::max(block.high, rank.first);
    if (group_.can_match(rank.first, rank.second)) block.take_in(rank.second);
    block.note += bytes;
}

Block Pile::measure(std::uint64_t id) const {
    Block block{.low = {}, .id = id};
    read_stored(id, [&](std::uint64_t, std::string_view stored) {
        count_in(block, decode(stored).rank, stored.size());
    });
    return block;
}

std::uint64_t Pile::finder_key(Rank rank, std::string_view value) const {
    const std::array codes{rank.first, rank.second};
    return storage::hash_bytes(value, storage::hash_bytes(bytes_of(codes), 0));
}

void Pile::for_each_page(
    const std::function<void(const PiledRecord&, std::uint64_t)>& visit) const {
    for_each_stored(records_, [&](std::uint64_t, std::string_view stored) {
        visit(decode(stored), number(state_of(records_).reader->id_of(stored.data())));
    });
}

void Pile::verify(std::vector<std::uint64_t>& serials) const {
    const detail::Line hashes = finder();
    std::uint64_t records = 0;
    std::uint64_t findable = 0;
    // The finder has no useful order, so it is compared with the records by a sum of hashes.
    std::uint64_t difference = 0;
    std::optional<Rank> last;
    guide_.verify([&](const Block& block) {
        if (block.note == 0 || measure(block.id) != block || (last && block.low <= *last))
            group_.fail_damaged("a block of its pile is not as its guide says");
        read(block, [&](const PiledRecord& record) {
            ++records;
            last = std::max(last.value_or(record.rank), record.rank);
            if (record.serial) serials.push_back(*record.serial);
            if (record.rank.copy < copies_without_finder) return;
            ++findable;
            difference += storage::hash_bytes(bytes_of(record.rank.copy),
                                              finder_key(record.rank, value_of(record)));
        });
    });
    for_each_stored(hashes, [&](std::uint64_t key, std::string_view copy) {
        difference -= storage::hash_bytes(copy, key);
    });
    if (records != records_.size()) group_.fail_damaged("its pile has records in no block");
    if (findable != hashes.size() || difference != 0)
        group_.fail_damaged("the finder of its pile does not describe the records");
}

PileReader::PileReader(const GeometryGroup& group, Visit visit)
    : group_(group), visit_(std::move(visit)) {
    if (group.has_pile()) next_block_.emplace();
}

void PileReader::read_next_block() {
    const Pile pile(group_);
    const Guide::Found found = pile.guide().find(*next_block_);
    if (found.next && *found.next <= *next_block_)
        group_.fail_damaged("the blocks of a guide are out of order");
    next_block_ = found.next;
    records_.clear();
    copies_.clear();
    visited_ = 0;
    // A visit may write to another table, which moves a transaction's pages.
    const bool copies_values = group_.in_transaction();
    pile.read(found.block, [&](PiledRecord record) {
        if (copies_values) record.value = copies_.emplace_back(record.value);
        records_.push_back(record);
    });
    std::ranges::sort(records_, {}, &PiledRecord::rank);
}

void PileReader::advance_to(std::uint64_t first, std::uint64_t second) {
    for (;; ++visited_) {
        while (visited_ == records_.size()) {
            if (!next_block_) return;
            read_next_block();
        }
        const PiledRecord& record = records_[visited_];
        if (Rank{first, second, UINT64_MAX} < record.rank) return;
        visit_(record.rank, record.serial ? group_.large_value(*record.serial) : record.value);
    }
}

}  // namespace pleat::engine
