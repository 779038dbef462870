// Making a typed table, and adding rows to a table of any kind.
//
//     auto quotes = txn.rows("quotes", {.columns = {{"time", pleat::ColumnType::time},
//                                                   {"bid", pleat::ColumnType::f64}},
//                                       .key = "time"});
//     quotes.append({when, 71.2});
#pragma once

#include <initializer_list>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include <pleat/rows.hpp>
#include <pleat/text/csv.hpp>

namespace pleat {

namespace engine {
class RowFiler;
}

/// The columns of a typed table, and those that it is filed by: `key`; `key` and `end` for
/// intervals; or `x` and `y` for points.
struct RowOptions {
    std::vector<ColumnInfo> columns;
    std::string key{};
    std::string end{};
    std::string x{};
    std::string y{};
    /// The cells of these columns name a row's group.
    std::vector<std::string> by{};
    Ends ends = Ends::closed;
    Surface surface = Surface::plane;
    /// For an importer that files rows under other keys than their cells say, such as genome
    /// positions that it brings to one base: its name for that rule. Such a table takes rows only
    /// with their keys given.
    std::string key_rule{};
};

/// Where a row is filed. A byte key is a view of its cell.
struct RowPlace {
    RecordKey key;
    std::string group;
};

class RowLoader;

/// A row is a cell for each column, in order. Each is cast to its column's type. If that is not
/// exact, the row is refused with invalid_argument, which names the column, and nothing changes.
/// A column takes more bytes by itself when a value needs them, and rewrites no row to do so.
class PLEAT_API RowWriter : public Rows {
public:
    /// These two are the same as Transaction::rows().
    RowWriter(Transaction& txn, std::string_view table);
    RowWriter(Transaction& txn, std::string_view table, const RowOptions& options);

    /// Adds a row, after any others of the same key. Costs as TableWriter::insert().
    void append(std::span<const CellValue> cells);
    void append(std::initializer_list<CellValue> cells) { append({cells.begin(), cells.size()}); }
    /// Replaces every row of the same key and group with this one.
    void put(std::span<const CellValue> cells);
    void put(std::initializer_list<CellValue> cells) { put({cells.begin(), cells.size()}); }
    /// Reads a row's cells from text, as their columns are spelled. Text cells stay views.
    std::vector<CellValue> parse(Cells texts) const;
    RowPlace place_of(std::span<const CellValue> cells) const;
    /// A bulk load, which is faster than append() and packs pages more densely.
    RowLoader loader() const;

    /// Adds a column at the end, in which every earlier row has a missing cell. Only typed tables
    /// and text tables take one.
    void add_column(const ColumnInfo& column);

    // These erase in every group that is covered, and return how many rows went.
    std::uint64_t erase(const CellValue& key);
    /// An interval by its start and end, or a point by its x and y.
    std::uint64_t erase(const CellValue& first, const CellValue& second);
    std::uint64_t erase_between(const CellValue& low, const CellValue& high);
    std::uint64_t clear();

    /// One group. If columns name the groups, it takes only the rows that name this one.
    RowWriter group(const CellValue& name) const { return group({name}); }
    RowWriter group(std::span<const CellValue> parts) const;
    RowWriter group(std::initializer_list<CellValue> parts) const {
        return group(std::span(parts.begin(), parts.size()));
    }

private:
    friend RowLoader;

    template <class Erase>
    std::uint64_t erase_in_groups(Erase erase_in);
    /// Nothing if every group is covered.
    std::optional<std::string_view> one_group() const;

    std::shared_ptr<engine::RowFiler> filer_;
};

/// A bulk load in bounded memory, with the rules of Loader. Any add() may end the views of the
/// transaction's values, as a change does, but it may be given such views.
class PLEAT_API RowLoader {
public:
    /// A refused row leaves the loader usable.
    void add(std::span<const CellValue> cells);
    void add(std::initializer_list<CellValue> cells) { add({cells.begin(), cells.size()}); }
    /// For a caller that has worked out the row's key and group already.
    void add(const RecordKey& key, std::string_view group, std::span<const CellValue> cells);
    /// Places the rows, and returns how many were added. Must come before the commit.
    std::uint64_t finish();

private:
    friend RowWriter;
    explicit RowLoader(const RowWriter& rows);

    std::shared_ptr<engine::RowFiler> filer_;
    std::optional<std::string> group_;
    AnyLoader loader_;
};

}  // namespace pleat
