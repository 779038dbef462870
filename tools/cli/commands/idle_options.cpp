#include "commands/idle_options.hpp"

#include <fmt/core.h>

namespace pleat::cli {
namespace {

void warn_of_calendar_options(const Arguments& args, std::string_view reason) {
    warn_if_idle(args.time_format.has_value(), "--time-format", reason);
    warn_if_idle(args.day_first, "--day-first", reason);
    warn_if_idle(args.month_first, "--month-first", reason);
    warn_if_idle(args.year_first, "--year-first", reason);
    warn_if_idle(args.zone.has_value(), "--zone", reason);
    warn_if_idle(args.clock_change.has_value(), "--clock-change", reason);
}

}  // namespace

void warn_if_idle(bool given, std::string_view option, std::string_view reason) {
    if (given) note(fmt::format("pleat: warning: {} does not apply: {}", option, reason));
}

void warn_of_key_options(const Arguments& args, std::string_view reason) {
    warn_if_idle(args.unit.has_value(), "--unit", reason);
    warn_of_calendar_options(args, reason);
    warn_if_idle(args.decimal.has_value(), "--decimal", reason);
}

void warn_of_key_options(const Arguments& args, const TableForm& table, const TypedKeys& keys) {
    const KeyFormat& format = keys.format();
    const std::string holds = "the table has " + table.description();
    if (table.type == KeyType::bytes) return warn_of_key_options(args, holds);
    if (table.type == KeyType::time) {
        warn_if_idle(args.clock_change && !format.zone, "--clock-change", "it needs --zone");
        warn_if_idle(args.decimal && !format.unit && !format.serial_days, "--decimal",
                     "the keys are times, and without --unit they are not given as numbers");
        return;
    }
    // Beside numeric keys, an epoch's unit lets a distance be given as a duration.
    const bool has_distance = args.delta || args.before || args.after || args.within;
    const bool scales_distance = format.unit && has_distance && table.kind != TableKind::points;
    warn_if_idle(args.unit && !scales_distance, "--unit", holds);
    warn_of_calendar_options(args, holds);
}

void warn_of_type_for_points(const Arguments& args) {
    warn_if_idle(args.x_column && args.type && args.type != "f64", "--type",
                 "the coordinates of points are f64");
}

void warn_of_empty_range(std::string_view low, std::string_view high) {
    note(fmt::format("pleat: warning: {} is above {}, so nothing lies between them", low, high));
}

}  // namespace pleat::cli
