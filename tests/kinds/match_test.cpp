// Joins on tables of intervals and points against a scan, with random combinations of options.
#include <numeric>
#include <set>

#include "tests/kinds/support.hpp"

namespace pleat::test {
namespace {

/// An interval, or a point. Whole and half numbers make many ties, and keep all arithmetic exact.
struct Thing {
    double first;
    double second;
    std::string_view group;
    double also;
};
using Pairs =
    std::vector<std::tuple<std::size_t, std::int64_t, double>>;  // Probe, record, distance.
constexpr std::int64_t no_record = -1;

class GeometryJoin : public WithStore {
protected:
    Random random{23};
    std::vector<Thing> records;  // A record's value is its index.
    std::vector<Thing> probes;
    /// The signed distance, or nothing if the record is out of reach.
    std::function<std::optional<double>(const Thing& probe, const Thing& record)> measure;

    bool chance(U64 one_in) { return random() % one_in == 0; }
    double whole(U64 limit) { return static_cast<double>(random() % limit); }
    std::string_view some_group(U64 choices) {
        return std::array{"a", "b", "unknown"}[random() % choices];
    }
    static std::int64_t index_in(std::string_view value) {
        std::int64_t index = 0;
        std::memcpy(&index, value.data(), sizeof index);
        return index;
    }

    MatchOptions draw_options(std::optional<Direction> direction, std::optional<Tolerance> within) {
        MatchOptions options{.within = within, .direction = direction};
        if (direction) {
            options.exact = !chance(3);
            options.one_to_one = within && chance(3);
            options.k = options.one_to_one || chance(2) ? 1 : 1 + random() % 9;
            options.ties = !options.one_to_one && chance(3);
        }
        if (chance(3)) {
            const auto read = [this](std::string_view value) {
                return Number(records[index_in(value)].also);
            };
            options.also.push_back({Field(read), 1});
        }
        options.keep =
            std::array{Keep::matched, Keep::matched, Keep::all, Keep::unmatched}[random() % 4];
        if (options.keep != Keep::unmatched && chance(4))
            options.aggregates.push_back({Statistic::sum, Field(NumberType::i64, 0)});
        options.distances = options.keep != Keep::unmatched && options.aggregates.empty();
        options.offset = chance(3) ? 3 : 0;
        options.boundaries = chance(2) ? Boundaries::decimal : Boundaries::binary;
        return options;
    }

    /// `order` lists the records in the table's order.
    Pairs scan(const MatchOptions& options, const std::vector<std::size_t>& order,
               bool by_distance) const {
        const auto magnitude = [](const auto& pair) { return std::abs(std::get<2>(pair)); };
        Pairs pairs;
        for (std::size_t p = 0; p < probes.size(); ++p) {
            Pairs found;
            for (const std::size_t r : order) {
                if (records[r].group != probes[p].group) continue;
                const std::optional<double> gap = measure(probes[p], records[r]);
                if (!gap || (*gap == 0 && !options.exact) ||
                    (*gap > 0 && options.direction == Direction::backward) ||
                    (*gap < 0 && options.direction == Direction::forward) ||
                    (!options.also.empty() && std::abs(records[r].also - probes[p].also) > 1))
                    continue;
                found.emplace_back(p, r, *gap);
            }
            if (by_distance) std::ranges::stable_sort(found, {}, magnitude);
            std::size_t count = found.size();
            if (options.direction && !options.one_to_one) count = std::min(count, options.k);
            while (options.ties && count < found.size() &&
                   magnitude(found[count]) == magnitude(found[count - 1]))
                ++count;
            pairs.insert(pairs.end(), found.begin(),
                         found.begin() + static_cast<std::ptrdiff_t>(count));
        }
        if (options.one_to_one) {
            std::ranges::stable_sort(pairs, {}, magnitude);
            std::set<std::size_t> used_probes;
            std::set<std::int64_t> used_records;
            for (const auto& [probe, record, gap] : std::exchange(pairs, {})) {
                if (used_probes.contains(probe) || !used_records.insert(record).second) continue;
                used_probes.insert(probe);
                pairs.emplace_back(probe, record, gap);
            }
        }
        return as_visited(options, pairs);
    }

    /// An aggregate takes the place of the record.
    Pairs as_visited(const MatchOptions& options, const Pairs& pairs) const {
        std::vector<Pairs> by_probe(probes.size());
        for (const auto& pair : pairs) by_probe[std::get<0>(pair)].push_back(pair);
        Pairs visited;
        for (std::size_t p = 0; p < probes.size(); ++p) {
            if (by_probe[p].empty()) {
                if (options.keep != Keep::matched) visited.emplace_back(p, no_record, 0);
            } else if (!options.aggregates.empty()) {
                std::int64_t sum = 0;
                for (const auto& pair : by_probe[p]) sum += std::get<1>(pair);
                visited.emplace_back(p, sum, 0);
            } else if (options.keep != Keep::unmatched) {
                visited.insert(visited.end(), by_probe[p].begin(), by_probe[p].end());
            }
        }
        return visited;
    }

    template <class AnyTable>
    Pairs join(const AnyTable& table, const MatchOptions& options, bool has_second) const {
        std::vector<double> first, second, also;
        std::vector<std::string_view> groups;
        for (const Thing& probe : probes) {
            first.push_back(probe.first);
            second.push_back(probe.second);
            also.push_back(probe.also);
            groups.push_back(probe.group);
        }
        Probes columns{.keys = first, .groups = groups};
        if (has_second) columns.second = second;
        if (!options.also.empty()) columns.also = {Column(also)};
        Pairs pairs;
        table.match(columns, options, [&](const Match& match) {
            if (!match.found) {
                pairs.emplace_back(match.probe, no_record, 0);
            } else if (!match.aggregates.empty()) {
                pairs.emplace_back(match.probe, match.aggregates[0].to_double(), 0);
            } else {
                pairs.emplace_back(match.probe, index_in(match.value), match.distance.to_double());
            }
        });
        return pairs;
    }

    template <class Projection>
    std::vector<std::size_t> order_by(Projection projection) const {
        std::vector<std::size_t> order(records.size());
        std::iota(order.begin(), order.end(), 0);
        std::ranges::stable_sort(order, {}, [&](std::size_t i) { return projection(records[i]); });
        return order;
    }
};

TEST_F(GeometryJoin, IntervalsMatchAsAScanDoes) {
    for (const Ends ends : {Ends::closed, Ends::half_open}) {
        auto txn = store.write();
        txn.drop_table("t");
        records.clear();
        for (U64 i = 0; i < 600; ++i) {
            const double start = 5 * whole(500) - 1000;
            const Thing& r = records.emplace_back(
                Thing{start, start + whole(chance(30) ? 400 : 6), some_group(2), whole(8)});
            txn.intervals<std::int64_t>("t", ends).group(r.group).insert(
                {std::llround(r.first), std::llround(r.second)}, bytes8(i));
        }
        txn.commit();
        const Snapshot view = store.read();
        const auto order = order_by([](const Thing& r) { return std::pair(r.first, r.second); });
        const double open_record = ends == Ends::half_open ? 1 : 0;

        for (int trial = 0; trial < 250; ++trial) {
            std::optional<Direction> direction;
            if (!chance(3)) direction = static_cast<Direction>(random() % 3);
            const bool limited = !direction || chance(2);
            const double before = limited ? whole(12) : INFINITY;
            const double after = limited && chance(2) ? whole(12) : before;
            MatchOptions options = draw_options(
                direction, limited ? std::optional(Tolerance::sides(before, after)) : std::nullopt);
            const bool has_ends = chance(2);
            if (has_ends && chance(2)) options.half_open = chance(2);
            const double open_probe =
                has_ends && options.half_open.value_or(ends == Ends::half_open) ? 1 : 0;
            probes.clear();
            for (int i = 0; i < 80; ++i) {
                const double start = whole(600) - 300 + (has_ends ? 0 : whole(2) / 2);
                probes.push_back(
                    {start, start + (has_ends ? whole(20) : 0), some_group(3), whole(8)});
            }
            measure = [&](const Thing& probe, const Thing& record) -> std::optional<double> {
                const double low = probe.first + options.offset.to_double();
                const double high = probe.second - open_probe + options.offset.to_double();
                const double last = record.second - open_record;
                const double gap =
                    record.first > high ? record.first - high : std::min(last - low, 0.0);
                if (high < low || last < record.first || gap > after || -gap > before)
                    return std::nullopt;
                return gap;
            };
            ASSERT_EQ(join(view.intervals<std::int64_t>("t"), options, has_ends),
                      scan(options, order, direction.has_value()))
                << trial;
        }
    }
}

TEST_F(GeometryJoin, PointsMatchAsAScanDoes) {
    for (const Surface surface : {Surface::plane, Surface::sphere}) {
        // On the sphere they lie across the date line, up to the pole.
        const auto draw = [&](U64 groups) {
            return Thing{160 + whole(36), 50 + whole(41), some_group(groups), whole(8)};
        };
        auto txn = store.write();
        txn.drop_table("t");
        records.clear();
        for (U64 i = 0; i < 1200; ++i) {
            const Thing& r = records.emplace_back(draw(2));
            txn.points("t", surface)
                .group(r.group)
                .insert({r.first, r.second}, bytes8(i) + std::string(60, ' '));
        }
        txn.commit();
        const Snapshot view = store.read();
        const auto order = order_by([](const Thing& r) { return std::pair(r.second, r.first); });

        for (int trial = 0; trial < 150; ++trial) {
            std::optional<Direction> direction;
            if (!chance(3)) direction = Direction::nearest;
            const bool limited = !direction || chance(2);
            const double reach =
                limited ? whole(5) + (surface == Surface::sphere ? 0.25 : 0) : INFINITY;
            MatchOptions options =
                draw_options(direction, limited ? std::optional<Tolerance>(reach) : std::nullopt);
            const double reach_y = whole(4);
            if (limited && chance(3)) options.within_y = reach_y;
            if (surface == Surface::sphere) options.offset = 0;
            probes.clear();
            for (int i = 0; i < 50; ++i) probes.push_back(draw(3));
            measure = [&](const Thing& probe, const Thing& record) -> std::optional<double> {
                const Point centre{probe.first + options.offset.to_double(), probe.second};
                const double gap = distance(surface, centre, {record.first, record.second});
                const bool inside = options.within_y
                                        ? std::abs(record.first - centre.x) <= reach &&
                                              std::abs(record.second - centre.y) <= reach_y
                                        : gap <= reach;
                return inside ? std::optional(gap) : std::nullopt;
            };
            ASSERT_EQ(join(view.points("t"), options, true), scan(options, order, true)) << trial;
        }
    }
}

TEST_F(GeometryJoin, DecimalBoundariesHoldForIntervalsAndPoints) {
    auto txn = store.write();
    auto spans = txn.intervals<double>("spans");
    spans.insert({0.8, 0.9}, "");
    spans.insert({0.5, 0.6}, "");
    PointWriter flat = txn.points("flat");
    PointWriter round = txn.points("round", Surface::sphere);
    for (const Point point : {Point{0.8, 0.2}, {0.6, 0.2}, {0.76, 0.28}}) flat.insert(point, "");
    round.insert({0.7, 0.3}, "");
    round.insert({0.7, 0.1}, "");
    const std::vector x{0.7};
    const std::vector y{0.2};
    const auto distances = [&](const auto& table, const Probes& columns, MatchOptions options) {
        options.boundaries = Boundaries::decimal;
        options.distances = true;
        std::vector<double> all;
        table.match(columns, options,
                    [&](const Match& match) { all.push_back(match.distance.to_double()); });
        return all;
    };
    const MatchOptions ties{.direction = Direction::nearest, .ties = true};
    EXPECT_EQ(distances(spans, {x}, {.within = 0.1}), (std::vector{-0.1, 0.1}));
    EXPECT_EQ(distances(spans, {x}, ties), (std::vector{-0.1, 0.1}));
    EXPECT_EQ(distances(flat, {x, y}, {.within = 0.1}), (std::vector{0.1, 0.1, 0.1}));
    EXPECT_EQ(distances(flat, {x, y}, ties), (std::vector{0.1, 0.1, 0.1}));
    const std::vector far_north{0.4};
    EXPECT_EQ(distances(round, {x, far_north}, {.within = 0.1}).size(), 1);
}

TEST_F(GeometryJoin, AnOffsetCarriesALongitudeRoundTheSphere) {
    auto txn = store.write();
    txn.points("t", Surface::sphere).insert({10, 0}, "there");
    const std::vector x{350.0};
    const std::vector y{0.0};
    EXPECT_EQ(
        txn.points("t").match({x, y}, {.within = 0, .offset = 20}, [](const Match&) {}).matched, 1);
}

TEST_F(GeometryJoin, RefusesWhatMeansNothingToTheTable) {
    auto txn = store.write();
    const PointWriter stars = txn.points("stars", Surface::sphere);
    const auto genes = txn.intervals<std::int64_t>("genes");
    const std::vector low{5.0};
    const std::vector high{95.0};
    const auto refuses = [](const auto& table, const Probes& columns, const MatchOptions& options,
                            const char* words) {
        return fails(ErrorCode::invalid_argument, words,
                     [&] { table.match(columns, options, [](const Match&) {}); });
    };
    EXPECT_TRUE(refuses(stars, {low, high}, {.within = 1}, "swapped"));
    EXPECT_TRUE(refuses(stars, {low}, {.within = 1}, "needs a y"));
    EXPECT_TRUE(refuses(stars, {low, low}, {.within = Tolerance::ppm(5)}, "plain distance"));
    EXPECT_TRUE(refuses(stars, {low, low}, {.direction = Direction::backward}, "must be nearest"));
    EXPECT_TRUE(refuses(genes, {high, low}, {.within = 0}, "before its start"));
    EXPECT_TRUE(refuses(genes, {low}, {.within = 0, .within_y = 1}, "box"));
}

}  // namespace
}  // namespace pleat::test
