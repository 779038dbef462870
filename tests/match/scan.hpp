// A join by brute force, in small whole numbers, that shares no code with the library's.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <ostream>
#include <set>
#include <string>
#include <tuple>
#include <vector>

namespace pleat::test::scan {

// Keys are whole steps. Probes and distances are in halves of a step, so that a probe may lie
// between two keys, or midway.

struct Stored {
    std::string group;
    int key;
    std::optional<int> other;  ///< For the second tolerance and the aggregates.
};

struct Asked {
    std::string group;
    std::optional<int> key;
    int length;  ///< Where probes are intervals.
    std::optional<int> other;
};

struct Side {
    int absolute = 0;
    int percent = 0;
    int floor = 0;

    bool reaches(int from, int distance) const {
        return 100 * distance <= std::max(100 * floor, 100 * absolute + percent * std::abs(from));
    }
};

enum class Way { all, backward, forward, nearest };
enum class Rows { matched, all, unmatched };
enum class Shape { key, closed, half_open };

struct Question {
    bool limited = true;
    Side before{};
    Side after{};
    Way way = Way::all;
    bool exact = true;
    std::size_t k = 1;
    bool ties = false;
    bool one_to_one = false;
    std::optional<int> also{};
    bool aggregates = false;
    Rows rows = Rows::matched;
    bool distances = false;
    int offset = 0;
    Shape shape = Shape::key;
    bool grouped = false;

    bool is_valid() const {
        const bool several = k != 1 || ties;
        if (way == Way::all && (!limited || !exact || several || one_to_one)) return false;
        if (one_to_one && (!limited || several)) return false;
        if (rows == Rows::unmatched && (aggregates || distances)) return false;
        return !(aggregates && distances);
    }
};

/// A line of output.
struct Line {
    std::size_t probe = 0;
    bool found = false;
    std::optional<std::size_t> record{};
    std::optional<int> distance{};
    /// The count of matches; then the count, sum, mean, min and max of `other`.
    std::vector<std::optional<double>> aggregates{};

    friend bool operator==(const Line&, const Line&) = default;
    friend std::ostream& operator<<(std::ostream& out, const Line& line) {
        out << "probe " << line.probe << (line.found ? " found" : " missed");
        if (line.record) out << " record " << *line.record;
        if (line.distance) out << " distance " << *line.distance;
        for (const auto& number : line.aggregates) number ? out << ' ' << *number : out << " -";
        return out;
    }
};

struct Pair {
    std::size_t probe;
    std::size_t record;
    int key;
    int distance;
    bool below;  ///< Among those that the nearest are taken from last first.
};

/// In the table's order.
inline std::vector<Pair> pairs_of(const std::vector<Stored>& table, const Asked& asked,
                                  std::size_t probe, const Question& question) {
    std::vector<Pair> pairs;
    if (!asked.key || (question.shape == Shape::half_open && asked.length == 0)) return pairs;
    const int first = *asked.key + question.offset;
    int last = question.shape == Shape::key ? first : first + asked.length;
    if (question.shape == Shape::half_open) last = std::max(first, last - (last % 2 == 0 ? 2 : 1));
    const std::string group = question.grouped ? asked.group : "";
    for (std::size_t record = 0; record < table.size(); ++record) {
        const Stored& stored = table[record];
        if (stored.group != group) continue;
        const int key = 2 * stored.key;
        const int distance = key - std::clamp(key, first, last);
        if (question.limited && !(distance < 0 ? question.before.reaches(first, -distance)
                                               : question.after.reaches(last, distance)))
            continue;
        if ((question.way == Way::backward && distance > 0) ||
            (question.way == Way::forward && distance < 0) || (!question.exact && distance == 0))
            continue;
        if (question.also && !(stored.other && asked.other &&
                               std::abs(*stored.other - *asked.other) <= *question.also))
            continue;
        const bool equal_is_below = question.shape == Shape::key && question.way != Way::forward;
        pairs.push_back({probe, record, key, distance, distance < (equal_is_below ? 1 : 0)});
    }
    std::ranges::stable_sort(pairs, {}, &Pair::key);
    return pairs;
}

inline void keep_nearest(std::vector<Pair>& pairs, const Question& question) {
    std::ranges::sort(pairs, {}, [](const Pair& pair) {
        const auto place = std::pair<long, long>(pair.key, static_cast<long>(pair.record));
        return std::tuple(std::abs(pair.distance), !pair.below,
                          pair.below ? std::pair(-place.first, -place.second) : place);
    });
    std::size_t kept = std::min(question.k, pairs.size());
    while (question.ties && kept > 0 && kept < pairs.size() &&
           std::abs(pairs[kept].distance) == std::abs(pairs[kept - 1].distance))
        ++kept;
    pairs.resize(kept);
}

inline void keep_one_to_one(std::vector<std::vector<Pair>>& by_probe) {
    std::vector<Pair> all;
    for (auto& pairs : by_probe) {
        all.insert(all.end(), pairs.begin(), pairs.end());
        pairs.clear();
    }
    std::ranges::stable_sort(all, {}, [](const Pair& pair) { return std::abs(pair.distance); });
    std::set<std::size_t> used;
    for (const Pair& pair : all) {
        if (by_probe[pair.probe].empty() && used.insert(pair.record).second)
            by_probe[pair.probe].push_back(pair);
    }
}

inline std::vector<std::optional<double>> aggregates_of(const std::vector<Stored>& table,
                                                        const std::vector<Pair>& pairs) {
    std::vector<double> numbers;
    double sum = 0;
    for (const Pair& pair : pairs) {
        if (const auto other = table[pair.record].other) sum += numbers.emplace_back(*other);
    }
    const auto matches = static_cast<double>(pairs.size());
    const auto count = static_cast<double>(numbers.size());
    if (numbers.empty()) return {matches, 0, {}, {}, {}, {}};
    return {matches, count, sum, sum / count, std::ranges::min(numbers), std::ranges::max(numbers)};
}

inline std::vector<Line> join(const std::vector<Stored>& table, const std::vector<Asked>& probes,
                              const Question& question) {
    std::vector<std::vector<Pair>> by_probe;
    for (std::size_t i = 0; i < probes.size(); ++i) {
        by_probe.push_back(pairs_of(table, probes[i], i, question));
        if (question.way != Way::all && !question.one_to_one) keep_nearest(by_probe[i], question);
    }
    if (question.one_to_one) keep_one_to_one(by_probe);

    std::vector<Line> lines;
    for (std::size_t i = 0; i < probes.size(); ++i) {
        const bool found = !by_probe[i].empty();
        if (question.rows == (found ? Rows::unmatched : Rows::matched)) continue;
        if (question.aggregates) {
            lines.push_back({i, found, {}, {}, aggregates_of(table, by_probe[i])});
            continue;
        }
        if (!found) lines.push_back({i, false});
        for (const Pair& pair : by_probe[i]) {
            lines.push_back({i, true, pair.record});
            if (question.distances) lines.back().distance = pair.distance;
        }
    }
    return lines;
}

}  // namespace pleat::test::scan
