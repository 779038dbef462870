// What a transaction must remember of the lines that it has closed. There may be any number of
// them, so the ledger is a store of its own, in a scratch file, and is never committed.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>

#include "engine/catalogue/database.hpp"
#include "engine/catalogue/open_table.hpp"
#include "engine/line/write/writer.hpp"

namespace pleat::engine {

/// Names a line within its transaction.
struct LineLabel {
    static constexpr std::uint32_t no_table = UINT32_MAX;

    std::uint32_t table = no_table;  ///< For a group, the number of its table.
    std::string name;

    static LineLabel of(const LineState& line);
};

class Ledger {
public:
    struct Entry {
        LineLabel line;
        std::uint64_t changed_at;
    };

    explicit Ledger(const Database& store);

    std::optional<std::uint32_t> number_of(const LineLabel& line) const;
    std::optional<Entry> find(std::uint32_t number) const;
    /// Enters lines that are about to close. Only cursors need to know when a line last changed.
    void enter(std::span<LineState* const> lines, bool for_cursors);
    void forget(const LineState& line);

    // A query may have to close a new table, but must not write it to the catalogue, which would
    // move the pages under the program's views. The table waits here for the next save.
    void park(const OpenTable& table);
    std::optional<TableEntry> parked(std::string_view name) const;
    void for_each_parked(
        const std::function<void(std::string_view, const TableEntry&)>& visit) const;
    void clear_parked();

private:
    Database scratch_;
    Writer writer_;
    LineContext context_;
    LineState numbers_;  // By name.
    LineState entries_;  // By number.
    LineState parked_;   // By name.
};

}  // namespace pleat::engine
