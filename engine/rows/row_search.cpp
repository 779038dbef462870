// The nearest rows, and those of intervals and points: each group is asked through one matcher.
#include "engine/rows/row_search.hpp"

#include <algorithm>
#include <cmath>

#include "engine/rows/access.hpp"
#include "engine/rows/row_filer.hpp"

namespace pleat {
namespace engine {

CodeRange codes_between(const Description& table, const CellValue& low, const CellValue& high) {
    // Most bounds are of the keys' own type, and need no decimal arithmetic.
    const ColumnType type = table.columns[table.key].type;
    const auto is_key = [&](const CellValue& bound) {
        return bound.type() == type && bound.exact().exponent == 0 &&
               fits_i64(bound.exact().digits);
    };
    const auto code_of = [](const CellValue& key) {
        return KeyCodec<std::int64_t>::encode(static_cast<std::int64_t>(key.exact().digits));
    };
    if ((type == ColumnType::i64 || type == ColumnType::time) &&
        key_type_for(type) == table.form.type && is_key(low) && is_key(high))
        return {code_of(low), code_of(high)};
    const KeyCodes codes(table.form.type);
    return codes.range(codes.at_least(bound_of(table, low)), codes.at_most(bound_of(table, high)));
}

void sort_in_table_order(std::vector<Row>& rows, TableKind kind) {
    std::ranges::stable_sort(rows, {}, [kind](const Row& row) {
        const RecordKey& key = row.record().key;
        return kind == TableKind::points ? std::pair(key.second, key.code)
                                         : std::pair(key.code, key.second);
    });
}

}  // namespace engine
namespace {

struct FoundRow {
    Number distance;
    Row row;
};

Number magnitude_of(const Number& number) {
    return number.is_exact() ? Number(number.to_decimal().magnitude())
                             : std::abs(number.to_double());
}

/// Keeps the k nearest. Of two that are equally near, the one before the probe comes first.
void keep_nearest(std::vector<FoundRow>& found, std::size_t k) {
    std::ranges::stable_sort(found, [](const FoundRow& a, const FoundRow& b) {
        const auto order = magnitude_of(a.distance) <=> magnitude_of(b.distance);
        return std::is_neq(order) ? std::is_lt(order) : a.distance < b.distance;
    });
    found.resize(std::min(k, found.size()));
}

std::optional<Row> first_of(std::vector<Row> rows) {
    return rows.empty() ? std::nullopt : std::optional(std::move(rows[0]));
}

std::optional<Tolerance> tolerance_of_radius(double radius) {
    return radius == PointTable::anywhere ? Tolerance::unlimited() : Tolerance(radius);
}

}  // namespace

std::vector<Row> Rows::search(const Search& asked) const {
    const TableKind kind = table_.form().kind;
    const bool is_by_distance = asked.options.direction || kind == TableKind::points;
    const std::size_t k = asked.options.direction ? asked.options.k : SIZE_MAX;
    if (k == 0) return {};
    return detail::reporting_no_memory([&] {
        MatchOptions options = asked.options;
        options.distances = is_by_distance;
        options.threads = 1;
        if (kind != TableKind::points)
            options.boundaries = engine::boundaries_of(source()->description());
        Matcher matcher = table_.matcher(options);

        std::vector<std::string> names{std::string(source()->group.name())};
        if (!is_one_group_) std::ranges::move(groups(), std::back_inserter(names));
        const std::vector<std::string_view> views(names.begin(), names.end());
        const std::vector<Number> firsts(names.size(), asked.first);
        const std::vector<Number> seconds(asked.second.is_missing() ? 0 : names.size(),
                                          asked.second);
        Probes probes{.keys = firsts, .second = seconds};
        if (names.size() > 1) probes.groups = views;

        std::vector<FoundRow> found;
        auto own = source_;
        matcher.match(probes, [&](std::span<const Match> matches) {
            for (const Match& each : matches) {
                if (own->group.name() != names[each.probe]) own = own->in_group(names[each.probe]);
                found.push_back(
                    {each.distance, engine::RowSource::row_of(
                                        own, {{each.code, {}, each.second_code}, each.value})});
            }
            if (found.size() / 2 > k) keep_nearest(found, k);
        });
        if (is_by_distance && names.size() > 1) keep_nearest(found, k);
        std::vector<Row> rows;
        for (FoundRow& each : found) rows.push_back(std::move(each.row));
        if (!is_by_distance && names.size() > 1) engine::sort_in_table_order(rows, kind);
        return rows;
    });
}

std::vector<Row> Rows::k_nearest(const CellValue& x, std::size_t k,
                                 const NearestRows& options) const {
    if (table_.form().kind == TableKind::points) table_.codes();  // Throws wrong_key_type.
    return search({.first = bound_of(source()->description(), x),
                   .options = {.within = options.within,
                               .direction = options.direction,
                               .exact = options.exact,
                               .k = k}});
}

std::optional<Row> Rows::nearest(const CellValue& x, const NearestRows& options) const {
    return first_of(k_nearest(x, 1, options));
}

RowRange Rows::overlapping(const CellValue& key) const {
    table_.intervals();  // Throws wrong_key_type.
    return near(key, Tolerance());
}

RowRange Rows::overlapping(const CellValue& start, const CellValue& end) const {
    table_.intervals();  // Throws wrong_key_type.
    const engine::Description& table = source()->description();
    return range_of(
        search({bound_of(table, start), bound_of(table, end), {.within = Tolerance()}}));
}

RowRange Rows::near(Point centre, double radius) const {
    check_point(table_.points().surface(), centre);
    return range_of(search({centre.x, centre.y, {.within = tolerance_of_radius(radius)}}));
}

std::vector<Row> Rows::k_nearest(Point centre, std::size_t k, double within) const {
    check_point(table_.points().surface(), centre);
    return search(
        {centre.x,
         centre.y,
         {.within = tolerance_of_radius(within), .direction = Direction::nearest, .k = k}});
}

std::optional<Row> Rows::nearest(Point centre, double within) const {
    return first_of(k_nearest(centre, 1, within));
}

RowRange Rows::in_box(Box box) const {
    std::vector<Row> found;
    detail::reporting_no_memory([&] {
        for_each_group([&](std::string_view name, const AnyTable& table) {
            const auto own = source()->in_group(name);
            for (const PointRecord& record : table.points().in_box(box)) {
                found.push_back(
                    engine::RowSource::row_of(own, {engine::key_of(record.point), record.value}));
            }
        });
    });
    engine::sort_in_table_order(found, TableKind::points);
    return range_of(std::move(found));
}

}  // namespace pleat
