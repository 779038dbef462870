// Joins: the records that match each of many probes.
//
//     std::vector<double> masses{180.0634, 342.1162};
//     table.match({masses}, {.within = pleat::Tolerance::ppm(5)},
//                 [](std::size_t probe, pleat::Record<double> record) { ... });
#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include <pleat/match_options.hpp>
#include <pleat/table.hpp>

namespace pleat {

namespace engine {
class MatchSource;
}
namespace detail {
class GeometryTable;
}

/// A probe with one of its records, with its aggregates, or with nothing.
struct Match {
    std::size_t probe = 0;  ///< Its place in Probes.
    bool found = false;     ///< Whether the probe has any match.
    /// The code of the record's key, of an interval's start or of a point's x.
    std::uint64_t code = 0;
    /// The code of an interval's end or of a point's y.
    std::uint64_t second_code = 0;
    /// A view into the store, which lives as long as any other.
    std::string_view value{};
    /// The record's key minus the probe's, offset included; see MatchOptions::distances.
    Number distance{};
    /// One for each of MatchOptions::aggregates. They last only for the visit.
    std::span<const Number> aggregates{};

    template <OrderedKey Key>
    Key key() const noexcept {
        return KeyCodec<Key>::decode(code);
    }
};

struct MatchCounts {
    std::uint64_t probes = 0;
    std::uint64_t matched = 0;  ///< Probes with at least one match.
    std::uint64_t unmatched = 0;
    std::uint64_t without_key = 0;    ///< Among the unmatched.
    std::uint64_t unknown_group = 0;  ///< Among the unmatched: the table has no such group.
};

/// Whether times were written with a zone, which only the code that read them can know.
enum class Zones { unknown, with, without };

/// One table and one set of options, for any number of batches of probes. It serves one thread at
/// a time, and throws ErrorCode::stale once its snapshot or transaction has ended. In a
/// transaction, make a new one after changing the table.
class PLEAT_API Matcher {
public:
    using Visit = std::function<void(std::span<const Match>)>;

    /// Byte keys take only a tolerance of zero. Throws invalid_argument or wrong_key_type.
    template <TableKey Key>
    Matcher(const Table<Key>& table, const MatchOptions& options)
        : Matcher(LineOf<Key>{table}.line(), KeyCodec<Key>::type, options) {}
    /// For a table of intervals or of points.
    Matcher(const detail::GeometryTable& table, const MatchOptions& options);
    /// Not part of the interface: each kind of table brings its own source of records.
    Matcher(std::unique_ptr<engine::MatchSource> source, const MatchOptions& options);
    Matcher(Matcher&& other) noexcept;
    Matcher& operator=(Matcher&& other) noexcept;
    ~Matcher();

    /// For Probes::group_ids. Names that the table lacks take no more than a fixed amount of
    /// memory.
    GroupId group_id(std::string_view name);

    /// Visits the matches a few hundred at a time, on this thread, in the order of the probes.
    /// Reads about one page for each probe, plus those that the matches fill, and fewer where
    /// probes share pages. Memory is bounded, except that one_to_one takes some for each probe.
    /// `visit` must not change the store. Larger batches are quicker, up to a million probes.
    void match(const Probes& probes, const Visit& visit);

    /// The distance of a match in millionths of its probe's key; missing if that key is 0.
    Number distance_ppm(const Probes& probes, const Match& match) const;
    /// Of all batches so far.
    MatchCounts counts() const;
    /// Signs in all batches so far that the join is not the one that was meant: groups forgotten or
    /// spelled otherwise, times with and without zones, keys of another range or unit. Each names
    /// the likely cause and its cure. Reads the two ends of each group that was asked.
    std::vector<std::string> warnings(Zones probes = Zones::unknown,
                                      Zones table = Zones::unknown) const;

private:
    template <TableKey Key>
    struct LineOf : Table<Key> {
        detail::Line line() const noexcept { return this->line_; }
    };
    struct State;

    Matcher(detail::Line line, KeyType type, const MatchOptions& options);
    State& state() const;

    std::unique_ptr<State> state_;
};

/// What a join of one batch returns.
struct MatchSummary : MatchCounts {
    std::vector<std::string> warnings{};
};

/// The warning for a call that names no group, on a table with these groups; nothing if it has
/// none. For calls other than Matcher's, which looks for itself.
PLEAT_API std::optional<std::string> forgotten_groups_warning(std::span<const std::string> groups,
                                                              Wording wording);

namespace detail {

/// The match() of every kind of table. `record_of` turns a Match into that kind's record.
template <class AnyTable, class Visit, class RecordOf>
MatchSummary match_batch(const AnyTable& table, const Probes& probes, const MatchOptions& options,
                         Visit& visit, RecordOf record_of) {
    constexpr bool takes_match = std::invocable<Visit&, const Match&>;
    if (!takes_match &&
        (!options.aggregates.empty() || options.keep.value_or(Keep::matched) != Keep::matched)) {
        fail(ErrorCode::invalid_argument,
             "aggregates and unmatched probes have no record; let the visitor take a pleat::Match");
    }
    Matcher matcher(table, options);
    const auto visit_each = [&](std::span<const Match> matches) {
        for (const Match& match : matches) {
            if constexpr (takes_match) {
                visit(match);
            } else {
                visit(match.probe, record_of(match));
            }
        }
    };
    matcher.match(probes, std::cref(visit_each));
    return {matcher.counts(), matcher.warnings()};
}

}  // namespace detail

template <TableKey Key>
template <class Visit>
MatchSummary Table<Key>::match(const Probes& probes, const MatchOptions& options,
                               Visit&& visit) const {
    return detail::match_batch(*this, probes, options, visit, [&](const Match& found) {
        if constexpr (OrderedKey<Key>) {
            return Record<Key>{found.key<Key>(), found.value};
        } else {
            return Record<Key>{probes.keys.bytes(found.probe), found.value};
        }
    });
}

}  // namespace pleat
