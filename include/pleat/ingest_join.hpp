// Joining a file to a table, as `pleat join` does. A program that includes this links
// pleat::ingest. To join two files, import the first into Store::temporary().
//
//     pleat::FileJoin join(snapshot, "quotes", "trades.csv", {.file = {.key = "time"}});
//     join.prepare({.direction = pleat::Direction::backward});
//     join.run([&](const pleat::JoinedRows& rows, std::span<const pleat::Match> matches) { ... });
//     const pleat::JoinResult result = join.finish();
#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include <pleat/ingest_options.hpp>
#include <pleat/rows.hpp>

namespace pleat {

/// A cell of the file's row must lie within a distance, such as "10" or "1s", of one of the
/// table's.
struct AlsoColumns {
    std::string asked;
    std::string stored;
    std::string within;
};

struct AggregateColumn {
    Statistic statistic = Statistic::count;
    /// Of the table. A count has none.
    std::string column{};
};

/// What a join reads. Columns are given as in ImportOptions.
struct JoinOptions {
    /// The file is read as an import would read it, and `group` picks one group of the table. The
    /// options that say how rows are stored play no part.
    ImportOptions file;
    std::vector<AlsoColumns> also{};
    std::vector<AggregateColumn> aggregates{};
    /// The columns of the table's rows. With none, they have all.
    std::vector<std::string> select{};
    /// Gets each warning that is about the join, rather than the file, as soon as it is known.
    std::function<void(std::string_view)> on_warning{};
};

struct JoinResult : FileReport, MatchCounts {};

/// A batch of the file's rows. Match::probe is a place among them.
class JoinedRows {
public:
    /// Where the two parts of a row end in the batch's text.
    struct Ends {
        std::size_t cells;
        std::size_t surplus;
    };

    JoinedRows(const Probes& probes, std::string_view text, std::span<const Ends> ends)
        : probes_(probes), text_(text), ends_(ends) {}

    const Probes& probes() const { return probes_; }
    /// As CSV, with as many cells as the file has columns.
    std::string_view cells(std::size_t probe) const {
        const std::size_t start = probe == 0 ? 0 : ends_[probe - 1].surplus;
        return {text_.data() + start, ends_[probe].cells - start};
    }
    /// Any cells beyond those, each after a comma.
    std::string_view surplus(std::size_t probe) const {
        return {text_.data() + ends_[probe].cells, ends_[probe].surplus - ends_[probe].cells};
    }

private:
    const Probes& probes_;
    std::string_view text_;
    std::span<const Ends> ends_;
};

/// Streams a file of any size and order past a table. It throws as import_file() does.
class PLEAT_API FileJoin {
public:
    using Visit = std::function<void(const JoinedRows&, std::span<const Match>)>;

    /// Reads the file's first rows, and refuses options that do not suit the table.
    FileJoin(const View& view, std::string_view table, const std::filesystem::path& path,
             const JoinOptions& options);
    FileJoin(const FileJoin&) = delete;
    FileJoin& operator=(const FileJoin&) = delete;
    ~FileJoin();

    /// How the file's keys are read, which says what a distance such as "10" means.
    const KeyFormat& key_format() const;
    /// Empty if the file has none.
    const std::vector<std::string>& header() const;
    std::size_t width() const;
    /// For each aggregate, a name such as "mean_bid", and the type `time` or `decimal`.
    const std::vector<ColumnInfo>& aggregate_columns() const;

    /// Says which rows match. The matcher gives the table's row for each match.
    RowMatcher& prepare(MatchOptions options);
    /// Visits the matches in the file's order.
    void run(const Visit& visit);
    JoinResult finish();

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace pleat
