// What several commands need of a table, beyond pleat::AnyTable.
#pragma once

#include <string>
#include <vector>

#include <pleat/ingest_support.hpp>
#include <pleat/pleat.hpp>
#include <pleat/text/escape.hpp>

#include "failure.hpp"

namespace pleat::cli {

/// Fails, listing the tables that there are, if there is no such table.
inline AnyTable existing_table(const View& view, std::string_view name) {
    if (view.key_type(name)) return {view, name};
    std::vector<std::string> names;
    for (const TableInfo& info : view.tables()) names.push_back(info.name);
    if (names.empty()) fail("no table {}: the store is empty", in_quotes(name));
    fail("no table {}; pass --table with one of {}", in_quotes(name), list_of(names));
}

/// The table's own records, called "", and then its groups.
inline std::vector<std::string> lines_of(const AnyTable& table) {
    std::vector<std::string> names = table.groups();
    names.emplace(names.begin());
    return names;
}

/// Whether its values are binary rows, which only the library can write.
inline bool has_binary_rows(const Rows& rows) {
    return rows.encoding() == RowEncoding::typed || rows.encoding() == RowEncoding::fixed;
}

inline std::string key_text(KeyType type, std::uint64_t code) {
    if (type == KeyType::bytes) return fmt::format("{:016x}", code);  // Only its hash is known.
    std::string text;
    append_key(text, type, {code});
    return text;
}

}  // namespace pleat::cli
