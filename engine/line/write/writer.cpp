#include "engine/line/write/writer.hpp"

#include "engine/line/query/query.hpp"
#include "storage/extent.hpp"

namespace pleat::engine {
namespace {

/// Each costs two page buffers while it is unpacked.
constexpr std::size_t max_unpacked_groups = 256;
/// A bulk load does not come back to its pages, so it writes them while they are cached.
constexpr std::size_t load_buffer_bytes = std::size_t{4} << 20;

}  // namespace

Writer::Writer(std::shared_ptr<storage::WriteLock> lock, storage::Placement placement)
    : lock_(std::move(lock)),
      pages_(*lock_, placement),
      budget_(lock_->pager().options().memory_bytes) {}

Writer::~Writer() {
    for (const auto& load : loads_) load->has_ended = true;
}

void Writer::fail_size(const char* what, std::size_t bytes, const char* limit) {
    throw Error(ErrorCode::too_large,
                fmt::format("a {} of {} bytes is past the limit of {}", what, bytes, limit));
}

Item Writer::encode(const LineState& line, const AnyKey& key, std::string_view value,
                    RecordBuffer& buffer) {
    const KeyPrefix prefix(key.bytes.size());
    const std::array parts{line.has_byte_keys() ? prefix.bytes() : "", key.bytes, value};
    Item item{code_of(line, key), buffer.data(), 0};
    if (parts[0].size() + parts[1].size() + value.size() > max_inline_bytes) {
        store(buffer.data(), storage::write_extent(pages_, parts));
        item.size = sizeof(storage::Extent);
        item.large = true;
        return item;
    }
    for (const std::string_view part : parts) {
        copy_value(buffer.data() + item.size, part);
        item.size += static_cast<std::uint16_t>(part.size());
    }
    return item;
}

void Writer::add(LineState& line, const AnyKey& key, std::string_view value, bool replace) {
    check_sizes(key, value);
    guarded([&] {
        // The arguments may be views of this very line, so they are copied before it changes.
        const Item item = encode(line, key, value, record_);
        const std::string key_copy(replace ? key.bytes : "");
        LineEditor editor = begin_change(line);
        if (replace) erase_key(editor, line, {key.code, key_copy}, {});
        editor.insert(item, &tail_);
        bound_memory();
    });
}

std::uint64_t Writer::erase(LineState& line, Window window) {
    return guarded([&] {
        const std::uint64_t erased = begin_change(line).erase(window);
        bound_memory();
        return erased;
    });
}

std::uint64_t Writer::erase(LineState& line, const AnyKey& key,
                            const std::function<Verdict(std::string_view)>& decide) {
    return guarded([&] {
        const std::string key_copy(key.bytes);
        LineEditor editor = begin_change(line);
        const std::uint64_t erased = erase_key(editor, line, {key.code, key_copy}, decide);
        bound_memory();
        return erased;
    });
}

// A pass stops when its changed pages fill the budget; the next one starts after the records kept.
std::uint64_t Writer::erase_marked(LineState& line, const AnyKey& key,
                                   const std::vector<bool>& marks) {
    const auto wanted = static_cast<std::uint64_t>(std::count(marks.begin(), marks.end(), true));
    std::uint64_t erased = 0;
    for (std::size_t judged = 0; erased < wanted;) {
        const std::size_t room =
            std::max(budget_.for_pages(pages_.buffered_bytes()), load_buffer_bytes);
        std::size_t kept_before = judged - erased;
        const std::uint64_t gone = erase(line, key, [&](std::string_view) {
            if (kept_before > 0) {
                --kept_before;
                return Verdict::keep;
            }
            if (judged == marks.size() || !marks[judged++]) return Verdict::keep;
            const bool stop = ++erased == wanted || pages_.buffered_bytes() > room;
            return stop ? Verdict::erase_and_stop : Verdict::erase;
        });
        if (gone == 0) break;  // Only in a damaged table.
    }
    return erased;
}

std::uint64_t Writer::erase_key(LineEditor& editor, const LineState& line, const AnyKey& key,
                                const std::function<Verdict(std::string_view)>& decide) {
    const std::uint64_t code = code_of(line, key);
    if (!decide && !line.has_byte_keys()) return editor.erase({code, code});
    return editor.erase({code, code}, [&](const Slots& slots, std::size_t slot) {
        const auto value = value_if_key(line, key, value_at(pages_.reader(), slots, slot));
        if (!value) return Verdict::keep;
        return decide ? decide(*value) : Verdict::erase;
    });
}

void Writer::merge(LineState& line, Items items) {
    guarded([&] {
        while (!items.empty()) {
            items = items.subspan(begin_change(line).merge_some(items));
            const std::size_t buffered = pages_.buffered_bytes();
            bound_memory(load_buffer_bytes);
            if (pages_.buffered_bytes() < buffered) pages_.unload_new_pages();
        }
    });
}

LineEditor Writer::begin_change(LineState& line) {
    line.note_change();
    LineEditor editor(pages_, line);
    if (line.is_group && !std::exchange(line.awaits_packing, true))
        unpacked_groups_.push_back(line.handle());
    if (!line.packed.empty()) {
        budget_.take_from_lines(line.packed.bytes().size());
        editor.unpack();
    }
    return editor;
}

void Writer::pack_groups() {
    for (const detail::Line& group : unpacked_groups_) {
        if (!is_live(group)) continue;
        LineState& line = state_of(group);
        line.awaits_packing = false;
        LineEditor(pages_, line).pack_if_tiny();
        charge_lines(line.packed.bytes().size());
    }
    unpacked_groups_.clear();
    tail_ = {};  // Its line would change without being listed again.
}

// The handle keeps its last transaction's page buffers, but only until something else needs room.
void Writer::charge_lines(std::size_t bytes) noexcept {
    budget_.add_to_lines(bytes);
    if (budget_.lines_are_many()) pages_.free_spare_buffers();
}

void Writer::note_borrower(const LineState& group) {
    if (pages_.reader().id_of(group.packed.data()) == PageId{0}) enlist(borrowers_, group);
}

void Writer::bound_memory(std::size_t most_bytes) {
    const std::size_t bytes = std::min(most_bytes, budget_.for_pages(pages_.buffered_bytes()));
    if (pages_.buffered_bytes() <= bytes && unpacked_groups_.size() <= max_unpacked_groups) return;
    pack_groups();
    if (pages_.buffered_bytes() > bytes) flush();
}

void Writer::flush() {
    for (const detail::Line& handle : borrowers_) {
        if (!is_live(handle)) continue;
        PackedPage& packed = state_of(handle).packed;
        packed.keep(packed.take());
    }
    borrowers_.clear();
    for (const detail::Line& handle : onlookers_.lines) {
        if (!is_live(handle)) continue;
        state_of(handle).is_watched = false;
        state_of(handle).note_move();
    }
    onlookers_.lines.clear();
    onlookers_.has_views = false;
    pages_.flush();
}

void Writer::fail_transaction() noexcept {
    if (!std::exchange(failed_, true)) on_failure();
}

std::shared_ptr<LoadStatus> Writer::begin_load() {
    pages_.free_spare_buffers();  // The sorter needs their room.
    std::erase_if(loads_,
                  [](const auto& load) { return load.use_count() == 1 && !load->unfinished; });
    return loads_.emplace_back(std::make_shared<LoadStatus>());
}

void Writer::check_no_load() const {
    if (std::ranges::any_of(loads_, &LoadStatus::unfinished)) {
        throw Error(ErrorCode::invalid_argument,
                    "a bulk load is unfinished: call finish() before the commit, or roll back");
    }
}

}  // namespace pleat::engine
