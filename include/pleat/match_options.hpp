// What a join asks for. docs/matching.md explains each option with an example.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include <pleat/key_codes.hpp>
#include <pleat/nearest.hpp>
#include <pleat/probes.hpp>

namespace pleat {

/// A second condition: a field of the record lies within a tolerance of a number of the probe. A
/// missing number on either side matches nothing.
struct Also {
    Field field;
    Tolerance within;
};

/// The numbers are those of pleat.h.
enum class Statistic { count = 1, sum = 2, mean = 3, min = 4, max = 5 };

/// A statistic of one field over a probe's matches. Missing numbers are passed over; if none is
/// left, a count is 0 and the others are missing. Exact numbers give exact results, a mean to at
/// least 30 digits.
struct Aggregate {
    Statistic statistic = Statistic::count;
    Field field{};
    /// Aggregates that give the same name here read the field once, through the first of them.
    std::string field_name{};
};

/// Which probes are visited.
enum class Keep {
    matched,    ///< As an inner join.
    all,        ///< As a left join: a probe with no match is visited once, with no record.
    unmatched,  ///< Only those with no match.
};

struct MatchOptions {
    /// How far a match may lie. It must be set unless there is a direction.
    std::optional<Tolerance> within{};
    /// Unset, every record in reach matches, in the table's order. Set, the nearest do, nearest
    /// first, as in Table::k_nearest().
    std::optional<Direction> direction{};

    // These four need a direction.
    bool exact = true;  ///< Whether a record at distance 0 may match.
    std::size_t k = 1;
    bool ties = false;  ///< Also the records that are as near as the k-th.
    /// No record is used twice within one call. The closest pairs are taken first; ties go by the
    /// probes' order, then the table's. Needs `within`, and excludes `k` and `ties`.
    bool one_to_one = false;

    /// Applied before the nearest are chosen.
    std::vector<Also> also{};
    /// With any, a probe is visited once, with these in place of its records.
    std::vector<Aggregate> aggregates{};
    /// Unset means Keep::matched, or with aggregates Keep::all.
    std::optional<Keep> keep{};
    /// Whether to fill in Match::distance. Excludes aggregates and Keep::unmatched.
    bool distances = false;
    /// Added to each probe's key before anything else.
    Number offset = 0;
    /// For probes that are intervals (Probes::second): whether they leave out their ends. Unset,
    /// they do if the table's intervals do.
    std::optional<bool> half_open{};
    /// For a table of points. With it, `within` is for x alone, and the two make a box.
    std::optional<Tolerance> within_y{};
    Boundaries boundaries = Boundaries::binary;

    /// The most threads that search; 0 for one a processor. A transaction's table takes one.
    unsigned threads = 0;
    Wording wording = Wording::cpp;
    /// For the join of Rows: the columns that its rows have. With none, they have all.
    std::vector<std::string> select{};
};

/// Throws invalid_argument, naming the two options, if they do not go together.
PLEAT_API void check_options(const MatchOptions& options);

}  // namespace pleat
