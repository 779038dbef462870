// Tables of intervals: genes, shifts, periods of validity. See docs/intervals-and-points.md.
//
// Intervals are filed by their start, in one key line for each class of lengths. A query reads
// about one page for each class in use, plus those that the results fill.
#pragma once

#include <functional>
#include <memory>
#include <ranges>

#include <pleat/detail/geometry.hpp>
#include <pleat/match.hpp>

namespace pleat {

/// Whether a table's intervals include their end. The numbers are fixed: C uses them too.
enum class Ends : std::uint8_t {
    closed = 0,     ///< [start, end]
    half_open = 1,  ///< [start, end), as in BED. [5, 5) holds no key, and so matches nothing.
};

template <OrderedKey Key>
struct IntervalRecord {
    Key start;
    Key end;
    std::string_view value;  ///< Lives as a Record's does.

    friend bool operator==(const IntervalRecord&, const IntervalRecord&) = default;
};

/// Reads one group of a table of intervals. An Interval that is passed in has the table's own Ends:
/// `low` is its start and `high` its end. An end before its start throws invalid_argument.
///
/// The distance between two intervals is 0 if they share a key, and otherwise that between their
/// nearest keys. The table's order is by start, then end, then insertion.
template <OrderedKey Key>
class PLEAT_API IntervalTable : public detail::GeometryTable {
public:
    using Records = std::vector<IntervalRecord<Key>>;

    explicit IntervalTable(detail::Line table) : GeometryTable(table) {}

    Ends ends() const { return setting() ? Ends::half_open : Ends::closed; }

    /// The intervals that hold `key`, or share a key with `interval`, in the table's order.
    Records overlapping(Key key) const;
    Records overlapping(Interval<Key> interval) const;
    /// The same, in place of what `found` holds, so that a loop of queries allocates nothing.
    void overlapping(Key key, Records& found) const;
    void overlapping(Interval<Key> interval, Records& found) const;

    /// The intervals at a distance of Δ or less, in the table's order.
    Records near(Key key, Delta<Key> delta) const;
    Records near(Interval<Key> interval, Delta<Key> delta) const;
    /// How many records near() would return. It reads the same pages, but holds no record.
    std::uint64_t count_near(Key key, Delta<Key> delta) const;
    std::uint64_t count_near(Interval<Key> interval, Delta<Key> delta) const;

    /// The nearest interval; of several, the first in the table's order. Direction::backward leaves
    /// out those that lie wholly after the query, and forward those wholly before it. Without
    /// `exact`, those that overlap it are left out.
    std::optional<IntervalRecord<Key>> nearest(Key key,
                                               const NearestOptions<Key>& options = {}) const;
    std::optional<IntervalRecord<Key>> nearest(Interval<Key> interval,
                                               const NearestOptions<Key>& options = {}) const;
    /// Up to k intervals, nearest first.
    Records k_nearest(Key key, std::size_t k, const NearestOptions<Key>& options = {}) const;
    Records k_nearest(Interval<Key> interval, std::size_t k,
                      const NearestOptions<Key>& options = {}) const;

    /// A join, as Table::match(): calls visit(probe, IntervalRecord), or visit(match). The probes
    /// are keys, or with Probes::second intervals.
    template <class Visit>
    MatchSummary match(const Probes& probes, const MatchOptions& options, Visit&& visit) const {
        return detail::match_batch(*this, probes, options, visit, [](const Match& found) {
            return IntervalRecord<Key>{found.key<Key>(), KeyCodec<Key>::decode(found.second_code),
                                       found.value};
        });
    }

    /// Visits every record of the group in the table's order. `visit` must not change the group.
    void for_each(const std::function<void(const IntervalRecord<Key>&)>& visit) const;

    /// A group of this table: empty if there is none of that name. "" is the one first opened.
    IntervalTable group(std::string_view name) const {
        IntervalTable other = *this;
        other.select_group(name);
        return other;
    }

protected:
    IntervalTable(detail::Line table, bool half_open) : GeometryTable(table, half_open) {}
};

template <OrderedKey Key>
class IntervalLoader;

/// Changes one group. An update costs about one page, and amortized O(1) records moved. A refused
/// argument changes nothing; after any other error the transaction can only be rolled back.
template <OrderedKey Key>
class PLEAT_API IntervalWriter : public IntervalTable<Key> {
public:
    explicit IntervalWriter(detail::Line table) : IntervalTable<Key>(table) {}
    IntervalWriter(detail::Line table, Ends ends)
        : IntervalTable<Key>(table, ends == Ends::half_open) {}

    /// Adds a record, after any others of the same interval.
    void insert(Interval<Key> interval, std::string_view value);
    /// Erases every record with just this start and end, and returns how many went.
    std::uint64_t erase(Interval<Key> interval);
    /// Erases the first record with this interval and value, and returns whether there was one.
    bool erase(Interval<Key> interval, std::string_view value);
    /// Erases every record of this group, and returns their number.
    std::uint64_t clear() { return this->clear_group(); }

    /// Inserts (start, end, value) triples given in any order, and returns their number.
    template <std::ranges::input_range Triples>
    std::uint64_t bulk_load(Triples&& records) {
        IntervalLoader<Key> load = loader();
        for (auto&& [start, end, value] : records) load.add({start, end}, value);
        return load.finish();
    }
    /// A bulk load that is fed one record at a time.
    IntervalLoader<Key> loader() { return IntervalLoader<Key>(*this); }

    /// A group of this table. It exists while it holds records.
    IntervalWriter group(std::string_view name) const {
        IntervalWriter other = *this;
        other.select_group(name);
        return other;
    }
    /// Erases a group's records, and returns whether it had any.
    bool drop_group(std::string_view name) { return group(name).clear() > 0; }
    /// These two are as for TableWriter.
    void set_metadata(std::string_view bytes) { this->store_metadata(bytes); }
    void set_attribute(std::string_view name, std::string_view bytes) {
        this->store_attribute(name, bytes);
    }
};

namespace engine {
class IntervalLoad;
}

/// A bulk load in bounded memory, with the rules of Loader.
template <OrderedKey Key>
class PLEAT_API IntervalLoader {
public:
    IntervalLoader(IntervalLoader&& other) noexcept;
    IntervalLoader& operator=(IntervalLoader&& other) noexcept;
    ~IntervalLoader();

    /// Copies the value. A refused record leaves the loader usable.
    void add(Interval<Key> interval, std::string_view value) { add(first_, interval, value); }
    /// The same, for any group of the same transaction.
    void add(const IntervalWriter<Key>& group, Interval<Key> interval, std::string_view value);
    /// Places the records, and returns how many were added. Must come before the commit.
    std::uint64_t finish();

private:
    friend IntervalWriter<Key>;
    explicit IntervalLoader(const IntervalWriter<Key>& first);

    IntervalWriter<Key> first_;
    std::unique_ptr<engine::IntervalLoad> load_;
};

class Snapshot;

struct LengthClass {
    /// No interval of the class has end − start outside these. In nanoseconds for times.
    double shortest = 0;
    double longest = 0;
    std::uint64_t records = 0;
    std::uint64_t pages = 0;  ///< Home and cascade pages. A tiny class lives in the catalogue.
};

/// The classes of lengths that a group uses, shortest first. Reads all their pages.
PLEAT_API std::vector<LengthClass> length_classes(const Snapshot& snapshot, std::string_view table,
                                                  std::string_view group = {});

}  // namespace pleat
