// The writers of all kinds of table have the same calls, and differ in what they file a record by.
#include <pleat/any_table.hpp>
#include <pleat/name_map.hpp>

#include "engine/catalogue/session.hpp"
#include "engine/rows/access.hpp"

namespace pleat {
namespace {

using IntervalCodes = IntervalWriter<std::uint64_t>;

Interval<std::uint64_t> interval_of(const RecordKey& key) {
    return {key.code, key.second};
}

AnyTable made_table(Transaction& txn, std::string_view name, const TableForm& form) {
    if (form.kind == TableKind::points) {
        txn.points(name, form.sphere ? Surface::sphere : Surface::plane);
    } else if (form.kind == TableKind::intervals) {
        txn.interval_codes(name, form.type, form.half_open ? Ends::half_open : Ends::closed);
    } else if (form.kind == TableKind::keys && engine::is_known(form.type)) {
        detail::reporting_no_memory(
            [&] { engine::Access::session(txn).open_table(name, form.type, form.kind); });
    } else {
        detail::fail(ErrorCode::invalid_argument, "there is no such type of key or kind of table");
    }
    return {txn, name};
}

}  // namespace

AnyWriter::AnyWriter(Transaction& txn, std::string_view name, const TableForm& form)
    : AnyTable(made_table(txn, name, form)) {}

void AnyWriter::insert(const RecordKey& key, std::string_view value) {
    if (auto* intervals = std::get_if<IntervalCodes>(&shapes_))
        return intervals->insert(interval_of(key), value);
    if (auto* points = std::get_if<PointWriter>(&shapes_))
        return points->insert(engine::point_of(key), value);
    if (type() == KeyType::f64) check(key);
    line_.insert(engine::line_key(type(), key), value);
}

void AnyWriter::put(const RecordKey& key, std::string_view value) {
    check(key);
    if (form_.kind == TableKind::keys) return line_.put(engine::line_key(type(), key), value);
    const engine::LineState& own = engine::state_of(line_);
    engine::Writer::check_sizes({}, value);
    own.session->check_value(*own.table, value);
    // The value may be a view of a record that is about to go.
    const std::string copy = detail::reporting_no_memory([&] { return std::string(value); });
    erase(key);
    insert(key, copy);
}

std::uint64_t AnyWriter::erase(const RecordKey& key) {
    if (auto* intervals = std::get_if<IntervalCodes>(&shapes_))
        return intervals->erase(interval_of(key));
    if (auto* points = std::get_if<PointWriter>(&shapes_))
        return points->erase(engine::point_of(key));
    return line_.erase(engine::line_key(type(), key));
}

bool AnyWriter::erase(const RecordKey& key, std::string_view value) {
    if (auto* intervals = std::get_if<IntervalCodes>(&shapes_))
        return intervals->erase(interval_of(key), value);
    if (auto* points = std::get_if<PointWriter>(&shapes_))
        return points->erase(engine::point_of(key), value);
    return line_.erase_value(engine::line_key(type(), key), value);
}

std::uint64_t AnyWriter::erase_between(CodeRange range) {
    if (engine::is_everything(range)) return clear();
    expect_ordered_keys();
    return line_.erase(detail::Window{range.low, range.high});
}

std::uint64_t AnyWriter::clear() {
    if (auto* intervals = std::get_if<IntervalCodes>(&shapes_)) return intervals->clear();
    if (auto* points = std::get_if<PointWriter>(&shapes_)) return points->clear();
    return line_.erase(detail::everything);
}

void AnyWriter::set_attribute(std::string_view name, std::string_view bytes) {
    if (auto* intervals = std::get_if<IntervalCodes>(&shapes_))
        return intervals->set_attribute(name, bytes);
    if (auto* points = std::get_if<PointWriter>(&shapes_))
        return points->set_attribute(name, bytes);
    line_.set_attribute(name, bytes);
}

AnyLoader AnyWriter::loader() const {
    return AnyLoader(*this);
}

struct AnyLoader::State {
    /// Further groups are found through the transaction, whose memory is bounded.
    static constexpr std::size_t most_known_groups = std::size_t{1} << 14;

    explicit State(const AnyWriter& table) : first(table), latest(table) {}

    const AnyWriter& group(std::string_view name) {
        if (const AnyWriter* found = known.find(name)) return *found;
        if (known_count < most_known_groups) {
            known.add(name, first.group(name));
            ++known_count;
            return *known.find(name);
        }
        if (latest_name != name) {
            latest_name.reset();
            latest = first.group(name);
            latest_name = name;
        }
        return latest;
    }

    AnyWriter first;
    NameMap<AnyWriter> known;
    std::size_t known_count = 0;
    AnyWriter latest;
    std::optional<std::string> latest_name;

    // One of these is in use.
    std::optional<detail::LineLoader> keys;
    std::optional<IntervalLoader<std::uint64_t>> intervals;
    std::optional<PointLoader> points;
};

AnyLoader::AnyLoader(const AnyWriter& first)
    : state_(detail::reporting_no_memory([&] { return std::make_unique<State>(first); })) {
    if (auto* intervals = std::get_if<IntervalCodes>(&state_->first.shapes_)) {
        state_->intervals = intervals->loader();
    } else if (auto* points = std::get_if<PointWriter>(&state_->first.shapes_)) {
        state_->points = points->loader();
    } else {
        state_->keys.emplace(first.line_);
    }
}

AnyLoader::AnyLoader(AnyLoader&& other) noexcept = default;
AnyLoader& AnyLoader::operator=(AnyLoader&& other) noexcept = default;
AnyLoader::~AnyLoader() = default;

inline AnyLoader::State& AnyLoader::state() const {
    if (!state_) detail::fail(ErrorCode::stale, "this loader has been moved from");
    return *state_;
}

void AnyLoader::add(const RecordKey& key, std::string_view value) {
    add(state().first, key, value);
}

void AnyLoader::add(std::string_view group, const RecordKey& key, std::string_view value) {
    add(*detail::reporting_no_memory([&] { return &state().group(group); }), key, value);
}

void AnyLoader::add(const AnyWriter& group, const RecordKey& key, std::string_view value) {
    State& load = state();
    if (group.form_.kind != load.first.form_.kind) group.expect(load.first.form_.kind);
    if (load.keys) {
        if (group.type() == KeyType::f64 && !engine::is_code_of_double(key.code)) group.check(key);
        load.keys->add(group.line_, engine::line_key(group.type(), key), value);
    } else if (load.intervals) {
        load.intervals->add(std::get<IntervalCodes>(group.shapes_), interval_of(key), value);
    } else {
        load.points->add(std::get<PointWriter>(group.shapes_), engine::point_of(key), value);
    }
}

std::uint64_t AnyLoader::finish() {
    State& load = state();
    if (load.keys) return load.keys->finish();
    return load.intervals ? load.intervals->finish() : load.points->finish();
}

}  // namespace pleat
