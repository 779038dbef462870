// SQLite's R*Tree at its best: mapped reads, one read transaction, a prepared statement, and the
// coordinates and the value all in the index, so that no other table is read. It does not sort.
#include <algorithm>
#include <cmath>

#include "bench/common/scratch.hpp"
#include "bench/geometry/contenders.hpp"
#include "bench/peers/sqlite_connection.hpp"

namespace pleat::bench {
namespace {

/// Inserts records by rising `place_of`, which keeps neighbours together and is several times as
/// quick as a random order. bind(statement, index) sets the parameters from the second on.
template <class PlaceOf, class Bind>
void build_rtree(const std::filesystem::path& path, const char* columns, const char* insert,
                 std::size_t count, PlaceOf place_of, Bind bind) {
    if (std::filesystem::exists(path)) return;
    std::vector<std::pair<std::uint64_t, std::size_t>> order(count);
    for (std::size_t i = 0; i < count; ++i) order[i] = {place_of(i), i};
    std::ranges::sort(order);

    const Scratch scratch(path.parent_path());
    {
        const SqliteConnection connection(scratch.path() / "tree");
        connection.run(fmt::format("CREATE VIRTUAL TABLE t USING {}; BEGIN", columns));
        const auto statement = connection.prepare(insert);
        for (const auto& [place, index] : order) {
            stop_if_interrupted();
            sqlite3_bind_int64(statement.get(), 1, static_cast<sqlite3_int64>(index));
            bind(statement.get(), index);
            connection.step(statement);
        }
        connection.run("COMMIT");
    }
    std::filesystem::rename(scratch.path() / "tree", path);
}

/// The place of a point of the unit square on the Z-order curve.
std::uint64_t z_order(Point point) {
    constexpr unsigned bits = 16;
    const auto x = static_cast<std::uint64_t>(std::ldexp(point.x, bits));
    const auto y = static_cast<std::uint64_t>(std::ldexp(point.y, bits));
    std::uint64_t place = 0;
    for (unsigned bit = bits; bit-- > 0;) place = place << 2 | (x >> bit & 1) << 1 | (y >> bit & 1);
    return place;
}

struct RtreeQuery {
    RtreeQuery(const std::filesystem::path& path, const char* sql)
        : connection(path), statement(connection.prepare(sql)) {
        connection.run("BEGIN");
    }
    bool next_row() const { return connection.step(statement); }
    std::uint64_t record() const {
        return static_cast<std::uint64_t>(sqlite3_column_int64(statement.get(), 0));
    }

    SqliteConnection connection;
    SqliteConnection::Statement statement;
};

class SqlitePoints final : public PointContender {
public:
    explicit SqlitePoints(const std::filesystem::path& path)
        : query_(path,
                 "SELECT id, x0, y0 FROM t WHERE x1 >= ? AND x0 <= ? AND y1 >= ? AND y0 <= ?") {}

    Tally within(std::span<const Point> centres, double radius) override {
        Tally tally;
        sqlite3_stmt* const statement = query_.statement.get();
        for (std::size_t i = 0; i < centres.size(); ++i) {
            const auto [x, y] = centres[i];
            int parameter = 0;
            for (const double edge : {x - radius, x + radius, y - radius, y + radius})
                sqlite3_bind_double(statement, ++parameter, edge);
            while (query_.next_row()) {
                const double dx = sqlite3_column_double(statement, 1) - x;
                const double dy = sqlite3_column_double(statement, 2) - y;
                if (dx * dx + dy * dy <= radius * radius) tally.add(i, query_.record());
            }
        }
        return tally;
    }
    std::optional<Tally> nearest(std::span<const Point>, std::size_t) override {
        return std::nullopt;
    }

private:
    RtreeQuery query_;
};

class SqliteIntervals final : public IntervalContender {
public:
    explicit SqliteIntervals(const std::filesystem::path& path)
        : query_(path, "SELECT id FROM t WHERE high >= ? AND low <= ?") {}

    Tally overlapping(std::span<const Stretch> queries) override {
        Tally tally;
        for (std::size_t i = 0; i < queries.size(); ++i) {
            sqlite3_bind_int64(query_.statement.get(), 1, queries[i].low);
            sqlite3_bind_int64(query_.statement.get(), 2, queries[i].high);
            while (query_.next_row()) tally.add(i, query_.record());
        }
        return tally;
    }

private:
    RtreeQuery query_;
};

}  // namespace

std::unique_ptr<PointContender> sqlite_points(const std::filesystem::path& path,
                                              std::span<const Point> points) {
    build_rtree(
        path, "rtree(id, x0, x1, y0, y1)", "INSERT INTO t VALUES (?1, ?2, ?2, ?3, ?3)",
        points.size(), [&](std::size_t i) { return z_order(points[i]); },
        [&](sqlite3_stmt* statement, std::size_t i) {
            sqlite3_bind_double(statement, 2, points[i].x);
            sqlite3_bind_double(statement, 3, points[i].y);
        });
    return std::make_unique<SqlitePoints>(path);
}

std::unique_ptr<IntervalContender> sqlite_intervals(const std::filesystem::path& path,
                                                    std::span<const Stretch> intervals) {
    build_rtree(
        path, "rtree_i32(id, low, high)", "INSERT INTO t VALUES (?, ?, ?)", intervals.size(),
        [&](std::size_t i) { return static_cast<std::uint64_t>(intervals[i].low); },
        [&](sqlite3_stmt* statement, std::size_t i) {
            sqlite3_bind_int64(statement, 2, intervals[i].low);
            sqlite3_bind_int64(statement, 3, intervals[i].high);
        });
    return std::make_unique<SqliteIntervals>(path);
}

}  // namespace pleat::bench
