#include "engine/kinds/geometry/pile_editor.hpp"

namespace pleat::engine {

void PileEditor::take(detail::Line part, std::uint64_t key, std::uint64_t count,
                      const Decode& decode_part) {
    while (count > 0) {
        std::vector<PiledRecord> records;
        std::string values;
        values.reserve(batch_bytes + max_inline_bytes);  // So that the views of it stay valid.
        detail::Cursor cursor;
        for (part.seek({key, key}, false, cursor);
             !cursor.done() && records.size() < count &&
             values.size() + sizeof(PiledRecord) * records.size() < batch_bytes;
             cursor.next()) {
            cursor.check();
            PiledRecord record = decode_part(cursor.value());
            if (record.value.size() > max_inline_bytes - most_header_bytes)
                record = {record.rank, {}, owner_.add_large_value(record.value)};
            const std::size_t at = values.size();
            record.value = std::string_view(values.append(record.value)).substr(at);
            records.push_back(record);
        }
        if (records.empty()) return;
        count -= records.size();
        std::size_t left = records.size();
        if (cursor.done()) {
            part.erase(Window{key, key});
        } else {
            owner_.erase_where(part, key, [&](std::string_view) {
                return --left == 0 ? Verdict::erase_and_stop : Verdict::erase;
            });
        }
        owner_.count(&Cost::records_moved, records.size());
        add(records);
    }
}

/// Takes records in the order of their insertion.
void PileEditor::add(std::span<PiledRecord> records) {
    // Until it has a copy number, a record comes after all that are equal to it.
    for (PiledRecord& record : records) record.rank.copy = UINT64_MAX;
    if (!std::ranges::is_sorted(records, {}, &PiledRecord::rank))
        std::ranges::stable_sort(records, {}, &PiledRecord::rank);
    for (std::span rest = records; !rest.empty();) {
        const Guide::Found found = guide_.empty() ? Guide::Found{} : guide_.find(rest[0].rank);
        const auto end = std::partition_point(
            rest.begin() + 1, rest.end(),
            [&](const PiledRecord& record) { return !found.next || record.rank < *found.next; });
        const std::span some(rest.begin(), end);
        add_to_block(found.block, some);
        rest = rest.subspan(some.size());
    }
    add_to_finder(records);
    owner_.note_guide(pile_id);
}

/// Gives the sorted records their copy numbers. A block of no bytes stands for none.
void PileEditor::add_to_block(const Block& block, std::span<PiledRecord> records) {
    std::vector<PiledRecord> all;
    std::deque<std::string> values;
    if (block.note > 0) {
        read(block, [&](PiledRecord record) {
            record.value = values.emplace_back(record.value);
            all.push_back(record);
        });
        std::ranges::sort(all, {}, &PiledRecord::rank);
    }
    std::size_t bytes = block.note;
    std::optional<Rank> before;
    auto older = all.begin();
    for (PiledRecord& record : records) {
        for (; older != all.end() && older->rank < record.rank; ++older) before = older->rank;
        const bool is_copy =
            before && before->first == record.rank.first && before->second == record.rank.second;
        record.rank.copy = is_copy ? before->copy + 1 : 0;
        before = record.rank;
        bytes += most_header_bytes + record.value.size();
    }
    if (block.note > 0 && bytes <= most_block_bytes)
        return guide_.replace(block.low, write_blocks(records, block));

    owner_.count(&Cost::records_moved, all.size());
    const auto middle = all.insert(all.end(), records.begin(), records.end());
    std::ranges::inplace_merge(all, middle, {}, &PiledRecord::rank);
    if (block.note > 0) records_.erase(keys_of(block.id));
    guide_.replace(block.low, write_blocks(all, std::nullopt));
}

/// Adds sorted records to a block, or else writes them as new blocks of about equal size.
std::vector<Block> PileEditor::write_blocks(std::span<const PiledRecord> records,
                                            std::optional<Block> into) {
    std::string stored;
    std::vector<Item> items;
    items.reserve(records.size());
    for (const PiledRecord& record : records) {
        const std::size_t before = stored.size();
        encode(record, stored);
        items.push_back({0, nullptr, static_cast<std::uint16_t>(stored.size() - before)});
    }
    constexpr std::size_t new_block_bytes = most_block_bytes * 2 / 3;
    const std::size_t share = stored.size() / (stored.size() / new_block_bytes + 1);
    const auto unused_id = [&] {
        return (unused_key(records_, 0) + keys_per_block - 1) / keys_per_block;
    };
    std::vector<Block> blocks;
    const char* data = stored.data();
    for (std::size_t first = 0, end = 0; first < items.size(); first = end) {
        Block block = into.value_or(Block{});
        if (!into) block.id = blocks.empty() ? unused_id() : blocks.back().id + 1;
        do {
            count_in(block, records[end].rank, items[end].size);
            items[end].data = std::exchange(data, data + items[end].size);
        } while (
            ++end < items.size() &&
            (into || (block.note <= share && block.note + items[end].size <= most_block_bytes)));
        // Later records take the last key, and so come after their older copies.
        const Window keys = keys_of(block.id);
        for (std::size_t i = first; i < end; ++i)
            items[i].key =
                into ? keys.high : keys.low + (i - first) * keys_per_block / (end - first);
        blocks.push_back(block);
    }
    owner_.merge(records_, items);
    return blocks;
}

/// Copies must come oldest first.
void PileEditor::add_to_finder(std::span<const PiledRecord> records) {
    std::vector<Item> items;
    for (const PiledRecord& record : records) {
        if (record.rank.copy < copies_without_finder) continue;
        items.push_back({finder_key(record.rank, value_of(record)),
                         bytes_of(record.rank.copy).data(), sizeof record.rank.copy});
    }
    std::ranges::stable_sort(items, key_before);
    if (!items.empty()) owner_.merge(finder(), items);
}

std::uint64_t PileEditor::erase(std::uint64_t first, std::uint64_t second,
                                const std::optional<std::string>& value) {
    const Rank low{first, second, 0};
    const Rank high{first, second, UINT64_MAX};
    std::uint64_t erased = 0;
    if (!value) {
        for (std::optional<Rank> at = low; at && *at <= high;) {
            const Guide::Found found = guide_.find(*at);
            erased += erase_in_block(found.block, low, high);
            at = found.next > at ? found.next : std::nullopt;
        }
    } else if (erase_with_value(low, copies_without_finder - 1, *value)) {
        erased = 1;
    } else {
        // Records of equal value share a key, oldest first. The first entry is all but always
        // right.
        const std::uint64_t key = finder_key(low, *value);
        detail::Cursor cursor;
        for (finder().seek({key, key}, false, cursor); !cursor.done(); cursor.next()) {
            cursor.check();
            if (cursor.value().size() != sizeof(std::uint64_t))
                group_.fail_damaged("the finder of its pile is malformed");
            const auto copy = load<std::uint64_t>(cursor.value().data());
            if (!erase_with_value({first, second, copy}, copy, *value)) continue;
            erased = 1;
            break;
        }
    }
    if (guide_.empty()) owner_.drop_guide(pile_id);
    return erased;
}

/// Erases the oldest record that has this value, of the copies from `low` to `last_copy`.
bool PileEditor::erase_with_value(Rank low, std::uint64_t last_copy, std::string_view value) {
    const Rank high{low.first, low.second, last_copy};
    for (std::optional<Rank> at = low; at && *at <= high;) {
        const Guide::Found found = guide_.find(*at);
        std::optional<Rank> oldest;
        read(found.block, [&](const PiledRecord& record) {
            if (!oldest && low <= record.rank && record.rank <= high && value_of(record) == value)
                oldest = record.rank;
        });
        if (oldest) return erase_in_block(found.block, *oldest, *oldest) > 0;
        at = found.next > at ? found.next : std::nullopt;
    }
    return false;
}

std::uint64_t PileEditor::erase_in_block(const Block& block, Rank low, Rank high) {
    std::vector<FinderEntry> entries;
    std::vector<std::uint64_t> serials;
    std::vector<std::uint64_t> keys;
    const auto is_condemned = [&](Rank rank) { return low <= rank && rank <= high; };
    read_stored(block.id, [&](std::uint64_t key, std::string_view stored) {
        const PiledRecord record = decode(stored);
        if (!is_condemned(record.rank)) return;
        if (keys.empty() || keys.back() != key) keys.push_back(key);
        if (record.serial) serials.push_back(*record.serial);
        if (record.rank.copy >= copies_without_finder)
            entries.emplace_back(finder_key(record.rank, value_of(record)), record.rank.copy);
    });
    if (keys.empty()) return 0;
    std::uint64_t erased = 0;
    for (const std::uint64_t key : keys) {
        erased += owner_.erase_where(records_, key, [&](std::string_view stored) {
            return is_condemned(decode(stored).rank) ? Verdict::erase : Verdict::keep;
        });
    }
    for (const auto& [key, copy] : entries) finder().erase_value({key}, bytes_of(copy));
    for (const std::uint64_t serial : serials) group_.table().erase(detail::AnyKey{serial});
    const Block rest = measure(block.id);
    guide_.replace(block.low, {&rest, rest.note > 0 ? 1U : 0U});
    return erased;
}

void PileEditor::clear() {
    if (group_.table().size() > 0) {
        for_each_stored(records_, [&](std::uint64_t, std::string_view stored) {
            if (const auto serial = decode(stored).serial)
                group_.table().erase(detail::AnyKey{*serial});
        });
    }
    records_.erase(detail::everything);
    finder().erase(detail::everything);
    owner_.drop_guide(pile_id);
}

void PileEditor::relist(std::vector<std::uint64_t>& serials) {
    std::vector<Block> blocks;
    detail::Cursor cursor;
    for (records_.seek(detail::everything, false, cursor); !cursor.done();) {
        cursor.check();
        const std::uint64_t id = cursor.key() / keys_per_block;
        std::vector<std::pair<std::uint64_t, std::string>> without_value;
        read_stored(id, [&](std::uint64_t key, std::string_view stored) {
            const auto serial = decode(stored).serial;
            if (!serial) return;
            if (group_.table().count({*serial, *serial}) > 0) return serials.push_back(*serial);
            without_value.emplace_back(key, stored);
        });
        for (const auto& [key, stored] : without_value) records_.erase_value({key}, stored);
        if (const Block block = measure(id); block.note > 0) blocks.push_back(block);
        if (keys_of(id).high == UINT64_MAX) break;
        records_.seek({keys_of(id).high + 1, UINT64_MAX}, false, cursor);
    }
    if (blocks.empty()) return;
    std::ranges::sort(blocks, {}, &Block::low);
    guide_.replace({}, blocks);
    owner_.note_guide(pile_id);
    for (const Block& block : blocks) {
        std::vector<PiledRecord> records;
        read(block, [&](const PiledRecord& record) { records.push_back(record); });
        add_to_finder(records);
    }
}

}  // namespace pleat::engine
