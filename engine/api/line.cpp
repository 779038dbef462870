// What Table and TableWriter call.
#include "engine/catalogue/session.hpp"
#include "engine/query/query.hpp"

namespace pleat::detail {

using engine::LineState;
using engine::state_of;
using engine::Verdict;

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
    return engine::first_value(state_of(*this), key);
}

std::vector<std::string_view> Line::get_all(const AnyKey& key) const {
    std::vector<std::string_view> values;
    engine::for_each_value(state_of(*this), key, [&](std::string_view value) {
        values.push_back(value);
        return true;
    });
    return values;
}

Line Line::group(std::string_view name) const {
    const LineState& line = state_of(*this);
    return line.session->group(*line.table, name).handle();
}

std::vector<std::string> Line::groups() const {
    const LineState& line = state_of(*this);
    return line.session->group_names(*line.table);
}

std::string_view Line::metadata() const {
    const LineState& line = state_of(*this);
    return line.session->metadata(*line.table);
}

std::optional<std::string_view> Line::attribute(std::string_view name) const {
    const LineState& line = state_of(*this);
    const engine::Attributes all = line.session->attributes(*line.table);
    const auto found = all.find(name);
    return found != all.end() ? std::optional(found->second) : std::nullopt;
}

std::vector<std::string> Line::attributes() const {
    const LineState& line = state_of(*this);
    std::vector<std::string> names;
    for (const auto& [name, value] : line.session->attributes(*line.table))
        names.emplace_back(name);
    return names;
}

void Line::insert(const AnyKey& key, std::string_view value) const {
    LineState& line = state_of(*this);
    line.session->writer().insert(line, key, value);
}

void Line::put(const AnyKey& key, std::string_view value) const {
    LineState& line = state_of(*this);
    line.session->writer().put(line, key, value);
}

std::uint64_t Line::erase(const AnyKey& key) const {
    LineState& line = state_of(*this);
    return line.session->writer().erase(line, key);
}

bool Line::erase_value(const AnyKey& key, std::string_view value) const {
    LineState& line = state_of(*this);
    // A short value may be a view of a page buffer or packed group that is about to move.
    const std::string copy(value.size() <= engine::max_inline_bytes ? value : "");
    if (!copy.empty()) value = copy;
    return line.session->writer().erase(line, key, [&](std::string_view stored) {
        return stored == value ? Verdict::erase_and_stop : Verdict::keep;
    }) > 0;
}

bool Line::erase_nth(const AnyKey& key, std::uint64_t index) const {
    LineState& line = state_of(*this);
    return line.session->writer().erase(line, key, [&](std::string_view) {
        return index-- == 0 ? Verdict::erase_and_stop : Verdict::keep;
    }) > 0;
}

std::uint64_t Line::erase(Window window) const {
    LineState& line = state_of(*this);
    return line.session->writer().erase(line, window);
}

void Line::set_metadata(std::string_view bytes) const {
    const LineState& line = state_of(*this);
    line.session->set_metadata(*line.table, bytes);
}

void Line::set_attribute(std::string_view name, std::string_view bytes) const {
    const LineState& line = state_of(*this);
    line.session->set_attribute(*line.table, name, bytes);
}

}  // namespace pleat::detail
