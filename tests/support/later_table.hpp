// Makes a table look as if a later release had written it.
#pragma once

#include <filesystem>
#include <stdexcept>
#include <string>

#include "engine/catalogue/session.hpp"
#include "engine/line/query/query.hpp"

namespace pleat::test {

/// Where a table's entry has its key type and its kind; the names of its features follow at the
/// end.
inline constexpr std::size_t key_type_in_entry = 48;
inline constexpr std::size_t kind_in_entry = 49;
inline constexpr std::size_t features_in_entry = 56;

inline std::string entry_of(const View& view, std::string_view table) {
    const std::string key = engine::catalogue_key(engine::table_prefix, table);
    const auto entry = engine::first_value(engine::Access::session(view).catalogue(), {0, key});
    if (!entry) throw std::runtime_error("no such table");
    return std::string(*entry);
}

inline void set_entry(Store& store, std::string_view table, std::string_view entry) {
    Transaction txn = store.write();
    engine::Session& session = engine::Access::session(txn);
    session.writer().put(session.catalogue(),
                         {0, engine::catalogue_key(engine::table_prefix, table)}, entry);
    txn.commit();
}

}  // namespace pleat::test
