// Filling the columns of a result from records.
#include "found.hpp"

namespace pleat::python {
namespace {

constexpr std::size_t key_bytes = sizeof(std::uint64_t);

[[noreturn]] void wrong_width(std::size_t found, std::size_t wanted) {
    throw Error(ErrorCode::invalid_argument, "a value has " + std::to_string(found) +
                                                 " bytes, where the table's dtype has " +
                                                 std::to_string(wanted));
}

/// Adds one element for each match. A column at a time keeps the loop short and in registers.
template <class Element>
void fill(Buffer& column, std::span<const Match> matches, Element element_of) {
    constexpr std::size_t width = sizeof(std::invoke_result_t<Element, const Match&>);
    char* next = column.extend(matches.size() * width);
    for (const Match& match : matches) {
        const auto element = element_of(match);
        std::memcpy(std::exchange(next, next + width), &element, width);
    }
}

void add_slice(Buffer& column, std::span<const Match> matches, const Parts::Slice& slice) {
    const auto source = [offset = slice.first, blank = slice.second.data()](const Match& match) {
        return match.found ? match.value.data() + offset : blank;
    };
    const std::size_t width = slice.second.size();
    if (width == sizeof(std::uint64_t)) {  // The usual width, without a call for each copy.
        return fill(column, matches, [source](const Match& match) {
            std::uint64_t bits = 0;
            std::memcpy(&bits, source(match), sizeof bits);
            return bits;
        });
    }
    for (const Match& match : matches) column.add({source(match), width});
}

}  // namespace

Found::Found(const TableForm& form, std::string group, Parts parts, std::size_t expected)
    : key_type_(form.type),
      two_keys_(form.kind != TableKind::keys),
      own_group_(std::move(group)),
      parts_(std::move(parts)),
      queries_(expected * sizeof(std::uint64_t)),
      found_(expected),
      keys_(expected * key_bytes),
      second_keys_(two_keys_ ? expected * key_bytes : 0),
      byte_keys_(0),
      tails_(parts_.wants_tail ? expected : 0) {
    for (const auto& [offset, blank] : parts_.slices) {
        if (offset + blank.size() > parts_.head_bytes) throw py::index_error("slice past the head");
        slices_.emplace_back(expected * blank.size());
    }
    if (parts_.cells) cells_.emplace(*parts_.cells, expected);
}

void Found::name_groups(std::span<const std::string> names, std::span<const std::uint32_t> places) {
    group_names_ = names;
    group_places_ = places;
}

void Found::add(std::span<const Match> matches, const Column& probes) {
    if (key_type_ == KeyType::bytes) {
        for (const Match& match : matches) {
            if (match.found) byte_keys_.add(probes.bytes(match.probe));
        }
    }
    add_values(matches);
    if (!cells_) return;
    for (const Match& match : matches) {
        const bool has_bytes = match.found && key_type_ == KeyType::bytes;
        const RecordKey key{match.code, has_bytes ? probes.bytes(match.probe) : "",
                            match.second_code};
        match.found ? add_cells(match.probe, {key, match.value}) : cells_->add_no_row();
    }
}

void Found::add_cells(std::size_t query, const AnyRecord& record) {
    const std::size_t place = group_names_.empty()    ? 0
                              : group_places_.empty() ? query
                                                      : group_places_[query];
    if (rows_by_place_.empty())
        rows_by_place_.resize(std::max<std::size_t>(group_names_.size(), 1));
    std::unique_ptr<Rows>& rows = rows_by_place_[place];
    if (!rows) {
        const std::string& name = group_names_.empty() ? own_group_ : group_names_[place];
        rows = std::make_unique<Rows>(parts_.cells->rows.group(name));
    }
    cells_->add(rows->row_of(record));
}

void Found::finish() {
    flush();
    if (cells_) cells_->finish();
}

void Found::add_values(std::span<const Match> matches) {
    const std::size_t head = parts_.head_bytes;
    for (const Match& match : matches) {
        const std::size_t size = match.value.size();
        if (match.found && (parts_.has_tail ? size < head : size != head)) wrong_width(size, head);
    }
    add_queries(matches);
    add_keys(keys_, matches, &Match::code);
    if (two_keys_) add_keys(second_keys_, matches, &Match::second_code);
    for (std::size_t i = 0; i < slices_.size(); ++i)
        add_slice(slices_[i], matches, parts_.slices[i]);
    if (!parts_.wants_tail) return;
    for (const Match& match : matches) tails_.add(match.found ? match.value.substr(head) : "");
}

void Found::add_queries(std::span<const Match> matches) {
    fill(queries_, matches, [](const Match& match) { return std::uint64_t{match.probe}; });
    fill(found_, matches, [](const Match& match) { return match.found; });
}

void Found::add_keys(Buffer& keys, std::span<const Match> matches,
                     std::uint64_t Match::*code) const {
    fill(keys, matches,
         [code, type = key_type_, blank = blank_bits(key_type_)](const Match& match) {
             return match.found ? bits_of_code(type, match.*code) : blank;
         });
}

py::tuple Found::to_python() && {
    py::list slices;
    for (Buffer& slice : slices_) slices.append(std::move(slice).to_python());
    return py::make_tuple(std::move(queries_).to_python().attr("view")("i8"),
                          std::move(found_).to_python().attr("view")("?"),
                          std::move(keys_).to_python(), std::move(second_keys_).to_python(),
                          std::move(byte_keys_).to_python(), slices, std::move(tails_).to_python(),
                          cells_ ? std::move(*cells_).to_python() : py::list());
}

}  // namespace pleat::python
