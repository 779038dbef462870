// What near, nearest and join ask of a table: from the command line's text to the library's
// options.
#pragma once

#include "commands/settings.hpp"
#include "tables.hpp"

namespace pleat::cli {

struct Question {
    MatchOptions options{};

    // How distances are printed.
    bool times = false;
    bool shows_ppm = false;
    /// On the sphere: the degrees in one unit of the printed distance.
    std::optional<double> arc_unit{};
};

/// Throws UsageError, naming two options, if those for the window and the nearest do not go
/// together. It needs no store, so that such a slip is reported first.
void check_question(const Arguments& args);
/// All but --also and --aggregate. `keys` says what a bare number or a duration means.
Question question_of(const Arguments& args, const TableForm& table, const KeyFormat& keys);
/// Throws UsageError, naming `flag`, if `text` is no distance between points.
PointTolerance point_tolerance_of(std::string_view text, bool sphere, std::string_view flag);
/// Throws UsageError where the library refuses the options.
Matcher matcher_of(const AnyTable& table, const MatchOptions& options);

/// A KEY from the command line: a key, START,END or X,Y.
struct TypedPlace {
    Decimal first;
    std::optional<Decimal> second{};
};
TypedPlace typed_place(std::string_view text, const TableForm& table, const TypedKeys& keys);
Point typed_point(std::string_view text, const TypedKeys& keys);

/// Warns if --group is missing though the table has groups, or names one that it lacks.
void warn_of_group(const Arguments& args, const AnyTable& table);

}  // namespace pleat::cli
