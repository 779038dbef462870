#include "engine/kinds/intervals/class_editor.hpp"

#include "engine/kinds/geometry/pile_editor.hpp"

namespace pleat::engine {
namespace {

Block block_of(Window starts, Cover cover) noexcept {
    Block block{
        .low = {starts.low}, .high = starts.high, .note = static_cast<std::uint64_t>(cover)};
    if (cover == Cover::rough) {
        block.least = 0;
        block.greatest = UINT64_MAX;
    }
    return block;
}

}  // namespace

std::size_t ClassEditor::until_next_look(std::uint64_t start, std::size_t period) const {
    const LineState& line = state_of(line_);
    // The finalizer of SplitMix64, which costs less than a call.
    std::uint64_t mixed = (start ^ line.seed) + line.root.records * 0x9E3779B97F4A7C15;
    mixed = (mixed ^ mixed >> 30) * 0xBF58476D1CE4E5B9;
    mixed = (mixed ^ mixed >> 27) * 0x94D049BB133111EB;
    return (mixed >> 32) % period;
}

/// A class without a guide is one rough block.
Guide::Found ClassEditor::block_at(std::uint64_t start) const {
    if (classes_.has_guide(id_)) return classes_.guide(id_).find({start});
    return {block_of(detail::everything, Cover::rough), std::nullopt};
}

void ClassEditor::replace(const Block& block, std::span<const Block> blocks) {
    const Guide guide = classes_.guide(id_);
    guide.replace(block.low, blocks);
    guide.empty() ? classes_.drop_guide(id_) : classes_.note_guide(id_);
}

bool ClassEditor::holds_records(Window starts) const {
    detail::Cursor cursor;
    line_.seek(starts, false, cursor);
    return !cursor.done();
}

/// Widens the guide's blocks for new intervals, which are sorted by start.
template <class IntervalAt>
void ClassEditor::cover(std::size_t count, IntervalAt interval_at) {
    for (std::size_t at = 0; at < count && classes_.has_guide(id_);) {
        const std::uint64_t start = interval_at(at).low;
        const auto [old, next] = block_at(start);
        std::uint64_t last = next && next->first > start ? next->first - 1 : UINT64_MAX;
        // A block of copies may be huge, so it takes in no other start.
        const bool has_copies = cover_of(old) == Cover::copies;
        const bool is_new = has_copies && start != old.high;
        if (has_copies && start <= old.high) last = old.high - (is_new ? 1 : 0);

        Block block = is_new ? block_of({start, start}, Cover::exact) : old;
        block.low.first = std::min(block.low.first, start);
        for (; at < count; ++at) {
            const CodedInterval interval = interval_at(at);
            if (interval.low > last) break;
            block.high = std::max(block.high, interval.low);
            if (classes_.can_match(interval.low, interval.high)) {
                block.take_in(interval.high);
            } else if (cover_of(block) == Cover::copies && old.can_match()) {
                block.note = static_cast<std::uint64_t>(Cover::exact);
            }
        }
        if (is_new) {
            classes_.guide(id_).add(block);
        } else if (block != old) {
            has_copies ? cut(old, starts_of(old)) : replace(old, {&block, 1});
        }
    }
}

void ClassEditor::after_insert(CodedInterval interval) {
    cover(1, [&](std::size_t) { return interval; });
    if (until_next_look(interval.low, updates_per_look) == 0)
        look_at(interval.low, classes_.holds_no_key(interval.low, interval.high));
    remove_if_empty();
}

void ClassEditor::after_merge(Items items) {
    const auto interval_at = [&](std::size_t at) { return classes_.interval_of(items[at], id_); };
    cover(items.size(), interval_at);
    const std::size_t period = items.size() < crowd_records ? updates_per_look : loaded_per_look;
    for (std::size_t at = until_next_look(items[0].key, period); at < items.size(); at += period) {
        // A large value may have moved to the pile by now, and so is not read.
        const bool is_empty =
            !items[at].large && classes_.holds_no_key(items[at].key, interval_at(at).high);
        look_at(items[at].key, is_empty);
    }
    remove_if_empty();
}

void ClassEditor::survey() {
    detail::Cursor cursor;
    for (line_.seek(detail::everything, false, cursor); !cursor.done();) {
        for (std::size_t passed = 0; passed < loaded_per_look && !cursor.done(); ++passed)
            cursor.next();
        if (cursor.done()) break;
        const CodedRecord record = classes_.read(cursor, classes_.prefix_bytes(id_));
        look_at(record.start, classes_.holds_no_key(record.start, record.end));
        if (record.start == UINT64_MAX) break;
        line_.seek({record.start + 1, UINT64_MAX}, false, cursor);
    }
    remove_if_empty();
}

void ClassEditor::look_at(std::uint64_t start, bool near_empty) {
    if (line_.size() <= most_block_records) return;
    const Block block = block_at(start).block;
    if (start < block.low.first || start > block.high || cover_of(block) == Cover::copies) return;
    if (cover_of(block) == Cover::exact) {
        if (line_.count(starts_of(block)) > most_block_records) cut(block, starts_of(block));
        return;
    }
    // Not the longest so far: one more interval could then make all the class crowded at once.
    const std::uint64_t length = classes_.longest_in(id_);
    const Window round{std::max(block.low.first, classes_.earliest_start(length, start)),
                       std::min(block.high, classes_.latest_end(length, start))};
    if (line_.count(round) > crowd_records) return cut(block, round);
    if (!near_empty) return;
    if (const auto crowd = empty_crowd_round(start, block)) cut(block, *crowd);
}

std::optional<Window> ClassEditor::empty_crowd_round(std::uint64_t start,
                                                     const Block& block) const {
    Window crowd = starts_of(block);
    std::uint64_t empty = 0;
    for (const bool backward : {false, true}) {
        detail::Cursor cursor;
        line_.seek(backward ? Window{crowd.low, start} : Window{start, crowd.high}, backward,
                   cursor);
        for (; !cursor.done(); cursor.next()) {
            const CodedRecord record = classes_.read(cursor, classes_.prefix_bytes(id_));
            empty += classes_.holds_no_key(record.start, record.end) ? 1 : 0;
            if (cursor.index() < crowd_records) continue;
            (backward ? crowd.low : crowd.high) = record.start;
            break;
        }
    }
    return empty >= crowd_of_empty ? std::optional(crowd) : std::nullopt;
}

/// Describes these starts of a block anew. The rest of it stays rough.
void ClassEditor::cut(const Block& block, Window starts) {
    std::vector<Block> blocks;
    if (block.low.first < starts.low && holds_records({block.low.first, starts.low - 1}))
        blocks.push_back(block_of({block.low.first, starts.low - 1}, Cover::rough));

    std::vector<std::uint64_t> for_pile;
    std::uint64_t room = 0;  // In the last block.
    std::uint64_t last_start = starts.low;
    detail::Cursor cursor;
    const auto read = [&] { return classes_.read(cursor, classes_.prefix_bytes(id_)); };
    for (line_.seek(starts, false, cursor); !cursor.done();) {
        const CodedRecord first = read();
        last_start = first.start;
        Block run = block_of({first.start, first.start}, Cover::exact);
        std::uint64_t records = 0;
        bool are_equal = true;
        for (; !cursor.done(); cursor.next(), ++records) {
            const CodedRecord record = read();
            if (record.start != first.start) break;
            are_equal &= record.end == first.end;
            if (classes_.can_match(record.start, record.end)) run.take_in(record.end);
        }
        if (records > most_block_records) {
            run.note = static_cast<std::uint64_t>(Cover::copies);
            are_equal ? blocks.push_back(run) : for_pile.push_back(first.start);
            room = 0;
        } else if (records > room) {
            blocks.push_back(run);
            room = new_block_records - std::min(records, new_block_records);
        } else {
            blocks.back().high = first.start;
            blocks.back().least = std::min(blocks.back().least, run.least);
            blocks.back().greatest = std::max(blocks.back().greatest, run.greatest);
            room -= records;
        }
    }
    // The end of the line stays rough even if it is empty, so that rising starts change no block.
    if (last_start < block.high &&
        (block.high == UINT64_MAX || holds_records({last_start + 1, block.high})))
        blocks.push_back(block_of({last_start + 1, block.high}, Cover::rough));
    replace(block, blocks);
    for (const std::uint64_t start : for_pile) move_to_pile(start, UINT64_MAX);
}

void ClassEditor::move_to_pile(std::uint64_t start, std::uint64_t count) {
    PileEditor(classes_).take(line_, start, count, [&](std::string_view stored) {
        const CodedRecord record = classes_.read(start, stored, classes_.prefix_bytes(id_));
        return PiledRecord{{start, record.end}, record.value};
    });
}

std::uint64_t ClassEditor::erase(CodedInterval interval, const std::optional<std::string>& value) {
    std::uint64_t passed = 0;
    const std::uint64_t erased =
        classes_.erase_where(line_, interval.low, [&](std::string_view stored) {
            const CodedRecord record =
                classes_.read(interval.low, stored, classes_.prefix_bytes(id_));
            if (record.end == interval.high && (!value || record.value == *value))
                return value ? Verdict::erase_and_stop : Verdict::erase;
            ++passed;
            return Verdict::keep;
        });
    const bool piles = passed > PileEditor::most_passed_over;
    if (piles) move_to_pile(interval.low, passed);

    if (classes_.has_guide(id_) && (erased > 0 || piles)) {
        const Block block = block_at(interval.low).block;
        // Few searches use a block's least end, so that may be too low for a while.
        const bool shrinks = piles || interval.high == block.greatest ||
                             until_next_look(interval.low, updates_per_look) == 0;
        if (!holds_records(starts_of(block))) {
            replace(block, {});
        } else if (cover_of(block) == Cover::exact && shrinks) {
            cut(block, starts_of(block));
        }
    }
    // What was erased may have stood between empty intervals.
    if (id_ == 0 && classes_.half_open() && until_next_look(interval.low, loaded_per_look) == 0)
        look_at(interval.low, true);
    remove_if_empty();
    return erased;
}

void ClassEditor::remove_if_empty() {
    if (line_.size() == 0) classes_.remove(classes_.find(id_));
}

}  // namespace pleat::engine
