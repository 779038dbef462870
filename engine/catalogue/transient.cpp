// A catalogue is sorted by the hash of a name. An entry's *place* is the first bits of that hash,
// then its rank among the entries that share them. A line's number has its table's place in the low
// bits, and above them the group part: one of two special values, or the group's place after those.
#include "engine/catalogue/transient.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "engine/catalogue/session.hpp"
#include "engine/line/query/query.hpp"

namespace pleat::engine {
namespace {

constexpr std::uint64_t own_line_part = 0;
constexpr std::uint64_t missing_group_part = 1;
constexpr std::uint64_t first_group_part = 2;

/// There are about as many prefixes as entries, so chance never gives 128 entries the same one.
constexpr unsigned rank_bits = 7;
constexpr unsigned most_table_prefix_bits = 24;
/// A lease must leave room for others below 2^64.
constexpr unsigned most_place_bits = 61;

unsigned prefix_bits_for(std::uint64_t entries, unsigned most) noexcept {
    return std::clamp(static_cast<unsigned>(std::bit_width(entries)), 1U, most);
}

Window codes_with_prefix(std::uint64_t prefix, unsigned prefix_bits) noexcept {
    const std::uint64_t low = prefix << (64 - prefix_bits);
    return {low, low | detail::last_code >> prefix_bits};
}

std::optional<std::uint64_t> place_of(const LineState& catalogue, std::string_view key,
                                      unsigned prefix_bits) {
    const std::uint64_t prefix = code_of(catalogue, {0, key}) >> (64 - prefix_bits);
    detail::Cursor cursor;
    seek(catalogue, codes_with_prefix(prefix, prefix_bits), false, cursor);
    for (std::uint64_t rank = 0; !cursor.done(); cursor.next(), ++rank) {
        std::string_view stored = cursor.value();
        if (detail::take_byte_key(stored) != key) continue;
        if (rank >> rank_bits != 0) {
            detail::fail(ErrorCode::too_large,
                         "too many names hash alike for a snapshot to tell them apart within its "
                         "memory; raise Options::memory_bytes");
        }
        return prefix << rank_bits | rank;
    }
    return std::nullopt;
}

/// Returns the entry's key and value.
std::pair<std::string_view, std::string_view> entry_at(const LineState& catalogue,
                                                       std::uint64_t place, unsigned prefix_bits) {
    detail::Cursor cursor;
    seek(catalogue, codes_with_prefix(place >> rank_bits, prefix_bits), false, cursor);
    for (std::uint64_t rank = place % (1U << rank_bits); rank > 0 && !cursor.done(); --rank)
        cursor.next();
    if (cursor.done())
        detail::fail(ErrorCode::damaged, "the catalogue has changed under a snapshot");
    std::string_view stored = cursor.value();
    const std::string_view key = detail::take_byte_key(stored);
    return {key, stored};
}

/// A line that this thread has used. It may outlive its snapshot, and so holds nothing of it.
struct RecentLine {
    LineState* line = nullptr;
    std::uint64_t used_at = 0;
    std::optional<OpenTable> table;
    std::optional<LineState> group;
};

/// No call of the library holds more than two lines at a time.
struct RecentLines {
    std::array<RecentLine, 8> lines;
    std::uint64_t clock = 0;
};

RecentLines& recent_lines() {
    thread_local std::unique_ptr<RecentLines> recent;
    if (!recent) recent = std::make_unique<RecentLines>();
    return *recent;
}

}  // namespace

TransientLines::TransientLines(Session& snapshot)
    : snapshot_(snapshot),
      table_prefix_bits_(
          prefix_bits_for(snapshot.catalogue().root.records, most_table_prefix_bits)),
      ticket_(Ticket::lease(*this)) {}

TransientLines::~TransientLines() {
    ticket_.give_back(numbers_used_);
}

unsigned TransientLines::group_prefix_bits(const OpenTable& table) const noexcept {
    return prefix_bits_for(table.groups_root.records,
                           most_place_bits - table_prefix_bits_ - 2 * rank_bits);
}

std::uint64_t TransientLines::place_of_table(std::string_view name) const {
    const auto place =
        place_of(snapshot_.catalogue(), catalogue_key(table_prefix, name), table_prefix_bits_);
    if (!place)
        detail::fail(ErrorCode::damaged, "the catalogue is out of order; run `pleat check`");
    return *place;
}

OpenTable& TransientLines::table(std::string_view name) {
    return *open(place_of_table(name), own_line_part).table;
}

LineState& TransientLines::group(OpenTable& table, std::string_view name) {
    const auto place = place_of(snapshot_.group_catalogue(table), name, group_prefix_bits(table));
    return open(place_of_table(table.name), place ? first_group_part + *place : missing_group_part);
}

LineState& TransientLines::open(std::uint64_t table_place, std::uint64_t group_part) {
    const std::uint64_t number = group_part << (table_prefix_bits_ + rank_bits) | table_place;
    for (std::uint64_t used = numbers_used_; used <= number;) {
        if (numbers_used_.compare_exchange_weak(used, number + 1)) break;
    }
    return reopen(number);
}

LineState& TransientLines::reopen(std::uint64_t number) {
    RecentLines& recent = recent_lines();
    for (RecentLine& known : recent.lines) {
        if (known.line != nullptr && &known.line->ticket == &ticket_ &&
            known.line->generation == ticket_.generation_of(number)) {
            known.used_at = ++recent.clock;
            return *known.line;
        }
    }
    RecentLine& oldest = *std::ranges::min_element(recent.lines, {}, &RecentLine::used_at);
    oldest.line = nullptr;
    oldest.used_at = ++recent.clock;

    const LineContext& context = snapshot_.context();
    const unsigned table_bits = table_prefix_bits_ + rank_bits;
    const std::uint64_t table_place = number % (std::uint64_t{1} << table_bits);
    const auto [key, bytes] = entry_at(snapshot_.catalogue(), table_place, table_prefix_bits_);
    OpenTable* table = snapshot_.table_if_open(key.substr(1));
    if (table == nullptr) {
        table =
            &oldest.table.emplace(context, read_table_entry(*context.reader, key.substr(1), bytes),
                                  Lease{&ticket_, table_place});
        table->name = key.substr(1);
        table->is_transient = true;
    }
    const std::uint64_t group_part = number >> table_bits;
    if (group_part == own_line_part) return *(oldest.line = &table->own);

    LineState& group = oldest.group.emplace(context, table->own.tag, Lease{&ticket_, number});
    group.table = table;
    if (group_part != missing_group_part) {
        const auto [name, entry] =
            entry_at(snapshot_.group_catalogue(*table), group_part - first_group_part,
                     group_prefix_bits(*table));
        table->adopt(group, name, read_group_entry(*context.reader, entry));
    }
    return *(oldest.line = &group);
}

}  // namespace pleat::engine
