// A program written against release 1.1.0. It must build and pass with every later one.
// Never edit it: mend the library, or add another program. It writes into the current folder.
#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdlib>
#include <cstring>
#include <iostream>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include <pleat/key_codes.hpp>
#include <pleat/name_map.hpp>
#include <pleat/pleat.hpp>
#include <pleat/text/cell_field.hpp>
#include <pleat/text/chars.hpp>
#include <pleat/text/csv.hpp>
#include <pleat/text/escape.hpp>
#include <pleat/text/key_format.hpp>
#include <pleat/text/number.hpp>
#include <pleat/text/schema.hpp>
#include <pleat/text/time.hpp>

namespace {

using namespace std::chrono_literals;
using pleat::Direction;
using pleat::ErrorCode;
using pleat::Keep;
using pleat::Number;
using pleat::Statistic;
using pleat::Tolerance;
using I64 = std::int64_t;
using Ints = std::vector<I64>;
using Reals = std::vector<double>;
using Texts = std::vector<std::string>;
using Views = std::vector<std::string_view>;

void require(bool holds, int line) {
    if (holds) return;
    std::cerr << "program-1.1.cpp:" << line << ": this no longer holds\n";
    std::exit(1);
}
#define REQUIRE(...) require(static_cast<bool>(__VA_ARGS__), __LINE__)

template <class Work>
bool throws(ErrorCode code, Work work) {
    try {
        work();
    } catch (const pleat::Error& error) {
        return error.code() == code;
    }
    return false;
}

template <class Records>
std::string values(const Records& records) {
    std::string text;
    for (const auto& record : records) text += record.value;
    return text;
}

/// Each visit as the probe's index, the value's first letter, and any distance or aggregates.
template <class Table>
std::string joined(const Table& table, const pleat::Probes& probes,
                   const pleat::MatchOptions& options) {
    std::string text;
    table.match(probes, options, [&](const pleat::Match& match) {
        if (!text.empty()) text += ' ';
        text += std::to_string(match.probe);
        text += match.found ? match.value.substr(0, 1) : "-";
        if (options.distances) pleat::append_number(text, match.distance);
        for (const Number& number : match.aggregates) pleat::append_number(text += ':', number);
    });
    return text;
}

std::string weighed(char letter, std::int32_t weight) {
    std::string value(1 + sizeof weight, letter);
    std::memcpy(&value[1], &weight, sizeof weight);
    return value;
}

void fill(pleat::Store& store) {
    auto txn = store.write();
    auto ticks = txn.table<I64>("ticks");
    ticks.insert(10, weighed('a', 1));
    ticks.insert(20, weighed('b', 2));
    ticks.insert(20, weighed('c', 4));
    ticks.insert(30, weighed('d', 8));
    ticks.set_attribute("unit", "ms");
    ticks.set_attribute("gone", "soon");
    ticks.set_attribute("gone", "");

    auto quotes = txn.table<pleat::Time>("quotes");
    quotes.group("NYSE,IBM").insert(pleat::Time(60s), "i,1.25");
    quotes.group("NYSE,IBM").insert(pleat::Time(90s), "j,2.5");
    quotes.group("ACME").insert(pleat::Time(70s), "k,NA");
    txn.table<double>("masses").insert(0.8, "m");
    txn.table<double>("masses").insert(1000.004, "n");
    txn.table<std::string_view>("words").insert("one", "w");

    auto odd = txn.table<I64>("odd");
    for (const char* value : {"x", "yy", "z"}) odd.insert(1, value);
    REQUIRE(odd.erase_if(1, [](std::string_view value) { return value.size() == 1; }) == 2);
    REQUIRE(values(odd.all()) == "yy");

    auto genes = txn.intervals<I64>("genes", pleat::Ends::half_open);
    auto chr1 = genes.group("chr1");
    chr1.insert({100, 200}, "a");
    REQUIRE(chr1.bulk_load(std::vector<std::tuple<I64, I64, std::string>>{
                {400, 500, "c"}, {150, 90'000, "b"}, {7, 9, "x"}, {7, 9, "y"}, {7, 9, "z"}}) == 5);
    REQUIRE(chr1.erase({7, 9}, "y") && !chr1.erase({7, 9}, "y") && chr1.erase({7, 9}) == 2);
    REQUIRE(throws(ErrorCode::invalid_argument, [&] { chr1.insert({2, 1}, ""); }));
    pleat::IntervalLoader<I64> more = genes.group("chr2").loader();
    more.add({1, 5}, "d");
    more.add(genes.group("chr3"), {1, 5}, "e");
    more.add(genes.group("chr4"), {1, 5}, "f");
    REQUIRE(more.finish() == 3 && genes.drop_group("chr3") && genes.group("chr4").clear() == 1);
    genes.set_metadata("mine");
    genes.set_attribute("build", "38");
    txn.intervals<double>("bands").insert({0.5, 1.5}, "s");

    auto plane = txn.points("plane");
    plane.insert({0, 0}, "o");
    REQUIRE(plane.bulk_load(std::vector<std::pair<pleat::Point, std::string>>{
                {{3, 4}, "p"}, {{-6, 8}, "q"}, {{9, 9}, "x"}, {{9, 9}, "y"}}) == 4);
    REQUIRE(plane.erase({9, 9}, "x") && plane.erase({9, 9}) == 1);
    auto globe = txn.points("globe", pleat::Surface::sphere);
    pleat::PointLoader places = globe.loader();
    places.add({179.5, 0}, "w");
    places.add({-179, 0}, "e");
    places.add(globe.group("moon"), {0, 90}, "n");
    REQUIRE(places.finish() == 3 && globe.drop_group("moon"));
    globe.set_attribute("body", "earth");
    txn.commit();
}

void match_keys(const pleat::Snapshot& snapshot) {
    const auto ticks = snapshot.table<I64>("ticks");
    const Ints xs{21, 100, 15};
    const auto nearest = Direction::nearest;
    REQUIRE(joined(ticks, {xs}, {.within = 5}) == "0b 0c 2a 2b 2c");
    REQUIRE(joined(ticks, {xs}, {.within = Tolerance::sides(0, 9)}) == "0d 2b 2c");
    REQUIRE(joined(ticks, {xs}, {.within = 1, .keep = Keep::all}) == "0b 0c 1- 2-");
    REQUIRE(joined(ticks, {xs}, {.within = 1, .keep = Keep::unmatched}) == "1- 2-");
    REQUIRE(joined(ticks, {xs}, {.direction = Direction::backward}) == "0c 1d 2a");
    REQUIRE(joined(ticks, {xs}, {.direction = Direction::forward, .threads = 1}) == "0d 2b");
    REQUIRE(joined(ticks, {xs}, {.direction = nearest, .distances = true}) == "0c-1 1d-70 2a-5");
    REQUIRE(joined(ticks, {xs}, {.within = 9, .direction = nearest, .k = 2}) == "0c 0b 2a 2b");
    REQUIRE(joined(ticks, {xs}, {.within = 9, .direction = nearest, .ties = true}) ==
            "0c 0b 2a 2b 2c");
    REQUIRE(joined(ticks, {xs}, {.within = 0, .offset = -5}) == "2a");
    const Ints same{20, 20, 20};
    REQUIRE(joined(ticks, {same}, {.direction = nearest, .exact = false}) == "0a 1a 2a");
    REQUIRE(joined(ticks, {same}, {.within = 10, .direction = nearest, .one_to_one = true}) ==
            "0b 1c 2a");

    const pleat::Field weight(pleat::NumberType::i32, 1);
    const Reals weights{2.5, 0, 1};
    REQUIRE(joined(ticks, {.keys = xs, .also = {weights}},
                   {.within = 5, .also = {{weight, 0.5}}}) == "0b 2a");
    const pleat::Field length([](std::string_view value) { return Number(value.size()); });
    REQUIRE(joined(ticks, {xs},
                   {.within = 1,
                    .aggregates = {{Statistic::count},
                                   {Statistic::sum, length},
                                   {Statistic::mean, weight, "weight"},
                                   {Statistic::min, weight, "weight"},
                                   {Statistic::max, pleat::Field()}}}) ==
            "0:2:10:3:2:20 1-:0:::: 2-:0::::");

    const Ints starts{10}, ends{20};
    REQUIRE(joined(ticks, {starts, ends}, {.within = 0}) == "0a 0b 0c");
    REQUIRE(joined(ticks, {starts, ends}, {.within = 0, .half_open = true}) == "0a");

    const std::vector<std::uint8_t> missing{1, 0, 0};
    const pleat::Column strided(pleat::NumberType::i64, xs.data(), 3, sizeof(I64));
    const pleat::MatchSummary summary =
        ticks.match({.keys = strided, .missing = missing}, {.within = 5, .direction = nearest},
                    [](std::size_t probe, pleat::Record<I64> record) {
                        REQUIRE(probe == 2 && record.key == 10);
                    });
    REQUIRE(summary.probes == 3 && summary.matched == 1 && summary.unmatched == 2);
    REQUIRE(summary.without_key == 1 && summary.unknown_group == 0 && summary.warnings.empty());
    REQUIRE(
        throws(ErrorCode::invalid_argument, [] { pleat::check_options({.within = 1, .k = 2}); }));

    const auto masses = snapshot.table<double>("masses");
    const Reals low{0.7}, high{1000};
    REQUIRE(joined(masses, {low}, {.within = 0.1}).empty());
    REQUIRE(joined(masses, {low}, {.within = 0.1, .boundaries = pleat::Boundaries::decimal}) ==
            "0m");
    REQUIRE(joined(masses, {high}, {.within = Tolerance::ppm(3)}).empty());
    for (const Tolerance& reach : {Tolerance::ppm(3) + 0.002, Tolerance::ppm(3).at_least(0.005),
                                   Tolerance::share(0.01), Tolerance::parse("5ppm+0.0001")}) {
        REQUIRE(reach.is_relative() && joined(masses, {high}, {.within = reach}) == "0n");
    }
    const Views words{"two", "one"};
    REQUIRE(joined(snapshot.table<std::string_view>("words"), {words}, {.within = Tolerance()}) ==
            "1w");
}

void match_batches(const pleat::Snapshot& snapshot) {
    const auto quotes = snapshot.table<pleat::Time>("quotes");
    const std::string ibm = pleat::group_name(Views{"NYSE", "IBM"});
    REQUIRE(ibm == "NYSE,IBM" && pleat::group_parts(ibm, 2) == Texts{"NYSE", "IBM"});
    const std::vector<pleat::Time> times(3, pleat::Time(100s));
    const Views groups{ibm, "ACME", "BOLT"};
    const pleat::Field bid = pleat::cell_field(1, {.type = pleat::KeyType::f64}, "bid");
    REQUIRE(joined(quotes, {.keys = times, .groups = groups},
                   {.within = 1min, .aggregates = {{Statistic::sum, bid}}}) == "0:3.75 1: 2-:");

    pleat::Matcher matcher(quotes, {.within = Tolerance::unlimited(),
                                    .direction = Direction::backward,
                                    .distances = true,
                                    .wording = pleat::Wording::cpp});
    const std::vector<pleat::GroupId> ids{matcher.group_id("ACME"), matcher.group_id("BOLT"),
                                          matcher.group_id("acme")};
    const pleat::Probes probes{.keys = times, .group_ids = ids};
    for (int batch = 0; batch < 2; ++batch) {
        matcher.match(probes, [&](std::span<const pleat::Match> matches) {
            REQUIRE(matches.size() == 1 && matches[0].key<pleat::Time>() == pleat::Time(70s));
            REQUIRE(matches[0].distance == Number(-30s));
        });
    }
    const pleat::MatchCounts counts = matcher.counts();
    REQUIRE(counts.probes == 6 && counts.matched == 2 && counts.unknown_group == 4);
    REQUIRE(!matcher.warnings(pleat::Zones::with, pleat::Zones::with).empty());
    REQUIRE(pleat::forgotten_groups_warning(quotes.groups(), pleat::Wording::cpp));
}

void ask_intervals(const pleat::Snapshot& snapshot) {
    const pleat::IntervalTable<I64> genes = snapshot.intervals<I64>("genes");
    REQUIRE(genes.ends() == pleat::Ends::half_open && genes.groups() == Texts{"chr1", "chr2"});
    REQUIRE(genes.metadata() == "mine" && genes.attribute("build") == "38");
    const auto chr1 = genes.group("chr1");
    REQUIRE(chr1.size() == 3 && values(chr1.overlapping(199)) == "ab");
    pleat::IntervalTable<I64>::Records found;
    chr1.overlapping({200, 400}, found);
    REQUIRE(found.size() == 1 && found[0] == pleat::IntervalRecord<I64>{150, 90'000, "b"});
    REQUIRE(values(chr1.near({200, 400}, 1)) == "abc" && values(chr1.near(90, 10)) == "a");
    REQUIRE(chr1.nearest(0)->value == "a" && !chr1.nearest(0, {.direction = Direction::backward}));
    REQUIRE(values(chr1.k_nearest({350, 360}, 2, {.exact = false})) == "ca");
    std::string all;
    chr1.for_each([&](const pleat::IntervalRecord<I64>& record) { all += record.value; });
    REQUIRE(all == "abc");

    const Ints starts{5, 50}, ends{9, 100};
    const Views groups{"chr2", "chr1"};
    const pleat::Probes peaks{.keys = starts, .second = ends, .groups = groups};
    REQUIRE(joined(genes, peaks, {.within = 0}).empty());
    REQUIRE(joined(genes, peaks, {.within = 0, .half_open = false}) == "1a");
    REQUIRE(joined(genes, peaks, {.direction = Direction::nearest, .distances = true}) ==
            "0d-1 1a1");

    REQUIRE(snapshot.intervals<double>("bands").overlapping(1.5).size() == 1);
    const auto codes = snapshot.interval_codes("bands", pleat::KeyType::f64);
    REQUIRE(values(codes.overlapping(pleat::KeyCodec<double>::encode(1))) == "s");
    std::uint64_t records = 0;
    for (const auto& one : pleat::length_classes(snapshot, "genes", "chr1")) records += one.records;
    REQUIRE(records == 3);
}

void ask_points(const pleat::Snapshot& snapshot) {
    const pleat::PointTable plane = snapshot.points("plane");
    REQUIRE(plane.surface() == pleat::Surface::plane && plane.size() == 3);
    REQUIRE(values(plane.near({3, 4}, 5)) == "po" && values(plane.near({0, 8}, 6, 4)) == "pq");
    REQUIRE(values(plane.in_box({{-6, 0}, {0, 8}})) == "oq");
    REQUIRE(values(plane.k_nearest({-6, 9}, 2)) == "qp" && !plane.nearest({50, 50}, 1));
    const auto [point, value, distance] = *plane.nearest({6, 8});
    REQUIRE(point == pleat::Point{3, 4} && value == "p" && distance == 5);
    std::string all;
    plane.for_each([&](const pleat::PointRecord& record) { all += record.value; });
    std::uint64_t records = 0;
    for (const pleat::BandInfo& band : pleat::bands(snapshot, "plane")) records += band.records;
    REQUIRE(all == "opq" && records == 3);
    const Reals xs{0, 0}, ys{0, 0};
    REQUIRE(joined(plane, {xs, ys}, {.within = 5, .distances = true}) == "0o0 0p5 1o0 1p5");
    REQUIRE(joined(plane, {xs, ys}, {.within = 3, .within_y = 1}) == "0o 1o");
    REQUIRE(joined(plane, {xs, ys},
                   {.within = 5, .direction = Direction::nearest, .one_to_one = true}) == "0o 1p");

    const auto sphere = pleat::Surface::sphere;
    const pleat::PointTable globe = snapshot.points("globe");
    REQUIRE(values(globe.near({180, 0}, 120 * pleat::arc::km)) == "we");
    REQUIRE(values(globe.near({180, 0}, 31 * pleat::arc::minute)) == "w");
    REQUIRE(std::abs(pleat::distance(sphere, {179.5, 0}, {-179, 0}) - 1.5) < 1e-9);
    REQUIRE(std::abs(pleat::parse_point_tolerance("30arcmin", sphere).x - 0.5) < 1e-12);
    REQUIRE(throws(ErrorCode::invalid_argument, [&] { pleat::check_point(sphere, {0, 91}); }));
}

void inspect(const pleat::Snapshot& snapshot) {
    REQUIRE(snapshot.kind("genes") == pleat::TableKind::intervals && !snapshot.kind("none"));
    REQUIRE(pleat::to_string(*snapshot.kind("globe")) == "points");
    const pleat::TableInfo first = snapshot.tables().at(0);
    const auto [name, key_type] = first;
    REQUIRE(name == "bands" && key_type == pleat::KeyType::f64);
    REQUIRE(first.kind == pleat::TableKind::intervals);
    REQUIRE(throws(ErrorCode::wrong_key_type, [&] { snapshot.table<I64>("genes"); }));
    const auto ticks = snapshot.table<I64>("ticks");
    REQUIRE(ticks.attributes() == Texts{"unit"} && ticks.attribute("unit") == "ms");
    for (const pleat::TableStats& table : pleat::stats(snapshot).tables) {
        REQUIRE(table.computed_records + table.folded_records + table.one_page_records ==
                table.records);
    }
    REQUIRE(pleat::check(snapshot).ok());
}

void use_numbers() {
    const pleat::Decimal sum = pleat::Decimal::of(0.7) + pleat::Decimal{1, -1};
    REQUIRE(Number(sum) == Number(pleat::Decimal{8, -1}) && sum.ceil() == 1 && !sum.is_whole());
    REQUIRE(Number().is_missing() && Number(1).is_exact() && Number(1.5).is_real());
    REQUIRE(Number(*pleat::parse_duration("1h30m")) == Number(90min));
    REQUIRE(Number(pleat::parse_offset("-2s", {.times = true})) == Number(-2s));
    const pleat::KeyCodes codes(pleat::KeyType::i64);
    REQUIRE(codes.value_of(*codes.code_of(-3)) == Number(-3) && !codes.code_of(2.5));
    const pleat::CodeRange range = codes.around(2.5, 1);
    REQUIRE(range.low == codes.code_of(2) && range.high == codes.code_of(3));

    pleat::NameMap<int> names;
    for (int i = 0; i < 100; ++i) names.add(std::to_string(i * 10'000'019), i);
    REQUIRE(*names.find("0") == 0 && *names.find("990001881") == 99 && !names.find("1"));
}

class TwoHoursEast : public pleat::TimeZone {
public:
    std::string name() const override { return "+02:00"; }
    Offsets offsets_at(std::int64_t) const override { return {7200, 7200, false}; }
};

void use_text() {
    using pleat::DateOrder;
    using pleat::DecimalMark;
    const Texts row{"a", "b,\"c\""};
    Texts cells;
    pleat::split_cells(pleat::text::csv_of(row), cells);
    REQUIRE(pleat::csv_of(row) == "a,\"b,\"\"c\"\"\"" && cells == row);
    REQUIRE(pleat::count_cells("a,,c") == 3U && !pleat::count_cells("\"open"));
    std::string text;
    REQUIRE(pleat::escaped("a\t\xff") == "a\\t\\xff" && pleat::unescape("a\\n", text));
    REQUIRE(text == "a\n" && pleat::xml_escaped("<") == "&#60;");
    REQUIRE(pleat::counted(2, "row") == "2 rows" && pleat::in_quotes("a") == "\"a\"");
    REQUIRE(pleat::trim(" a\t") == "a" && pleat::same_ascii("Ab", "aB"));
    REQUIRE(pleat::utf8_prefix("ab\xff") == 2 && pleat::is_missing("NA"));
    REQUIRE(pleat::parse_number("1.234,5", DecimalMark::comma)->to_double() == 1234.5);
    REQUIRE(pleat::parse_any_number("(5)", DecimalMark::point)->floor() == -5);

    constexpr I64 day = pleat::day_seconds * pleat::second_ns;
    REQUIRE(pleat::parse_time("02/01/1970", DateOrder::day_first) == day);
    REQUIRE(pleat::read_time("1970-01-02T00:00Z", DateOrder::year_first)->names_zone);
    REQUIRE(pleat::parse_time_as("1970.002", "%Y.%j") == day && pleat::fault_in_time_pattern("%Q"));
    REQUIRE(pleat::parse_utc_offset("+02:00") == 7200);
    text.clear();
    pleat::append_time(text, day + 5'000'000);
    REQUIRE(text == "1970-01-02T00:00:00.005Z");

    const pleat::KeyFormat local{.type = pleat::KeyType::time,
                                 .zone = std::make_shared<TwoHoursEast>()};
    REQUIRE(pleat::cell_number("1970-01-02 02:00", local, "seen") == Number(day));
    REQUIRE(!local.read("soon") && !local.explain("soon").reason.empty());
    pleat::KeySurvey survey({});
    for (const char* cell : {"1,5", "2,25"}) survey.add(cell);
    const pleat::KeyFormat found = survey.conclude(std::nullopt);
    REQUIRE(found.type == pleat::KeyType::f64 && found.mark == DecimalMark::comma);

    const auto schema = pleat::Schema::decode(
        "pleat-rows 1\ncolumns 3\nkey 1\ngroup 2\nheader t,id,v\nunit ms\ndecimal comma\n");
    REQUIRE(schema && schema->width == 3 && schema->header == Texts{"t", "id", "v"});
    REQUIRE(schema->key_column == 0 && schema->group_column == 1U && !schema->end_column);
    REQUIRE(schema->unit == pleat::Unit::ms && schema->mark == DecimalMark::comma);
    const pleat::Schema made{.width = 2, .key_column = 1, .zone = "Europe/Berlin", .zoned = true};
    const auto back = pleat::Schema::decode(made.encode());
    REQUIRE(back->key_column == 1 && back->zone == made.zone && back->zoned == true);
    REQUIRE(!pleat::Schema::decode("some program's own"));
}

}  // namespace

int main() {
    {
        auto store = pleat::Store::open("released.pleat", {.sync = pleat::Sync::later});
        fill(store);
        store.sync();
    }
    const auto store = pleat::Store::open("released.pleat");
    const pleat::Snapshot snapshot = store.read();
    match_keys(snapshot);
    match_batches(snapshot);
    ask_intervals(snapshot);
    ask_points(snapshot);
    inspect(snapshot);
    use_numbers();
    use_text();
}
