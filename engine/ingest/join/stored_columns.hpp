// The columns of the table that a join reads as numbers: those of `also` and of `aggregates`.
#pragma once

#include <pleat/ingest_join.hpp>

#include "engine/ingest/options.hpp"

namespace pleat::ingest {

class StoredColumns {
public:
    /// `given` is what the user said of spelling. It settles only what the table leaves open.
    StoredColumns(const Rows& rows, KeyFormat given);

    std::size_t find(std::string_view column) const;
    /// `asked` is the format of the file's column.
    Also also_for(const AlsoColumns& columns, const KeyFormat& asked, std::string_view file);
    /// Also says how the result is named, and whether it is a time.
    Aggregate aggregate_for(const AggregateColumn& wanted, ColumnInfo& result);

private:
    struct Reading {
        Field field;
        bool has_times = false;
        /// No cell has shown whether it holds times.
        bool is_empty = false;
    };

    Reading read(std::size_t column);
    Reading read_text(std::size_t column, ColumnInfo written) const;

    const Rows& rows_;
    KeyFormat given_;
    std::vector<std::string> names_;
    /// Of a text table, once they are needed.
    std::vector<ColumnInfo> written_;
};

}  // namespace pleat::ingest
