// Opening a table as rows, its columns and groups, and the queries that read keys in order.
#include <algorithm>

#include <pleat/text/escape.hpp>

#include "engine/rows/access.hpp"
#include "engine/rows/row_filer.hpp"
#include "engine/rows/row_search.hpp"

namespace pleat {

using engine::ColumnChoice;
using engine::RowFormat;
using engine::RowSource;
using engine::StoredDescription;

using detail::reporting_no_memory;

namespace {

bool is_fixed_line(const AnyTable& table) {
    return table.form().kind == TableKind::keys && table.type() != KeyType::bytes &&
           !engine::is_writable(table);
}

}  // namespace

Rows View::rows(std::string_view table) const {
    return {*this, table};
}

Rows::Rows(const View& view, std::string_view table) : Rows(AnyTable(view, table), "") {
    is_one_group_ = false;
    is_one_line_ = is_one_line_ && !engine::has_groups(table_);
}

Rows::Rows(const AnyTable& table, std::string_view group) : Rows(table, group, true) {}

Rows Rows::unsurveyed(const AnyTable& table, std::string_view group) {
    return {table, group, false};
}

Rows::Rows(const AnyTable& table, std::string_view group, bool may_survey)
    : table_(table),
      is_one_group_(true),
      is_one_line_(is_fixed_line(table)),
      stamp_(StoredDescription::stamp(table)) {
    reporting_no_memory([&] {
        auto format = RowFormat::of(table_, StoredDescription::of(table_), may_survey);
        source_ = RowSource::of(
            std::make_shared<ColumnChoice>(std::move(format), std::vector<std::size_t>()), group);
    });
}

const std::shared_ptr<const RowSource>& Rows::source() const {
    const std::uint64_t stamp = StoredDescription::stamp(table_);
    if (stamp == stamp_) [[likely]]
        return source_;
    reporting_no_memory([&] {
        StoredDescription stored = StoredDescription::of(table_);
        const ColumnChoice& old = *source_->columns;
        if (stored == old.format().stored()) return;
        auto format = RowFormat::of(table_, std::move(stored));
        for (const std::size_t column : old.chosen()) {
            if (column >= format->description().columns.size())
                detail::fail(ErrorCode::stale, "the table no longer has the selected columns");
        }
        source_ = RowSource::of(std::make_shared<ColumnChoice>(std::move(format), old.chosen()),
                                source_->group.name());
    });
    stamp_ = stamp;
    return source_;
}

std::vector<ColumnInfo> Rows::columns() const {
    return reporting_no_memory([&] {
        const ColumnChoice& choice = *source()->columns;
        std::vector<ColumnInfo> all;
        for (std::size_t i = 0; i < choice.size(); ++i) all.push_back(choice.column(i));
        return all;
    });
}

std::size_t Rows::index_of(std::string_view column) const {
    return reporting_no_memory([&] { return source()->columns->index_of(column); });
}

std::size_t Rows::width() const {
    const ColumnChoice& choice = *source()->columns;
    return choice.chosen().empty() ? source_->description().width() : choice.size();
}

std::vector<std::size_t> Rows::by() const {
    return reporting_no_memory([&] { return source()->description().by; });
}

std::string Rows::key_rule() const {
    return reporting_no_memory([&] { return source()->description().key_rule; });
}

RowEncoding Rows::encoding() const {
    return source()->description().encoding;
}

Zones Rows::zones() const {
    return source()->description().zones;
}

void Rows::for_each_group(
    const std::function<void(std::string_view, const AnyTable&)>& visit) const {
    visit(source_->group.name(), table_);
    if (is_one_group_) return;
    for (const std::string& name : table_.groups()) visit(name, table_.group(name));
}

std::uint64_t Rows::size() const {
    std::uint64_t total = 0;
    for_each_group([&](std::string_view, const AnyTable& table) { total += table.size(); });
    return total;
}

Rows Rows::group(std::span<const CellValue> parts) const {
    return reporting_no_memory([&] {
        const bool is_text = encoding() == RowEncoding::text;
        std::vector<std::string> texts;
        for (const CellValue& part : parts) {
            (is_text ? append_text : append_group_part)(texts.emplace_back(), part);
        }
        const std::size_t by_count = source_->description().by.size();
        if (texts.size() != 1 && texts.size() != by_count) {
            engine::fail_with(ErrorCode::invalid_argument,
                              "the table's groups are named by {}, not by {}",
                              counted(std::max<std::size_t>(by_count, 1), "cell"), texts.size());
        }
        const std::string name = texts.size() == 1 ? texts[0] : csv_of(texts);
        Rows one = *this;
        one.table_ = table_.group(name);
        one.is_one_group_ = true;
        one.is_one_line_ = is_fixed_line(table_);
        one.source_ = source_->in_group(name);
        return one;
    });
}

Rows Rows::select(std::span<const std::string> names) const {
    return reporting_no_memory([&] {
        std::vector<std::size_t> indices;
        for (const std::string& name : names) indices.push_back(index_of(name));
        return select(indices);
    });
}

Rows Rows::select(std::span<const std::size_t> indices) const {
    if (indices.empty()) return *this;
    return reporting_no_memory([&] {
        const ColumnChoice& choice = *source()->columns;
        std::vector<std::size_t> places;
        for (const std::size_t index : indices) places.push_back(choice.place(index));
        Rows narrower = *this;
        narrower.source_ =
            RowSource::of(std::make_shared<ColumnChoice>(choice.shared_format(), std::move(places)),
                          source_->group.name());
        return narrower;
    });
}

Field Rows::field(std::size_t column) const {
    const ColumnChoice& choice = *source()->columns;
    return reporting_no_memory([&] { return choice.format().field(table_, choice.place(column)); });
}

Row Rows::row_of(const AnyRecord& record) const {
    return RowSource::row_of_any(source(), record);
}

void Rows::for_each(const std::function<void(const Row&)>& visit) const {
    // In a transaction, a scan of intervals or points gives values that last only for the visit.
    const bool must_copy = table_.form().kind != TableKind::keys && engine::is_writable(table_);
    Row row;
    for_each_group([&](std::string_view name, const AnyTable& table) {
        const auto own = reporting_no_memory([&] { return source()->in_group(name); });
        const auto show = [&](const AnyRecord& record) {
            if (must_copy) return visit(RowSource::row_of_copy(own, record));
            RowSource::show(row, own, record);
            visit(row);
        };
        table.scan({}, std::cref(show));
    });
}

RowRange Rows::all() const {
    if (table_.form().kind == TableKind::keys) return range_of(CodeRange{});
    std::vector<Row> found;
    reporting_no_memory([&] { for_each([&](const Row& row) { found.push_back(row); }); });
    engine::sort_in_table_order(found, table_.form().kind);
    return range_of(std::move(found));
}

RowRange Rows::get_all(const CellValue& key) const {
    if (table_.form().kind != TableKind::keys) table_.codes();  // Throws wrong_key_type.
    const std::optional<RecordKey> exact = engine::exact_key(source()->description(), key);
    if (table_.type() != KeyType::bytes)
        return range_of(exact ? CodeRange{exact->code, exact->code} : CodeRange::none());
    std::vector<Row> found;
    if (exact->bytes.size() > limits::key_bytes) return range_of(std::move(found));
    reporting_no_memory([&] {
        for_each_group([&](std::string_view name, const AnyTable& table) {
            for (const std::string_view value : table.get_all(*exact)) {
                const RecordKey stored{0, engine::key_before(value, exact->bytes.size())};
                found.push_back(RowSource::row_of(source_->in_group(name), {stored, value}));
            }
        });
    });
    return range_of(std::move(found));
}

std::optional<Row> Rows::get(const CellValue& key) const {
    for (const Row& row : get_all(key)) return row;
    return std::nullopt;
}

RowRange Rows::between(const CellValue& low, const CellValue& high) const {
    if (table_.form().kind == TableKind::intervals) return overlapping(low, high);
    table_.codes();  // Throws wrong_key_type.
    return range_of(engine::codes_between(source()->description(), low, high));
}

RowRange Rows::near(const CellValue& x, const Tolerance& within) const {
    const engine::Description& table = source()->description();
    if (table.form.kind == TableKind::intervals)
        return range_of(search({.first = bound_of(table, x), .options = {.within = within}}));
    table_.codes();  // Throws wrong_key_type.
    if (table.form.type == KeyType::time && within.is_relative()) {
        detail::fail(ErrorCode::invalid_argument,
                     "a relative tolerance means nothing for times; give a duration");
    }
    const KeyCodes codes(table.form.type, engine::boundaries_of(table));
    return range_of(codes.around(bound_of(table, x), within));
}

}  // namespace pleat
