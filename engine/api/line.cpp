// What Table and TableWriter call.
#include "engine/catalogue/session.hpp"
#include "engine/line/query/query.hpp"

namespace pleat::detail {

using engine::LineState;
using engine::OpenTable;
using engine::Session;
using engine::state_of;
using engine::Verdict;
using engine::Writer;

namespace {

template <class Ask>
auto ask_table(const Line& handle, Ask ask) {
    const LineState& line = state_of(handle);
    return reporting_no_memory([&] { return ask(*line.session, *line.table); });
}

template <class Change>
void change(const Line& handle, Change make_change) {
    LineState& line = state_of(handle);
    Session& session = *line.session;
    reporting_no_memory([&] {
        make_change(session.writer(), line);
        session.after_change();
    });
}

/// The records of other kinds of table go to the engine, which counts what it makes of them.
void count_returned(const LineState& line, std::uint64_t records) {
    if (line.reader->is_metered() && line.table->kind == TableKind::keys) [[unlikely]]
        line.reader->count(&Cost::records_returned, records);
}

/// The pages of a catalogue that the transaction has not changed stay where they are.
void note_view_of_catalogue(Session& session) noexcept {
    if (session.catalogue().changed) session.writer().onlookers().has_views = true;
}

}  // namespace

void Line::seek_forward(Guard* own, std::uint64_t low, std::uint64_t high, Cursor& cursor,
                        std::uint64_t own_generation) {
    engine::seek(state_of({own, own_generation}), {low, high}, false, cursor);
}

void Line::seek_backward(Guard* own, std::uint64_t low, std::uint64_t high, Cursor& cursor,
                         std::uint64_t own_generation) {
    engine::seek(state_of({own, own_generation}), {low, high}, true, cursor);
}

void Line::seek_many(std::span<const Window> windows, bool backward, Cursor* cursors) const {
    engine::seek_many(state_of(*this), windows, backward, cursors);
}

std::uint64_t Line::count(Window window) const {
    return engine::count_records(state_of(*this), window);
}

std::uint64_t Line::size() const {
    return state_of(*this).root.records;
}

std::optional<std::string_view> Line::get(const AnyKey& key) const {
    const LineState& line = state_of(*this);
    const std::optional<std::string_view> value = engine::first_value(line, key);
    count_returned(line, value ? 1 : 0);
    return value;
}

std::vector<std::string_view> Line::get_all(const AnyKey& key) const {
    return reporting_no_memory([&] {
        std::vector<std::string_view> values;
        const LineState& line = state_of(*this);
        engine::for_each_value(line, key, [&](std::string_view value) {
            values.push_back(value);
            return true;
        });
        count_returned(line, values.size());
        return values;
    });
}

Line Line::group(std::string_view name) const {
    return ask_table(*this, [&](Session& session, OpenTable& table) {
        return session.group(table, name).handle();
    });
}

std::vector<std::string> Line::groups() const {
    return ask_table(*this,
                     [](Session& session, OpenTable& table) { return session.group_names(table); });
}

std::string_view Line::metadata() const {
    return ask_table(*this, [](Session& session, const OpenTable& table) {
        note_view_of_catalogue(session);
        return session.metadata(table);
    });
}

std::optional<std::string_view> Line::attribute(std::string_view name) const {
    return ask_table(*this, [&](Session& session, const OpenTable& table) {
        note_view_of_catalogue(session);
        const engine::Attributes all = session.attributes(table);
        const auto found = all.find(name);
        return found != all.end() ? std::optional(found->second) : std::nullopt;
    });
}

std::vector<std::string> Line::attributes() const {
    return ask_table(*this, [](const Session& session, const OpenTable& table) {
        std::vector<std::string> names;
        for (const auto& [name, value] : session.attributes(table)) names.emplace_back(name);
        return names;
    });
}

void Line::insert(const AnyKey& key, std::string_view value) const {
    change(*this, [&](Writer& writer, LineState& line) {
        engine::check_value_of_key(line, value);
        writer.insert(line, key, value);
    });
}

void Line::put(const AnyKey& key, std::string_view value) const {
    change(*this, [&](Writer& writer, LineState& line) {
        engine::check_value_of_key(line, value);
        writer.put(line, key, value);
    });
}

std::uint64_t Line::erase(const AnyKey& key) const {
    std::uint64_t erased = 0;
    change(*this, [&](Writer& writer, LineState& line) { erased = writer.erase(line, key); });
    return erased;
}

bool Line::erase_value(const AnyKey& key, std::string_view value) const {
    std::uint64_t erased = 0;
    change(*this, [&](Writer& writer, LineState& line) {
        // A short value may be a view of a page buffer or packed group that is about to move.
        const std::string copy(value.size() <= engine::max_inline_bytes ? value : "");
        if (!copy.empty()) value = copy;
        erased = writer.erase(line, key, [&](std::string_view stored) {
            return stored == value ? Verdict::erase_and_stop : Verdict::keep;
        });
    });
    return erased > 0;
}

bool Line::erase_nth(const AnyKey& key, std::uint64_t index) const {
    std::uint64_t erased = 0;
    change(*this, [&](Writer& writer, LineState& line) {
        erased = writer.erase(line, key, [&](std::string_view) {
            return index-- == 0 ? Verdict::erase_and_stop : Verdict::keep;
        });
    });
    return erased > 0;
}

std::uint64_t Line::erase_if(const AnyKey& key,
                             const std::function<bool(std::string_view)>& condemns) const {
    const std::string key_bytes = reporting_no_memory([&] { return std::string(key.bytes); });
    const AnyKey own_key{key.code, key_bytes};
    // The predicate may use the store, so it is not called in the middle of a change.
    const std::uint64_t code = engine::code_of(state_of(*this), own_key);
    std::vector<bool> condemned;
    Cursor cursor;
    for (seek({code, code}, false, cursor); !cursor.done(); cursor.next()) {
        const auto value = engine::value_if_key(state_of(*this), own_key, cursor.value());
        if (!value) continue;
        const bool verdict = condemns(*value);
        cursor.check();  // Throws if the predicate has changed this line.
        reporting_no_memory([&] { condemned.push_back(verdict); });
    }
    std::uint64_t erased = 0;
    change(*this, [&](Writer& writer, LineState& line) {
        erased = writer.erase_marked(line, own_key, condemned);
    });
    return erased;
}

std::uint64_t Line::erase(Window window) const {
    std::uint64_t erased = 0;
    change(*this, [&](Writer& writer, LineState& line) { erased = writer.erase(line, window); });
    return erased;
}

void Line::set_metadata(std::string_view bytes) const {
    change(*this,
           [&](Writer&, LineState& line) { line.session->set_metadata(*line.table, bytes); });
}

void Line::set_attribute(std::string_view name, std::string_view bytes) const {
    change(*this, [&](Writer&, LineState& line) {
        line.session->set_attribute(*line.table, name, bytes);
    });
}

}  // namespace pleat::detail
