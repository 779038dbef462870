// One file's rows on their way into a table, as text or as values.
#pragma once

#include <memory>

#include "engine/ingest/import/row_keys.hpp"
#include "engine/ingest/import/target.hpp"
#include "engine/ingest/import/typed_columns.hpp"

namespace pleat::ingest {

class TableLoad {
public:
    TableLoad() = default;
    TableLoad(const TableLoad&) = delete;
    TableLoad& operator=(const TableLoad&) = delete;
    virtual ~TableLoad() = default;

    /// Reads the file from its start. Other threads parse it while this one loads its rows.
    virtual void add_rows() = 0;
    /// Places the rows, and returns how many there were.
    virtual std::uint64_t finish() = 0;
    /// Records what the rows have shown, and returns remarks for the user.
    virtual std::vector<std::string> record_columns() = 0;
};

/// Both make the table if there is none, and fail if the file does not suit one that is there.
std::unique_ptr<TableLoad> load_as_text(Transaction& txn, const Target& target, InputTable& input);
std::unique_ptr<TableLoad> load_as_values(Transaction& txn, const Target& target, InputTable& input,
                                          const AgreedTypes& agreed);

/// Calls add(key, group) for each row that is left. A row that the table refuses is a bad row.
template <class Add>
void for_each_row(InputTable& input, const ImportOptions& options, Add add) {
    const RowKeys keys(input);
    const bool is_grouped = !input.group_columns().empty();
    const std::string one_group = options.group.value_or("");
    for (RecordKey key; input.next();) {
        if (!keys.read(key)) continue;
        try {
            add(key, is_grouped ? input.group_cell() : std::string_view(one_group));
        } catch (const Error& error) {  // Such as an interval that ends before it starts.
            if (error.code() != ErrorCode::invalid_argument) throw;
            input.refuse_row(error.what());
        }
    }
}

}  // namespace pleat::ingest
