// The options' names, and which options go together.
#include "engine/match/wording.hpp"

#include <algorithm>

#include <pleat/match_options.hpp>

namespace pleat::engine {

const OptionNames& option_names(Wording wording) noexcept {
    static constexpr OptionNames in_cpp{
        .within = "`within`",
        .direction = "`direction`",
        .no_exact = "`exact = false`",
        .k = "`k`",
        .ties = "`ties`",
        .one_to_one = "`one_to_one`",
        .aggregates = "`aggregates`",
        .unmatched = "`Keep::unmatched`",
        .distances = "`distances`",
        .groups = "Probes::groups, or ask table.group(name)",
        .offset = "MatchOptions::offset",
        .give_epoch_unit = "set Units::epoch_power",
        .give_zone = "convert them to UTC, or set MatchOptions::offset",
        .rescale = "convert the probes to the table's unit",
    };
    static constexpr OptionNames in_c = [] {
        OptionNames names = in_cpp;
        names.direction = "a `k` of 1 or more";
        names.no_exact = "`no_exact`";
        names.unmatched = "PLEAT_KEEP_UNMATCHED";
        names.groups = "pleat_probes.groups, or ask a group from pleat_group_open";
        names.offset = "pleat_match_options.offset";
        names.give_epoch_unit = "convert it to their unit";
        names.give_zone = "convert them to UTC, or set pleat_match_options.offset";
        return names;
    }();
    static constexpr OptionNames in_python{
        .within = "within=",
        .direction = "direction=",
        .no_exact = "exact=False",
        .k = "k=",
        .ties = "ties=",
        .one_to_one = "one_to_one=",
        .aggregates = "aggregate=",
        .unmatched = R"(how="unmatched")",
        .distances = "distance=",
        .groups = "by= or groups=, or ask table.group(name)",
        .offset = "offset=",
        .give_epoch_unit = "convert them with pandas.to_datetime",
        .give_zone = "give them their zone with tz_localize",
        .rescale = "convert the probes to the table's unit",
    };
    static constexpr OptionNames in_command{
        .within = "--within",
        .direction = "--direction",
        .no_exact = "--no-exact",
        .k = "-k",
        .ties = "--ties",
        .one_to_one = "--one-to-one",
        .aggregates = "--aggregate",
        .unmatched = "--unmatched",
        .distances = "--distance",
        .groups = "--by or --group",
        .offset = "--offset",
        .give_epoch_unit = "pass --unit",
        .give_zone = "name their zone with --zone",
        .rescale = "import the table with its --unit (s, ms, us or ns), and join with FILE's",
    };
    switch (wording) {
        case Wording::c:
            return in_c;
        case Wording::python:
            return in_python;
        case Wording::command:
            return in_command;
        case Wording::cpp:
            break;
    }
    return in_cpp;
}

}  // namespace pleat::engine

namespace pleat {

void check_options(const MatchOptions& options) {
    const engine::OptionNames& names = engine::option_names(options.wording);
    struct Choice {
        bool made;
        std::string_view name;
    };
    const auto needs = [](Choice a, Choice b) {
        if (a.made && !b.made) engine::refuse("{} needs {}", a.name, b.name);
    };
    const auto excludes = [](Choice a, Choice b, std::string_view reason) {
        if (a.made && b.made)
            engine::refuse("{} and {} cannot go together: {}", a.name, b.name, reason);
    };
    const Choice within{options.within.has_value(), names.within};
    const Choice direction{options.direction.has_value(), names.direction};
    const Choice k{options.k != 1, names.k};
    const Choice ties{options.ties, names.ties};
    const Choice one_to_one{options.one_to_one, names.one_to_one};
    const Choice aggregates{!options.aggregates.empty(), names.aggregates};
    const Choice unmatched{options.keep == Keep::unmatched, names.unmatched};
    const Choice distances{options.distances, names.distances};

    const auto names_column = [](const auto& option) { return option.field.column().has_value(); };
    if (!options.select.empty() || std::ranges::any_of(options.also, names_column) ||
        std::ranges::any_of(options.aggregates, names_column)) {
        engine::refuse("only rows have columns with names; open the table with rows()");
    }
    if (!within.made && !direction.made) {
        engine::refuse("a join needs {} for all matches in reach, or {} for the nearest",
                       within.name, direction.name);
    }
    for (const Choice choice : {Choice{!options.exact, names.no_exact}, k, ties, one_to_one})
        needs(choice, direction);
    needs(one_to_one, within);
    for (const Choice several : {k, ties})
        excludes(one_to_one, several, "a row is paired with one record at most");
    for (const Choice column : {aggregates, distances})
        excludes(unmatched, column, "a row with no match has nothing to show");
    excludes(aggregates, distances, "a distance belongs to a single match");

    if (options.offset.is_missing() || options.offset.to_decimal().is_infinite())
        engine::refuse("{} must be a finite number", names.offset);
    for (const Aggregate& aggregate : options.aggregates) {
        if (aggregate.statistic < Statistic::count || aggregate.statistic > Statistic::max)
            engine::refuse("a statistic must be count, sum, mean, min or max");
    }
}

}  // namespace pleat
