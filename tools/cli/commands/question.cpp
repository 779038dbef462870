// The rules of matching are the library's. This only reads the flags, and names them in errors.
#include "commands/question.hpp"

#include <pleat/text/escape.hpp>

#include "failure.hpp"

namespace pleat::cli {
namespace {

/// A flag's name, and its value if it was given.
struct GivenFlag {
    std::string_view name;
    const Arguments::Text& text;
};

/// The first of the flags that set the window.
GivenFlag window_flag(const Arguments& args) {
    if (args.before) return {"--before", args.before};
    if (args.after) return {"--after", args.after};
    if (args.within) return {"--within", args.within};
    return {"--delta", args.delta};
}

/// Runs a call that reads an option, and blames the command line if the library refuses it.
template <class Call>
auto as_usage(std::string_view flag, Call call) {
    try {
        return call();
    } catch (const Error& error) {
        if (error.code() != ErrorCode::invalid_argument) throw;
        fail<UsageError>("{}{}{}", flag, flag.empty() ? "" : " ", error.what());
    }
}

std::optional<Tolerance> window_of(const Arguments& args, const KeyFormat& keys) {
    const auto side = [&](GivenFlag flag) {
        if (!flag.text) return Tolerance();
        const Tolerance tolerance = tolerance_for(*flag.text, keys, flag.name);
        if (!args.min_delta) return tolerance;
        const Tolerance floor = tolerance_for(*args.min_delta, keys, "--min-delta");
        return as_usage("--min-delta:", [&] { return tolerance.at_least(floor); });
    };
    if (args.before || args.after) {
        return Tolerance::sides(side({"--before", args.before}), side({"--after", args.after}));
    }
    const GivenFlag flag = window_flag(args);
    return flag.text ? std::optional(side(flag)) : std::nullopt;
}

bool names_ppm(const Arguments::Text& tolerance) {
    const auto same_letter = [](char a, char b) { return to_lower(a) == b; };
    return tolerance &&
           !std::ranges::search(*tolerance, std::string_view("ppm"), same_letter).empty();
}

void ask_of_points(const Arguments& args, bool sphere, Question& question) {
    for (const GivenFlag flag : {GivenFlag{"--before", args.before},
                                 {"--after", args.after},
                                 {"--min-delta", args.min_delta},
                                 {"--offset", args.offset}}) {
        if (flag.text) fail<UsageError>("{} does not go with a table of points", flag.name);
    }
    if (sphere) question.arc_unit = arc::km;
    const GivenFlag flag = window_flag(args);
    if (!flag.text) return;
    const PointTolerance reach = point_tolerance_of(*flag.text, sphere, flag.name);
    question.options.within = reach.x;
    if (reach.y) question.options.within_y = *reach.y;
    if (sphere) question.arc_unit = reach.unit;
}

}  // namespace

void check_question(const Arguments& args) {
    const GivenFlag window = window_flag(args);
    if ((args.before || args.after) && (args.delta || args.within)) {
        fail<UsageError>("{} does not go with {}", window.name,
                         args.delta ? "--delta" : "--within");
    }
    if (args.min_delta && !window.text) {
        fail<UsageError>("--min-delta is a floor under a tolerance, and needs --within");
    }
    if (args.direction) return;
    for (const auto& [flag, given] : {std::pair{"--within", args.within.has_value()},
                                      {"--no-exact", args.no_exact},
                                      {"-k", args.k.has_value()},
                                      {"--ties", args.ties},
                                      {"--one-to-one", args.one_to_one}}) {
        if (!given) continue;
        fail<UsageError>("{} goes with --direction, not with {}", flag,
                         args.delta ? "--delta" : window.name);
    }
}

Question question_of(const Arguments& args, const TableForm& table, const KeyFormat& keys) {
    Question question{.times = keys.type == KeyType::time};
    MatchOptions& options = question.options;
    options.wording = Wording::command;
    options.boundaries = Boundaries::decimal;
    if (args.direction == "backward") options.direction = Direction::backward;
    if (args.direction == "forward") options.direction = Direction::forward;
    if (args.direction == "nearest") options.direction = Direction::nearest;
    options.exact = !args.no_exact;
    options.k = parse_count(args.k.value_or("1"), "-k");
    options.ties = args.ties;
    options.one_to_one = args.one_to_one;
    options.distances = args.distance;
    constexpr std::uint64_t most_threads = 1024;
    options.threads = static_cast<unsigned>(
        std::min(parse_count(args.threads.value_or("0"), "--threads"), most_threads));
    if (table.kind == TableKind::points) {
        ask_of_points(args, table.sphere, question);
        return question;
    }
    options.within = window_of(args, keys);
    if (args.offset) {
        options.offset = as_usage("--offset", [&] {
            return parse_offset(*args.offset, units_of(keys), options.wording);
        });
    }
    question.shows_ppm = args.distance && std::ranges::any_of(std::array{args.delta, args.within,
                                                                         args.before, args.after},
                                                              names_ppm);
    return question;
}

PointTolerance point_tolerance_of(std::string_view text, bool sphere, std::string_view flag) {
    const Surface surface = sphere ? Surface::sphere : Surface::plane;
    return as_usage(flag, [&] { return parse_point_tolerance(text, surface); });
}

Matcher matcher_of(const AnyTable& table, const MatchOptions& options) {
    return as_usage("", [&] { return table.matcher(options); });
}

TypedPlace typed_place(std::string_view text, const TableForm& table, const TypedKeys& keys) {
    if (table.kind == TableKind::keys) return {keys.position(text)};
    // A time may hold commas of its own, so each is tried as the one between the two keys.
    for (std::size_t comma = text.find(','); comma != std::string_view::npos;
         comma = text.find(',', comma + 1)) {
        if (table.sphere) {
            const auto x = read_angle(text.substr(0, comma), false, keys.format());
            const auto y = read_angle(text.substr(comma + 1), true, keys.format());
            if (x && y) return {*x, y};
        }
        try {
            return {keys.position(text.substr(0, comma)), keys.position(text.substr(comma + 1))};
        } catch (const Failure&) {
            continue;
        }
    }
    if (table.kind == TableKind::points) {
        fail("{} is not a point, as the table's records are; give X,Y", in_quotes(text));
    }
    return {keys.position(text)};
}

Point typed_point(std::string_view text, const TypedKeys& keys) {
    const TypedPlace place = typed_place(text, {KeyType::f64, TableKind::points}, keys);
    return {place.first.to_double(), place.second.value_or(Decimal{}).to_double()};
}

void warn_of_group(const Arguments& args, const AnyTable& table) {
    if (args.group && (args.group->empty() || table.group(*args.group).size() > 0)) return;
    std::vector<std::string> groups = table.groups();
    if (groups.empty() && !args.group) return;
    const std::string name = in_quotes(args.table_name());
    if (!args.group) {
        note(fmt::format(
            "pleat: warning: table {} has {}, which this leaves out; choose one with --group", name,
            counted(groups.size(), "group")));
        return;
    }
    note(fmt::format("pleat: warning: table {} has no group {}; {}", name, in_quotes(*args.group),
                     groups.empty() ? "leave out --group, since it has none"
                                    : "--group takes one of " + list_of(groups)));
}

}  // namespace pleat::cli
