// A table as rows with named, typed columns. docs/rows.md has examples.
//
//     for (const pleat::Row& row : snapshot.rows("quotes").all())
//         std::optional<double> bid = row.get<double>("bid");
#pragma once

#include <functional>
#include <initializer_list>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include <pleat/row.hpp>

namespace pleat {

/// How a table's values hold their cells. The numbers are fixed: C uses them too.
enum class RowEncoding : std::uint8_t {
    plain = 0,  ///< Nobody has said. The columns are the key and "value".
    typed = 1,  ///< Compact binary rows, made by Transaction::rows() or `pleat import --typed`.
    text = 2,   ///< CSV, made by `pleat import`.
    fixed = 3,  ///< Binary rows of one layout, made by Python from a DataFrame or a dtype.
};

/// Which rows count as nearest. See NearestOptions.
struct NearestRows {
    Direction direction = Direction::nearest;
    std::optional<Tolerance> within{};
    bool exact = true;
};

/// Reads any table, whatever its kind and whoever made it. It covers all the table's groups, at
/// about a page for each, until group() narrows it to one. A handle, to be copied freely.
///
/// A key or a bound is a number, a time or text, as the table's key is; anything else throws
/// wrong_key_type. A bound may lie between two keys.
class PLEAT_API Rows {
public:
    /// The same as View::rows(). Throws not_found.
    Rows(const View& view, std::string_view table);
    /// The rows of just the group that `table` stands for, whose name is `group`.
    Rows(const AnyTable& table, std::string_view group);
    /// The same, for a caller that only prints rows. If a text table has not recorded its columns,
    /// they count as text here, which spares the reading of its first records.
    static Rows unsurveyed(const AnyTable& table, std::string_view group);

    std::vector<ColumnInfo> columns() const;
    /// Throws not_found, listing the columns.
    std::size_t index_of(std::string_view column) const;
    /// How many cells a row is written with. A text table whose key is made of several cells has
    /// that key as a further column, which is not counted here.
    std::size_t width() const;
    /// The columns whose cells make the name of a row's group, in order.
    std::vector<std::size_t> by() const;
    /// See RowOptions::key_rule.
    std::string key_rule() const;
    RowEncoding encoding() const;
    /// Whether the keys are times that were given with a zone, for Matcher::warnings().
    Zones zones() const;
    /// The records underneath: of the one group, or else the table's own.
    const AnyTable& table() const noexcept { return table_; }

    std::uint64_t size() const;
    bool empty() const { return size() == 0; }
    std::vector<std::string> groups() const { return table_.groups(); }
    /// One group, by the cell that names it. "" is the rows that are in no group.
    Rows group(const CellValue& name) const { return group({name}); }
    /// The same, by a cell for each column of by().
    Rows group(std::span<const CellValue> parts) const;
    Rows group(std::initializer_list<CellValue> parts) const {
        return group(std::span(parts.begin(), parts.size()));
    }
    /// The same rows with just these columns, in this order.
    Rows select(std::span<const std::string> names) const;
    Rows select(std::initializer_list<std::string> names) const {
        return select(std::span(names.begin(), names.size()));
    }
    Rows select(std::span<const std::size_t> indices) const;

    /// For intervals and points this holds about 100 bytes for each row; for_each() does not.
    RowRange all() const;
    /// Visits every row, one group after another. `visit` must not change the table.
    void for_each(const std::function<void(const Row&)>& visit) const;
    /// The first row with this key, and all of them.
    std::optional<Row> get(const CellValue& key) const;
    RowRange get_all(const CellValue& key) const;

    // For keys and intervals.

    /// The rows whose keys lie from low to high, or whose intervals share a key with that one.
    RowRange between(const CellValue& low, const CellValue& high) const;
    RowRange near(const CellValue& x, const Tolerance& within) const;
    std::optional<Row> nearest(const CellValue& x, const NearestRows& options = {}) const;
    /// Up to k rows, nearest first.
    std::vector<Row> k_nearest(const CellValue& x, std::size_t k,
                               const NearestRows& options = {}) const;

    // For intervals. An interval that is passed in has the table's own Ends.

    RowRange overlapping(const CellValue& key) const;
    RowRange overlapping(const CellValue& start, const CellValue& end) const;

    // For points.

    /// Nearest first.
    RowRange near(Point centre, double radius) const;
    RowRange in_box(Box box) const;
    std::optional<Row> nearest(Point centre, double within = PointTable::anywhere) const;
    std::vector<Row> k_nearest(Point centre, std::size_t k,
                               double within = PointTable::anywhere) const;

    /// A join, in which `also`, `aggregates` and `select` may name columns. Calls visit(probe,
    /// row), or visit(match, const Row*) with null for no row, or visit(match). See RowMatcher.
    template <class Visit>
    MatchSummary match(const Probes& probes, const MatchOptions& options, Visit&& visit) const;
    /// Reads a column of numbers or times in a join. Throws invalid_argument for any other.
    Field field(std::size_t column) const;

    /// A record of table() as a row. The Row is a view of the record's bytes.
    Row row_of(const AnyRecord& record) const;

private:
    friend RowRange;
    friend class RowMatcher;
    friend class RowWriter;
    struct Search;

    Rows(const AnyTable& table, std::string_view group, bool may_survey);
    /// In a transaction, it first reads the columns again if they have changed.
    const std::shared_ptr<const engine::RowSource>& source() const;
    /// Calls visit(name, table) for each group that is covered, in order of name.
    void for_each_group(const std::function<void(std::string_view, const AnyTable&)>& visit) const;
    RowRange range_of(CodeRange codes) const;
    RowRange range_of(std::vector<Row> found) const;
    std::vector<Row> search(const Search& asked) const;

    AnyTable table_;
    bool is_one_group_ = false;
    /// It is a snapshot's table of ordered keys, and covers just one key line.
    bool is_one_line_ = false;
    mutable std::shared_ptr<const engine::RowSource> source_;
    mutable std::uint64_t stamp_ = 0;
};

/// A Matcher that takes columns by name, and gives its matches as rows. If the rows cover several
/// groups, each probe must name its own.
class PLEAT_API RowMatcher {
public:
    RowMatcher(const Rows& rows, const MatchOptions& options);

    /// Those of MatchOptions::select, or else all.
    std::vector<ColumnInfo> columns() const { return rows_.columns(); }
    GroupId group_id(std::string_view name);
    void match(const Probes& probes, const Matcher::Visit& visit);
    /// The row of a match that has a record. It lasts until the next call, but can be copied.
    const Row& row(const Probes& probes, const Match& match);
    /// For the counts and warnings.
    const Matcher& matcher() const noexcept { return matcher_; }

private:
    Rows rows_;
    Matcher matcher_;
    /// By GroupId.
    std::vector<std::shared_ptr<const engine::RowSource>> groups_;
    Row row_;
};

template <class Visit>
MatchSummary Rows::match(const Probes& probes, const MatchOptions& options, Visit&& visit) const {
    constexpr bool takes_row = std::invocable<Visit&, std::size_t, const Row&>;
    const bool has_rows = options.aggregates.empty();
    if (takes_row && (!has_rows || options.keep.value_or(Keep::matched) != Keep::matched)) {
        detail::fail(ErrorCode::invalid_argument,
                     "aggregates and unmatched probes have no row; let the visitor take a "
                     "pleat::Match and a pointer to a pleat::Row");
    }
    RowMatcher join(*this, options);
    const auto visit_each = [&](std::span<const Match> matches) {
        for (const Match& found : matches) {
            if constexpr (takes_row) {
                visit(found.probe, join.row(probes, found));
            } else if constexpr (std::invocable<Visit&, const Match&>) {
                visit(found);
            } else {
                visit(found, found.found && has_rows ? &join.row(probes, found) : nullptr);
            }
        }
    };
    join.match(probes, std::cref(visit_each));
    return {join.matcher().counts(), join.matcher().warnings()};
}

}  // namespace pleat
