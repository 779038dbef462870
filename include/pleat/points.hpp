// Tables of points, in the plane or on the sphere. See docs/intervals-and-points.md.
//
// The y axis is cut into bands, each a key line keyed by x, so that a page covers a roughly square
// patch. With B records a page, a query with k results reads about (1 + √(k/B))² pages.
#pragma once

#include <functional>
#include <limits>
#include <memory>
#include <numbers>
#include <ranges>

#include <pleat/detail/geometry.hpp>
#include <pleat/match.hpp>

namespace pleat {

/// Where a table's points lie. The numbers are fixed: C uses them too.
enum class Surface : std::uint8_t {
    plane = 0,   ///< Distances are straight lines, in the unit of the coordinates.
    sphere = 1,  ///< Distances are along great circles, in degrees of arc.
};

/// Multiply by one of these to get degrees of arc, as in `50 * arc::km`; divide to go back.
namespace arc {
inline constexpr double earth_radius_km = 6371.0088;
inline constexpr double degree = 1;
inline constexpr double minute = degree / 60;
inline constexpr double second = minute / 60;
inline constexpr double km = 180 / (std::numbers::pi * earth_radius_km);
inline constexpr double metre = km / 1000;
}  // namespace arc

/// Both coordinates must be finite. On the sphere x is the longitude or right ascension, from −180
/// to 360, and y the latitude or declination, from −90 to 90, in degrees.
struct Point {
    double x;
    double y;

    friend bool operator==(const Point&, const Point&) = default;
};

/// Includes its edges. On the sphere it runs east from low.x to high.x, across the date line if
/// low.x is the greater, and edges past the poles or more than a turn apart are allowed.
struct Box {
    Point low;
    Point high;
};

struct PointRecord {
    Point point;             ///< As it was inserted.
    std::string_view value;  ///< Lives as a Record's does.

    friend bool operator==(const PointRecord&, const PointRecord&) = default;
};

/// A record that a query found, and how far it is from the query's point.
struct Neighbour {
    Point point;
    std::string_view value;
    double distance;
};

/// Throws invalid_argument, saying why, if `point` is not on the surface.
PLEAT_API void check_point(Surface surface, Point point);
/// The distance that queries use. On the sphere it is good to a microarcsecond at any range.
PLEAT_API double distance(Surface surface, Point a, Point b);

/// A radius, or the half sides of a box, as read from text.
struct PointTolerance {
    double x = 0;               ///< The radius, or with `y` half the box's width.
    std::optional<double> y{};  ///< Half the box's height.
    double unit = 1;            ///< Divide a distance by this to have it in the text's unit.
};

/// Reads "D" or "DX,DY". On the sphere each number needs a unit: deg, arcmin, arcsec or mas, and
/// for a radius also km or m. The result is then in degrees. Throws invalid_argument with a message
/// that starts with the text in quotes.
PLEAT_API PointTolerance parse_point_tolerance(std::string_view text, Surface surface);

/// Reads one group of a table of points. The table's order is by y, then x, then insertion; it
/// decides between points that are equally near. A point that is not on the table's surface, or a
/// distance that is negative or NaN, throws invalid_argument.
class PLEAT_API PointTable : public detail::GeometryTable {
public:
    static constexpr double anywhere = std::numeric_limits<double>::infinity();

    explicit PointTable(detail::Line table) : GeometryTable(table) {}

    Surface surface() const { return setting() ? Surface::sphere : Surface::plane; }

    /// The points at a distance of `radius` or less, nearest first.
    std::vector<Neighbour> near(Point centre, double radius) const;
    /// The same, in place of what `found` holds, so that a loop of queries allocates nothing.
    void near(Point centre, double radius, std::vector<Neighbour>& found) const;
    /// The points whose x is within dx of the centre's, and whose y is within dy, nearest first.
    /// On the sphere these are degrees of longitude and of latitude.
    std::vector<Neighbour> near(Point centre, double dx, double dy) const;
    /// The points in a box, in the table's order.
    std::vector<PointRecord> in_box(Box box) const;
    /// How many records near() and in_box() would return. These two hold no record.
    std::uint64_t count_near(Point centre, double radius) const;
    std::uint64_t count_in_box(Box box) const;

    /// The nearest point, if there is one at a distance of `within` or less.
    std::optional<Neighbour> nearest(Point centre, double within = anywhere) const;
    /// Up to k points, nearest first.
    std::vector<Neighbour> k_nearest(Point centre, std::size_t k, double within = anywhere) const;

    /// A join, as Table::match(): calls visit(probe, PointRecord), or visit(match). Probes::keys
    /// are x, and Probes::second y. Matches come nearest first.
    template <class Visit>
    MatchSummary match(const Probes& probes, const MatchOptions& options, Visit&& visit) const {
        return detail::match_batch(*this, probes, options, visit, [](const Match& found) {
            return PointRecord{{found.key<double>(), KeyCodec<double>::decode(found.second_code)},
                               found.value};
        });
    }

    /// Visits every record of the group in the table's order. `visit` must not change the group.
    void for_each(const std::function<void(const PointRecord&)>& visit) const;

    /// A group of this table: empty if there is none of that name. "" is the one first opened.
    PointTable group(std::string_view name) const {
        PointTable other = *this;
        other.select_group(name);
        return other;
    }

protected:
    PointTable(detail::Line table, bool on_sphere) : GeometryTable(table, on_sphere) {}
};

class PointLoader;

/// Changes one group. An update costs about one page, and amortized O(1) records moved. A refused
/// argument changes nothing; after any other error the transaction can only be rolled back.
class PLEAT_API PointWriter : public PointTable {
public:
    explicit PointWriter(detail::Line table) : PointTable(table) {}
    PointWriter(detail::Line table, Surface surface)
        : PointTable(table, surface == Surface::sphere) {}

    /// Adds a record, after any others of the same point.
    void insert(Point point, std::string_view value);
    /// Erases every record with just these coordinates, and returns how many went.
    std::uint64_t erase(Point point);
    /// Erases the first record with this point and value, and returns whether there was one.
    bool erase(Point point, std::string_view value);
    /// Erases every record of this group, and returns their number.
    std::uint64_t clear() { return clear_group(); }

    /// Inserts (point, value) pairs given in any order, and returns their number.
    template <std::ranges::input_range Pairs>
    std::uint64_t bulk_load(Pairs&& records);
    /// A bulk load that is fed one record at a time.
    PointLoader loader();

    /// A group of this table. It exists while it holds records.
    PointWriter group(std::string_view name) const {
        PointWriter other = *this;
        other.select_group(name);
        return other;
    }
    /// Erases a group's records, and returns whether it had any.
    bool drop_group(std::string_view name) { return group(name).clear() > 0; }
    /// These two are as for TableWriter.
    void set_metadata(std::string_view bytes) { store_metadata(bytes); }
    void set_attribute(std::string_view name, std::string_view bytes) {
        store_attribute(name, bytes);
    }
};

namespace engine {
class PointLoad;
}

/// A bulk load in bounded memory, with the rules of Loader.
class PLEAT_API PointLoader {
public:
    PointLoader(PointLoader&& other) noexcept;
    PointLoader& operator=(PointLoader&& other) noexcept;
    ~PointLoader();

    /// Copies the value. A refused record leaves the loader usable.
    void add(Point point, std::string_view value) { add(first_, point, value); }
    /// The same, for any group of the same transaction.
    void add(const PointWriter& group, Point point, std::string_view value);
    /// Places the records, and returns how many were added. Must come before the commit.
    std::uint64_t finish();

private:
    friend PointWriter;
    explicit PointLoader(const PointWriter& first);

    PointWriter first_;
    std::unique_ptr<engine::PointLoad> load_;
};

template <std::ranges::input_range Pairs>
std::uint64_t PointWriter::bulk_load(Pairs&& records) {
    PointLoader load = loader();
    for (auto&& [point, value] : records) load.add(point, value);
    return load.finish();
}

class Snapshot;

struct BandInfo {
    /// A stretch of x that one page holds. Where a zone is folded, a page has several.
    struct Patch {
        std::uint64_t page = 0;  ///< As in CostMeter::pages(); 0 if the band is in the catalogue.
        double low_x = 0;
        double high_x = 0;
        std::uint64_t records = 0;
    };
    Box bounds{};  ///< No point of the band lies outside it.
    std::uint64_t records = 0;
    std::vector<Patch> patches;  ///< By x.
};

/// A group's bands, by y, and last its pile if it has one. Reads all their pages.
PLEAT_API std::vector<BandInfo> bands(const Snapshot& snapshot, std::string_view table,
                                      std::string_view group = {});

}  // namespace pleat
