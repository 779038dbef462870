// With any_writer.cpp, the one place that chooses among the kinds of table at run time.
#include <pleat/any_table.hpp>
#include <pleat/text/escape.hpp>

#include "engine/catalogue/session.hpp"
#include "engine/rows/access.hpp"

namespace pleat {
namespace {

detail::Line existing_table(const View& view, std::string_view name) {
    return detail::reporting_no_memory([&] {
        engine::Session& session = engine::Access::session(view);
        if (const engine::OpenTable* table = session.find_table(name)) return table->own.handle();
        throw Error(ErrorCode::not_found,
                    fmt::format("{}: there is no table {}", session.database().pager.name(),
                                in_quotes(name)));
    });
}

AnyRecord any_record(const IntervalRecord<std::uint64_t>& record) {
    return {{record.start, {}, record.end}, record.value};
}

AnyRecord any_record(const PointRecord& record) {
    return {engine::key_of(record.point), record.value};
}

template <class Shapes>
void scan_shapes(const Shapes& table, const AnyTable::Visit& visit, std::uint64_t limit) {
    struct Enough {};  // for_each() has no other way to stop.
    try {
        table.for_each([&](const auto& record) {
            visit(any_record(record));
            if (--limit == 0) throw Enough{};
        });
    } catch (const Enough&) {
        return;
    }
}

}  // namespace

bool engine::is_writable(const AnyTable& table) {
    return state_of(RowAccess::line(table)).onlookers != nullptr;
}

bool engine::has_groups(const AnyTable& table) {
    return state_of(RowAccess::line(table)).table->groups_root.records > 0;
}

AnyTable::AnyTable(const View& view, std::string_view name)
    : AnyTable(existing_table(view, name)) {}

AnyTable::AnyTable(detail::Line table) : line_(table) {
    const engine::OpenTable& open = *engine::state_of(table).table;
    form_ = {open.key_type, open.kind};
    if (form_.kind == TableKind::intervals) {
        form_.half_open =
            shapes_.emplace<IntervalWriter<std::uint64_t>>(table).ends() == Ends::half_open;
    } else if (form_.kind == TableKind::points) {
        form_.sphere = shapes_.emplace<PointWriter>(table).surface() == Surface::sphere;
    }
}

const detail::GeometryTable* AnyTable::shapes() const noexcept {
    if (const auto* points = std::get_if<PointWriter>(&shapes_)) return points;
    return std::get_if<IntervalWriter<std::uint64_t>>(&shapes_);
}

void AnyTable::expect(TableKind kind) const {
    if (form_.kind == kind) return;
    engine::fail_with(ErrorCode::wrong_key_type,
                      "this call is for a table of {}, and the table has {}", to_string(kind),
                      to_string(form_.kind));
}

void AnyTable::fail_no_ordered_keys() const {
    expect(TableKind::keys);
    detail::fail(ErrorCode::wrong_key_type,
                 "byte keys have no order; ask for one key, or for all the records");
}

Table<std::string_view> AnyTable::byte_keys() const {
    expect(TableKind::keys);
    if (type() == KeyType::bytes) return Table<std::string_view>(line_);
    engine::fail_with(ErrorCode::wrong_key_type, "the table has {} keys, not bytes",
                      to_string(type()));
}

const IntervalTable<std::uint64_t>& AnyTable::intervals() const {
    expect(TableKind::intervals);
    return std::get<IntervalWriter<std::uint64_t>>(shapes_);
}

const PointTable& AnyTable::points() const {
    expect(TableKind::points);
    return std::get<PointWriter>(shapes_);
}

std::uint64_t AnyTable::size() const {
    return shapes() != nullptr ? shapes()->size() : line_.size();
}

AnyTable AnyTable::group(std::string_view name) const {
    AnyTable other = *this;
    if (auto* intervals = std::get_if<IntervalWriter<std::uint64_t>>(&other.shapes_)) {
        *intervals = intervals->group(name);
    } else if (auto* points = std::get_if<PointWriter>(&other.shapes_)) {
        *points = points->group(name);
    } else {
        other.line_ = line_.group(name);
    }
    return other;
}

std::vector<std::string> AnyTable::groups() const {
    return shapes() != nullptr ? shapes()->groups() : line_.groups();
}

std::optional<std::string_view> AnyTable::attribute(std::string_view name) const {
    return shapes() != nullptr ? shapes()->attribute(name) : line_.attribute(name);
}

std::vector<std::string> AnyTable::attributes() const {
    return shapes() != nullptr ? shapes()->attributes() : line_.attributes();
}

void AnyTable::check(const RecordKey& key) const {
    if (form_.kind == TableKind::points) {
        check_point(form_.sphere ? Surface::sphere : Surface::plane, engine::point_of(key));
    } else if (form_.kind == TableKind::intervals && key.second < key.code) {
        detail::fail(ErrorCode::invalid_argument, "the interval ends before it starts");
    } else if (key.bytes.size() > limits::key_bytes) {
        detail::fail(ErrorCode::too_large, "the key is longer than the limit of 64 KiB");
    } else if (type() == KeyType::f64 && !engine::is_code_of_double(key.code)) {
        detail::fail(ErrorCode::invalid_argument, "a key must not be NaN");
    }
}

std::vector<std::string_view> AnyTable::get_all(const RecordKey& key) const {
    if (form_.kind == TableKind::keys) return line_.get_all(engine::line_key(type(), key));
    return detail::reporting_no_memory([&] {
        std::vector<std::string_view> values;
        const auto keep_equal = [&](const auto& records) {
            for (const auto& record : records) {
                const RecordKey own = any_record(record).key;
                if (own.code == key.code && own.second == key.second)
                    values.push_back(record.value);
            }
        };
        if (form_.kind == TableKind::intervals) {
            keep_equal(intervals().overlapping(key.code));
        } else {
            keep_equal(points().in_box({engine::point_of(key), engine::point_of(key)}));
        }
        return values;
    });
}

void AnyTable::scan(CodeRange range, const Visit& visit, bool backward, std::uint64_t limit) const {
    if (limit == 0 || range.empty()) return;
    if (!engine::is_everything(range)) expect_ordered_keys();
    if (backward) expect(TableKind::keys);
    if (form_.kind == TableKind::intervals) return scan_shapes(intervals(), visit, limit);
    if (form_.kind == TableKind::points) return scan_shapes(points(), visit, limit);
    const Range<std::uint64_t> records(line_, {range.low, range.high});
    for (const Record<std::uint64_t> record : backward ? records.reversed() : records) {
        visit(engine::any_record(type(), record));
        if (--limit == 0) return;
    }
}

std::uint64_t AnyTable::count(CodeRange range) const {
    if (range.empty()) return 0;
    return engine::is_everything(range) ? size() : codes().between(range.low, range.high).count();
}

Matcher AnyTable::matcher(const MatchOptions& options) const {
    if (shapes() != nullptr) return {*shapes(), options};
    if (type() == KeyType::bytes) return {byte_keys(), options};
    return with_ordered_keys([&](const auto& table) { return Matcher(table, options); });
}

}  // namespace pleat
