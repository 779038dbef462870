// A map's query is really run, under a meter, so the pages that it lights are those that were read.
#include "dump/views.hpp"

#include <set>

#include <pleat/text/escape.hpp>

#include "commands/idle_options.hpp"
#include "commands/question.hpp"
#include "dump/map.hpp"
#include "dump/point_map.hpp"
#include "failure.hpp"
#include "output/row_printer.hpp"

namespace pleat::cli {
namespace {

std::string real_text(double value) {
    return key_text(KeyType::f64, KeyCodec<double>::encode(value));
}

void print_key_zones(const Snapshot& snapshot, const DumpedTable& chosen, RowPrinter& rows) {
    using std::to_string;
    const KeyType type = chosen.table.type();
    rows.header({"group", "zone", "first_key", "last_key", "records", "sheets", "cells_per_page",
                 "home_pages", "cascade_pages", "cascade_records", "fill"},
                true);
    for (const std::string& group : chosen.lines) {
        std::uint64_t index = 0;
        for (const ZoneInfo& zone : zones(snapshot, chosen.name, group)) {
            rows.row({group, to_string(index++), key_text(type, zone.first_code),
                      key_text(type, zone.last_code), to_string(zone.records),
                      to_string(zone.sheets), to_string(zone.cells_per_page),
                      to_string(zone.pages[0]), to_string(zone.pages[1] + zone.pages[2]),
                      to_string(zone.cascade_records), fmt::format("{:.3f}", zone.fill)});
        }
    }
}

void print_length_classes(const Snapshot& snapshot, const DumpedTable& chosen, RowPrinter& rows) {
    rows.header({"group", "shortest", "longest", "records", "pages"}, true);
    for (const std::string& group : chosen.lines) {
        for (const LengthClass& lengths : length_classes(snapshot, chosen.name, group)) {
            rows.row({group, real_text(lengths.shortest), real_text(lengths.longest),
                      std::to_string(lengths.records), std::to_string(lengths.pages)});
        }
    }
}

void print_bands(const Snapshot& snapshot, const DumpedTable& chosen, RowPrinter& rows) {
    rows.header({"group", "low_y", "high_y", "records", "pages"}, true);
    for (const std::string& group : chosen.lines) {
        for (const BandInfo& band : bands(snapshot, chosen.name, group)) {
            std::set<std::uint64_t> pages;
            for (const BandInfo::Patch& patch : band.patches) pages.insert(patch.page);
            pages.erase(0);
            rows.row({group, real_text(band.bounds.low.y), real_text(band.bounds.high.y),
                      std::to_string(band.records), std::to_string(pages.size())});
        }
    }
}

std::string query_caption(const Arguments& args, std::uint64_t found) {
    return fmt::format("{} \u00B1 {}: {}", shortened(*args.key, 40),
                       shortened(args.delta.value_or("0"), 20), counted(found, "record"));
}

std::string map_of_keys(const Arguments& args, const Snapshot& snapshot, const AnyTable& line,
                        MapRequest request) {
    const TypedKeys keys(args, line);
    if (args.key || args.from || args.high) warn_of_key_options(args, line.form(), keys);
    if (args.from || args.high) {
        request.shown = keys.range(args.from.value_or("-inf"), args.high.value_or("inf"));
    }
    if (args.key) {
        const CostMeter meter(snapshot);
        std::uint64_t found = 0;
        if (line.type() == KeyType::bytes && !args.delta) {
            found = line.get_all({0, *args.key}).size();
        } else {
            const Decimal key = keys.position(*args.key);
            request.lit_keys = keys.codes().around(
                key, tolerance_for(args.delta.value_or("0"), keys.format(), "--delta"));
            line.scan(request.lit_keys, [&](const AnyRecord&) { ++found; });
        }
        request.lit_pages = meter.pages();
        request.query = query_caption(args, found);
    }
    return draw_map(snapshot, request);
}

std::string map_of_points(const Arguments& args, const Snapshot& snapshot, const AnyTable& line,
                          PointMapRequest request) {
    const TypedKeys keys(args, line);
    if (args.key || args.from || args.high) warn_of_key_options(args, line.form(), keys);
    if (args.from.has_value() != args.high.has_value()) {
        fail<UsageError>("a map of points needs both --from and --to, as two corners");
    }
    if (args.from)
        request.shown = Box{typed_point(*args.from, keys), typed_point(*args.high, keys)};
    if (args.key) {
        const Point centre = typed_point(*args.key, keys);
        const PointTolerance reach =
            point_tolerance_of(args.delta.value_or("0"), line.form().sphere, "--delta");
        const CostMeter meter(snapshot);
        const std::size_t found = reach.y ? line.points().near(centre, reach.x, *reach.y).size()
                                          : line.points().near(centre, reach.x).size();
        request.query = {query_caption(args, found), centre, reach.x, reach.y, meter.pages()};
    }
    return draw_point_map(snapshot, request);
}

}  // namespace

void print_zones(const Arguments& args, const Snapshot& snapshot, const DumpedTable& chosen,
                 Output& out) {
    RowPrinter rows(out, args.format.value_or(""));
    const TableKind kind = chosen.table.form().kind;
    if (kind == TableKind::intervals) return print_length_classes(snapshot, chosen, rows);
    if (kind == TableKind::points) return print_bands(snapshot, chosen, rows);
    print_key_zones(snapshot, chosen, rows);
}

void save_map(const Arguments& args, const Snapshot& snapshot, const std::string& table,
              Output& out) {
    const AnyTable whole = existing_table(snapshot, table);
    const TableKind kind = whole.form().kind;
    if (kind == TableKind::intervals) {
        fail("--map draws keys or points; for intervals, --zones lists the classes of lengths");
    }
    if (args.group) warn_of_group(args, whole);
    std::string group = args.group_name();
    if (!args.group &&
        whole.size() == 0) {  // The largest group is the likeliest to be of interest.
        group = std::ranges::max(lines_of(whole), {},
                                 [&](auto& name) { return whole.group(name).size(); });
    }
    const std::string svg = kind == TableKind::points
                                ? map_of_points(args, snapshot, whole.group(group), {table, group})
                                : map_of_keys(args, snapshot, whole.group(group), {table, group});
    if (args.map == "-") {
        out.text() += svg;
        return;
    }
    std::error_code ignored;
    if (std::filesystem::equivalent(*args.map, *args.store, ignored)) {
        fail<UsageError>("--map would overwrite the store");
    }
    write_file(*args.map, svg);
}

}  // namespace pleat::cli
