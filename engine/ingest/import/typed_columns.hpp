// The columns that a file has as a typed table: their names, their types and their roles.
#pragma once

#include <map>

#include "engine/ingest/options.hpp"

namespace pleat::ingest {

struct TypedColumns {
    /// After InputTable::survey_cells(). Fails if a declared column is not there.
    TypedColumns(const InputTable& input, const ImportOptions& options);

    std::vector<std::string> names() const;
    /// `own` are the columns as the parsers are to read them, and `from` their places among these
    /// columns, or SIZE_MAX.
    std::shared_ptr<const CellPlan> plan(const std::vector<ColumnInfo>& own,
                                         const std::vector<std::size_t>& from) const;
    std::shared_ptr<const CellPlan> plan() const;

    /// The file's columns, and then any key that is made of several cells.
    std::vector<ColumnInfo> columns;
    std::vector<CellOrigin> origins;
    std::size_t key = 0;
    std::optional<std::size_t> second;
    std::vector<std::size_t> by;
    /// One for each column that stays text because it can be read in two ways.
    std::map<std::size_t, std::string> notes;
};

/// The types that hold the cells of several files, by the columns' names in lower case.
class AgreedTypes {
public:
    void add(const TypedColumns& file);
    /// Widens a column that is about to be made, unless the user has declared it.
    void apply(ColumnInfo& column) const;

private:
    std::map<std::string, ColumnInfo> columns_;
};

/// The type of the keys in a column of this type. Nothing if it can hold none.
std::optional<KeyType> key_type_of(ColumnType type);

}  // namespace pleat::ingest
