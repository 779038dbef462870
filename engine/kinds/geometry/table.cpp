// Opening a table of intervals or points, and the calls that the two kinds share.
#include <pleat/store.hpp>

#include "engine/kinds/geometry/group.hpp"

namespace pleat {
namespace {

using engine::GeometryAccess;

/// Records the setting of a new table, or compares `wanted` with that of an old one.
void settle_setting(detail::Line table, std::optional<bool> wanted) {
    const engine::OpenTable& open = *engine::state_of(table).table;
    if (!wanted && !open.is_new) return;
    const std::string_view name = engine::setting_name(open.kind, wanted.value_or(false));
    const auto stored = table.attribute(engine::setting_attribute);
    if (!stored && open.is_new) return table.set_attribute(engine::setting_attribute, name);

    const std::string_view actual = stored.value_or(engine::setting_name(open.kind, false));
    if (wanted && actual != name) {
        throw Error(ErrorCode::wrong_key_type,
                    fmt::format("{}: the {} of table \"{}\" are {}{}, not {}{}",
                                engine::state_of(table).session->database().pager.name(),
                                to_string(open.kind), open.name,
                                open.kind == TableKind::points ? "on the " : "", actual,
                                open.kind == TableKind::points ? "on the " : "", name));
    }
}

KeyType ordered_type(KeyType type) {
    if (type < KeyType::u64 || type > KeyType::time) {
        throw Error(ErrorCode::wrong_key_type,
                    "the ends of intervals must be integers, doubles or times");
    }
    return type;
}

}  // namespace

IntervalTable<std::uint64_t> Snapshot::interval_codes(std::string_view name, KeyType type) const {
    return IntervalTable<std::uint64_t>(open_table(name, ordered_type(type), TableKind::intervals));
}

IntervalWriter<std::uint64_t> Transaction::interval_codes(std::string_view name, KeyType type,
                                                          std::optional<Ends> ends) {
    using Writer = IntervalWriter<std::uint64_t>;
    const detail::Line table = open_table(name, ordered_type(type), TableKind::intervals);
    return ends ? Writer(table, *ends) : Writer(table);
}

PointTable Snapshot::points(std::string_view name) const {
    return PointTable(open_table(name, KeyType::f64, TableKind::points));
}

PointWriter Transaction::points(std::string_view name, std::optional<Surface> surface) {
    const detail::Line table = open_table(name, KeyType::f64, TableKind::points);
    return surface ? PointWriter(table, *surface) : PointWriter(table);
}

namespace detail {

GeometryTable::GeometryTable(Line table, std::optional<bool> setting) : table_(table) {
    reporting_no_memory([&] { settle_setting(table, setting); });
    group_ = engine::open_geometry_group(table, {});
}

std::uint64_t GeometryTable::size() const {
    return GeometryAccess::group(*this).size();
}

bool GeometryTable::empty() const {
    return GeometryAccess::group(*this).empty();
}

bool GeometryTable::setting() const {
    return GeometryAccess::group(*this).setting();
}

std::vector<std::string> GeometryTable::groups() const {
    return detail::reporting_no_memory([&] {
        std::vector<std::string> names;
        for (const std::string& stored : table_.groups()) {
            const auto name = engine::LineName::parse(stored);
            if (name && name->role == engine::LineName::Role::list && !name->group.empty())
                names.emplace_back(name->group);
        }
        std::ranges::sort(names);
        return names;
    });
}

std::optional<std::string_view> GeometryTable::attribute(std::string_view name) const {
    return name == engine::setting_attribute ? std::nullopt : table_.attribute(name);
}

std::vector<std::string> GeometryTable::attributes() const {
    std::vector<std::string> names = table_.attributes();
    std::erase(names, engine::setting_attribute);
    return names;
}

void GeometryTable::store_attribute(std::string_view name, std::string_view bytes) const {
    if (name == engine::setting_attribute) {
        throw Error(ErrorCode::invalid_argument,
                    fmt::format("the attribute \"{}\" is fixed when a table is made", name));
    }
    table_.set_attribute(name, bytes);
}

void GeometryTable::select_group(std::string_view name) {
    group_ = engine::open_geometry_group(table_, name);
}

std::uint64_t GeometryTable::clear_group() const {
    engine::GeometryGroup& group = GeometryAccess::group(*this);
    const std::uint64_t records = group.size();
    group.change([&] { group.clear(); });
    return records;
}

}  // namespace detail
}  // namespace pleat
