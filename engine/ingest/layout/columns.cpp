// Matching names in any letter case and any script, whatever the user's locale.
#include "engine/ingest/layout/columns.hpp"

#include <charconv>
#include <cwctype>
#include <map>

#include <pleat/text/chars.hpp>
#include <pleat/text/escape.hpp>

#include "engine/ingest/bytes/utf8_locale.hpp"
#include "engine/ingest/failure.hpp"

namespace pleat::ingest {
namespace {

std::u32string folded(std::string_view name) {
    locale_t unicode = utf8_locale();
    name = trim(name);
    if (name.size() > 1 && take(name, "#")) name = trim(name);
    std::u32string letters;
    while (!name.empty()) {
        const CodePoint next = first_code_point(name);
        letters += static_cast<char32_t>(next.bytes > 1 && unicode != nullptr
                                             ? ::towlower_l(next.value, unicode)
                                             : static_cast<unsigned char>(to_lower(name[0])));
        name.remove_prefix(unicode != nullptr ? std::max<std::size_t>(next.bytes, 1) : 1);
    }
    return letters;
}

/// The "depth" of "depth (m)".
std::string_view without_unit(std::string_view name) {
    if (!name.ends_with(')') && !name.ends_with(']')) return name;
    return name.substr(0, name.find_first_of("(["));
}

/// The columns that `wanted` fits best; two or more if it is ambiguous.
template <class Names>
std::vector<std::size_t> columns_called(std::string_view wanted, const Names& names,
                                        std::size_t width) {
    const auto number = column_number(wanted);
    if (number && *number < width) return {*number};
    enum class Fit { exact, any_case, less_unit };
    std::vector<std::size_t> found;
    for (const Fit fit : {Fit::exact, Fit::any_case, Fit::less_unit}) {
        for (std::size_t i = 0; i < names.size(); ++i) {
            const std::string_view name = fit == Fit::less_unit ? without_unit(names[i]) : names[i];
            if (fit == Fit::exact ? name == wanted : same_name(name, wanted)) found.push_back(i);
        }
        if (!found.empty()) break;
    }
    return found;
}

template <class Names>
std::vector<std::string_view> parts_of(std::string_view wanted, const Names& names) {
    if (wanted.find('+') == std::string_view::npos || wanted.starts_with('+') ||
        wanted.ends_with('+') || !columns_called(wanted, names, 0).empty()) {
        return {wanted};
    }
    std::vector<std::string_view> parts;
    while (!wanted.empty()) parts.push_back(take_until(wanted, '+'));
    return parts;
}

}  // namespace

bool same_name(std::string_view a, std::string_view b) {
    constexpr std::size_t longest_letter_bytes = 4;
    a = trim(a);
    b = trim(b);
    // This spares a long cell the folding.
    if (std::max(a.size(), b.size()) > longest_letter_bytes * (std::min(a.size(), b.size()) + 1)) {
        return false;
    }
    return folded(a) == folded(b);
}

std::optional<std::size_t> column_number(std::string_view wanted) {
    std::size_t number = 0;
    const auto [end, error] = std::from_chars(wanted.begin(), wanted.end(), number);
    if (error != std::errc() || end != wanted.end() || number == 0) return std::nullopt;
    return number - 1;
}

std::size_t find_column(std::string_view wanted, const std::vector<std::string>& header,
                        std::size_t width, std::string_view file) {
    const std::vector<std::size_t> found = columns_called(wanted, header, width);
    if (found.size() == 1) return found[0];
    if (found.size() > 1) {
        fail("{}: columns {} and {} are both called {}; give the one you mean by number", file,
             found[0] + 1, found[1] + 1, in_quotes(wanted));
    }
    if (header.empty()) {
        fail("{}: no column {}; the file has no header, so give a number from 1 to {}", file,
             in_quotes(wanted), width);
    }
    fail("{}: no column {}; the columns are {}", file, in_quotes(wanted), list_of(header));
}

std::vector<std::size_t> find_key_columns(std::string_view wanted,
                                          const std::vector<std::string>& header, std::size_t width,
                                          std::string_view file) {
    std::vector<std::size_t> columns;
    for (const std::string_view part : parts_of(wanted, header)) {
        columns.push_back(find_column(part, header, width, file));
    }
    return columns;
}

std::vector<std::size_t> look_up_key(std::string_view wanted,
                                     const std::vector<std::string>& header, std::size_t width) {
    std::vector<std::size_t> columns;
    for (const std::string_view part : parts_of(wanted, header)) {
        const std::vector<std::size_t> found = columns_called(part, header, width);
        if (found.size() != 1) return {};
        columns.push_back(found[0]);
    }
    return columns;
}

std::string_view first_part(std::string_view wanted) {
    return take_until(wanted, '+');
}

bool has_names(std::span<const std::string_view> cells, const std::vector<std::string>& wanted,
               std::size_t width) {
    bool any = false;
    for (const std::string& name : wanted) {
        for (const std::string_view part : parts_of(name, cells)) {
            const std::optional<std::size_t> number = column_number(part);
            if (number.value_or(width) < width) continue;
            // A year may name a column, but a small number in a row is only data.
            constexpr std::size_t least_name = 100;
            if (number.value_or(least_name) < least_name) return false;
            if (columns_called(part, cells, 0).empty()) return false;
            any = true;
        }
    }
    return any;
}

std::vector<std::size_t> line_up_columns(const std::vector<std::string>& header,
                                         const std::vector<std::string>& stored,
                                         std::string_view file, bool may_add) {
    if (header.empty() || stored.empty() || std::ranges::equal(header, stored, same_name))
        return {};
    // For each name, its columns that are not yet filled, the first of them last.
    std::map<std::u32string, std::vector<std::size_t>> unfilled;
    for (std::size_t to = stored.size(); to-- > 0;) unfilled[folded(stored[to])].push_back(to);
    std::vector<std::size_t> sources(stored.size(), SIZE_MAX);
    for (std::size_t from = 0; from < header.size(); ++from) {
        std::vector<std::size_t>& places = unfilled[folded(header[from])];
        if (places.empty() && may_add) {
            sources.push_back(from);
            continue;
        }
        if (places.empty()) {
            fail("{}: the table has no column {}; its columns are {}; pass --new-columns to add it",
                 file, in_quotes(header[from]), list_of(stored));
        }
        sources[places.back()] = from;
        places.pop_back();
    }
    return sources;
}

}  // namespace pleat::ingest
