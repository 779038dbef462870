// What a join must print, worked out from every pair of rows. It shares no code with the command,
// and computes in whole numbers, so that no boundary is in doubt.
#pragma once

#include <optional>
#include <random>
#include <string>
#include <vector>

namespace pleat::test {

/// What the rows of one side of a join are.
enum class RowShape { key, closed, half_open, point };

/// Keys, which the file shows with one decimal, and all distances between them are in tenths.
/// Intervals and points are in whole numbers.
struct ScanRow {
    std::string venue;
    std::string symbol;
    std::optional<int> first;
    int second = 0;
    std::optional<int> weight{};
    int id = 0;
};

struct JoinCase {
    enum class Prints { all, inner, unmatched, aggregate, distance };

    RowShape table = RowShape::key;
    RowShape file = RowShape::key;

    /// Each side reaches max(floor, its own distance + percent of the key). Neither set: no limit.
    std::optional<int> before{};
    std::optional<int> after{};
    int percent = 0;
    int floor = 0;
    /// For points: `before` and `after` are DX and DY.
    bool box = false;

    std::string direction{};
    int k = 1;
    bool ties = false;
    bool exact = true;
    bool one_to_one = false;

    std::optional<int> also{};
    int offset = 0;
    Prints prints = Prints::all;

    /// The options of the command that say all this.
    std::string options() const;
};

/// The options that name the key columns. `key_flag` is --key or --on.
std::string shape_options(RowShape shape, const std::string& key_flag);
/// With `gaps`, some rows have no key, and some a group that no other call gives.
std::vector<ScanRow> random_scan_rows(std::mt19937& random, RowShape shape, int count, bool gaps);
std::string scan_rows_as_csv(const std::vector<ScanRow>& rows, const JoinCase& join);

struct ScanResult {
    std::string output;
    int matched = 0;
};
ScanResult join_by_scan(const std::vector<ScanRow>& table, const std::vector<ScanRow>& file,
                        const JoinCase& join);

}  // namespace pleat::test
