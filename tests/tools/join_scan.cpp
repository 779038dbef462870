// The rules here are those of docs/command.md, each in its plainest form.
#include "tests/tools/join_scan.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <tuple>

namespace pleat::test {
namespace {

using Prints = JoinCase::Prints;

std::string scan_amount(int amount, const JoinCase& join) {
    return fmt::format("{}", join.table == RowShape::key ? amount / 10.0 : amount);
}

std::string scan_line(const ScanRow& row, const JoinCase& join) {
    return fmt::format(
        "{},{},{},{},{},{}", row.venue, row.symbol, row.first ? scan_amount(*row.first, join) : "",
        scan_amount(row.second, join), row.weight ? std::to_string(*row.weight) : "", row.id);
}

struct ScanPair {
    std::size_t row;
    const ScanRow* record;
    /// Signed; between points, the square of the distance.
    int gap;
};

/// The lowest and the highest key in a row, which is empty if the first is the greater.
std::pair<int, int> keys_of(const ScanRow& row, RowShape shape, int offset) {
    const int first = row.first.value_or(0) + offset;
    if (shape == RowShape::key) return {first, first};
    return {first, row.second + offset - (shape == RowShape::half_open ? 1 : 0)};
}

std::optional<int> gap_between_points(const ScanRow& row, const ScanRow& record,
                                      const JoinCase& join) {
    const int dx = std::abs(*record.first - *row.first);
    const int dy = std::abs(record.second - row.second);
    const int square = dx * dx + dy * dy;
    if (!join.before) return square;
    const bool inside =
        join.box ? dx <= *join.before && dy <= *join.after : square <= *join.before * *join.before;
    return inside ? std::optional(square) : std::nullopt;
}

std::optional<int> gap_on_line(const ScanRow& row, const ScanRow& record, const JoinCase& join) {
    const auto [low, high] = keys_of(row, join.file, join.offset);
    const auto [start, end] = keys_of(record, join.table, 0);
    if (low > high || start > end) return std::nullopt;
    const int gap = start > high ? start - high : end < low ? end - low : 0;
    if ((gap > 0 && join.direction == "backward") || (gap < 0 && join.direction == "forward")) {
        return std::nullopt;
    }
    if (gap == 0 || (!join.before && !join.after)) return gap;
    const std::optional<int> side = gap < 0 ? join.before : join.after;
    if (!side) return std::nullopt;
    const int hundredths = 100 * *side + join.percent * std::abs(gap < 0 ? low : high);
    return 100 * std::abs(gap) <= std::max(hundredths, 100 * join.floor) ? std::optional(gap)
                                                                         : std::nullopt;
}

std::tuple<int, int, int> table_order(const ScanRow& record, const JoinCase& join) {
    if (join.table == RowShape::point) return {record.second, *record.first, record.id};
    return {*record.first, join.table == RowShape::key ? 0 : record.second, record.id};
}

/// Among keys that are equally near, those below come first, in the order of a walk outward.
/// Keys inside an interval come in the table's order.
std::tuple<int, bool, std::tuple<int, int, int>> nearness(const ScanPair& pair,
                                                          const JoinCase& join) {
    if (join.table != RowShape::key) {
        return {std::abs(pair.gap), false, table_order(*pair.record, join)};
    }
    const bool inside = pair.gap == 0 && join.file != RowShape::key;
    const bool above = pair.gap > 0 || join.direction == "forward" || inside;
    const int sign = above ? 1 : -1;
    return {std::abs(pair.gap), above, {sign * *pair.record->first, sign * pair.record->id, 0}};
}

std::vector<ScanPair> candidates_of(const std::vector<ScanRow>& table, const ScanRow& row,
                                    std::size_t index, const JoinCase& join) {
    std::vector<ScanPair> pairs;
    for (const ScanRow& record : table) {
        if (!row.first || record.venue != row.venue || record.symbol != row.symbol) continue;
        if (join.also && (!row.weight || !record.weight ||
                          std::abs(*row.weight - *record.weight) > *join.also)) {
            continue;
        }
        const auto gap = join.table == RowShape::point ? gap_between_points(row, record, join)
                                                       : gap_on_line(row, record, join);
        if (gap && (join.exact || *gap != 0)) pairs.push_back({index, &record, *gap});
    }
    if (join.direction.empty() && join.table != RowShape::point) {
        std::ranges::sort(pairs, {}, [&](auto& pair) { return table_order(*pair.record, join); });
    } else {
        std::ranges::sort(pairs, {}, [&](auto& pair) { return nearness(pair, join); });
    }
    return pairs;
}

std::vector<std::vector<ScanPair>> matches_of(const std::vector<ScanRow>& table,
                                              const std::vector<ScanRow>& file,
                                              const JoinCase& join) {
    std::vector<std::vector<ScanPair>> matches(file.size());
    std::vector<ScanPair> all;
    for (std::size_t i = 0; i < file.size(); ++i) {
        for (const ScanPair& pair : candidates_of(table, file[i], i, join)) {
            if (join.one_to_one) {
                all.push_back(pair);
            } else if (join.direction.empty() || std::ssize(matches[i]) < join.k ||
                       (join.ties && std::abs(pair.gap) == std::abs(matches[i].back().gap))) {
                matches[i].push_back(pair);
            }
        }
    }
    std::ranges::sort(all, {}, [&](const ScanPair& pair) {
        return std::tuple(std::abs(pair.gap), pair.row, table_order(*pair.record, join));
    });
    std::set<const ScanRow*> used;
    for (const ScanPair& pair : all) {
        if (matches[pair.row].empty() && used.insert(pair.record).second) {
            matches[pair.row].push_back(pair);
        }
    }
    return matches;
}

std::string aggregates_of(const std::vector<ScanPair>& pairs) {
    std::vector<int> weights;
    int sum = 0;
    for (const ScanPair& pair : pairs) {
        if (pair.record->weight) sum += weights.emplace_back(*pair.record->weight);
    }
    if (weights.empty()) return fmt::format("{},,,,", pairs.size());
    return fmt::format("{},{},{},{},{}", pairs.size(), sum,
                       sum / static_cast<double>(weights.size()), std::ranges::min(weights),
                       std::ranges::max(weights));
}

}  // namespace

std::string JoinCase::options() const {
    const auto reach = [&](int side) {
        return (percent > 0 ? fmt::format("{}%+", percent) : "") + scan_amount(side, *this);
    };
    std::string text = shape_options(file, "--on");
    if (box) {
        text += fmt::format(" --{} {},{}", direction.empty() ? "delta" : "within", *before, *after);
    } else if (before && before == after) {
        text += fmt::format(" --{} {}", direction.empty() ? "delta" : "within", reach(*before));
    } else {
        if (before) text += " --before " + reach(*before);
        if (after) text += " --after " + reach(*after);
    }
    if (floor > 0) text += " --min-delta " + scan_amount(floor, *this);
    if (!direction.empty()) text += " --direction " + direction;
    if (k > 1) text += fmt::format(" -k {}", k);
    if (ties) text += " --ties";
    if (!exact) text += " --no-exact";
    if (one_to_one) text += " --one-to-one";
    if (also) text += fmt::format(" --also weight={}", *also);
    if (offset != 0) text += " --offset " + scan_amount(offset, *this);
    if (prints == Prints::inner) text += " --inner";
    if (prints == Prints::unmatched) text += " --unmatched";
    if (prints == Prints::distance) text += " --distance --select id,venue --suffix _t";
    if (prints == Prints::aggregate) {
        text += " --aggregate count,sum:weight,mean:weight,min:weight,max:weight";
    }
    return text;
}

std::string shape_options(RowShape shape, const std::string& key_flag) {
    const std::string groups = "--by venue --by symbol ";
    if (shape == RowShape::point) return groups + "--x a --y b";
    if (shape == RowShape::key) return groups + key_flag + " a";
    return groups + key_flag + " a --end b" + (shape == RowShape::half_open ? " --half-open" : "");
}

std::vector<ScanRow> random_scan_rows(std::mt19937& random, RowShape shape, int count, bool gaps) {
    const auto below = [&](unsigned limit) { return static_cast<int>(random() % limit); };
    std::vector<ScanRow> rows;
    for (int id = 0; id < count; ++id) {
        // These groups would fall together if their two cells were simply put end to end.
        ScanRow row{below(2) == 0 ? "x" : "xy", below(2) == 0 ? "yz" : "z", below(300) - 100};
        row.second = *row.first + (below(20) == 0 ? below(90) : below(5));
        if (shape == RowShape::point)
            std::tie(row.first, row.second) = std::pair(below(24) - 9, below(24));
        if (below(8) > 0) row.weight = below(12) - 2;
        if (gaps && below(20) == 0) row.first.reset();
        if (gaps && below(20) == 0) row.symbol = "other";
        row.id = id;
        rows.push_back(row);
    }
    return rows;
}

std::string scan_rows_as_csv(const std::vector<ScanRow>& rows, const JoinCase& join) {
    std::string text = "venue,symbol,a,b,weight,id\n";
    for (const ScanRow& row : rows) text += scan_line(row, join) + "\n";
    return text;
}

ScanResult join_by_scan(const std::vector<ScanRow>& table, const std::vector<ScanRow>& file,
                        const JoinCase& join) {
    const std::string names = "venue,symbol,a,b,weight,id";
    ScanResult result{names};
    std::string& out = result.output;
    if (join.prints == Prints::all || join.prints == Prints::inner) out += "," + names;
    if (join.prints == Prints::distance) out += ",id_t,venue_t,distance";
    if (join.prints == Prints::aggregate)
        out += ",count,sum_weight,mean_weight,min_weight,max_weight";
    out += '\n';
    const auto matches = matches_of(table, file, join);
    for (std::size_t i = 0; i < file.size(); ++i) {
        const std::string row = scan_line(file[i], join);
        result.matched += matches[i].empty() ? 0 : 1;
        if (join.prints == Prints::aggregate) {
            out += row + "," + aggregates_of(matches[i]) + "\n";
            continue;
        }
        if (matches[i].empty() && join.prints != Prints::inner) {
            const std::size_t cells = join.prints == Prints::all        ? 6
                                      : join.prints == Prints::distance ? 3
                                                                        : 0;
            out += row + std::string(cells, ',') + "\n";
        }
        for (const auto& [index, record, gap] : matches[i]) {
            if (join.prints == Prints::distance) {
                out += fmt::format("{},{},{},{}\n", row, record->id, record->venue,
                                   join.table == RowShape::point ? fmt::format("{}", std::sqrt(gap))
                                                                 : scan_amount(gap, join));
            } else if (join.prints != Prints::unmatched) {
                out += row + "," + scan_line(*record, join) + "\n";
            }
        }
    }
    return result;
}

}  // namespace pleat::test
