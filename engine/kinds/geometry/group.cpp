#include "engine/kinds/geometry/group.hpp"

#include <map>
#include <mutex>

#include "engine/kinds/geometry/pile_editor.hpp"
#include "engine/kinds/intervals/class_list.hpp"
#include "engine/kinds/points/band_list.hpp"

namespace pleat::engine {
namespace {

/// The groups of one table that a snapshot or transaction has open.
class OpenGroups {
public:
    explicit OpenGroups(detail::Line table)
        : table_(table),
          kind_(state_of(table).table->kind),
          setting_(table.attribute(setting_attribute) == setting_name(kind_, true)) {}

    std::shared_ptr<GeometryGroup> open(std::string_view name) {
        const std::lock_guard lock(mutex_);
        if (const auto known = groups_.find(name); known != groups_.end()) return known->second;
        if (groups_.size() >= sweep_at_) {
            // Every change is already in the group's lines, so one that no handle uses can go.
            std::erase_if(groups_, [](const auto& entry) { return entry.second.use_count() == 1; });
            sweep_at_ = 2 * groups_.size() + idle_groups_kept;
        }
        std::shared_ptr<GeometryGroup> group;
        if (kind_ == TableKind::intervals) {
            group = std::make_shared<ClassList>(table_, name, setting_);
        } else {
            group = std::make_shared<BandList>(table_, name, setting_);
        }
        groups_.emplace(group->name(), group);
        return group;
    }

private:
    /// About a megabyte of them.
    static constexpr std::size_t idle_groups_kept = 4096;

    detail::Line table_;
    TableKind kind_;
    bool setting_;
    std::mutex mutex_;
    std::map<std::string_view, std::shared_ptr<GeometryGroup>> groups_;
    std::size_t sweep_at_ = idle_groups_kept;
};

OpenGroups& open_groups_of(detail::Line table) {
    static std::mutex mutex;  // Threads that share a snapshot may open its table at the same time.
    std::shared_ptr<void>& kept = state_of(table).table->geometry;
    std::unique_lock lock(mutex);
    if (!kept) {
        lock.unlock();  // Making it may wait for the disk.
        auto made = std::make_shared<OpenGroups>(table);
        lock.lock();
        if (!kept) kept = std::move(made);
    }
    return *static_cast<OpenGroups*>(kept.get());
}

}  // namespace

std::optional<LineName> LineName::parse(std::string_view stored) {
    if (stored.size() < suffix_bytes) return std::nullopt;
    const std::size_t length = stored.size() - suffix_bytes;
    const Role role{stored[length]};
    if (role != Role::list && role != Role::part && role != Role::guide && role != Role::finder)
        return std::nullopt;
    return LineName{stored.substr(0, length), role, load<std::uint32_t>(&stored[length + 1])};
}

std::string LineName::stored() const {
    return std::string(group).append(1, static_cast<char>(role)).append(bytes_of(part));
}

GeometryGroup::GeometryGroup(detail::Line table, std::string_view name, bool setting)
    : list_(table.group(LineName{name}.stored())), table_(table), name_(name), setting_(setting) {}

detail::Line GeometryGroup::open_line(LineName::Role role, std::uint32_t id) const {
    return table_.group(LineName{name_, role, id}.stored());
}

void GeometryGroup::clear() {
    clear_parts();
    if (has_pile()) PileEditor(*this).clear();
}

std::size_t GeometryGroup::verify(std::vector<std::uint64_t>& serials) const {
    const std::size_t guided_parts = verify_parts(serials);
    if (guided_parts + (has_pile() ? 1 : 0) != guides_.size())
        fail_damaged("it lists a guide that belongs to nothing");
    if (!has_pile()) return part_count() + guided_parts;
    Pile(*this).verify(serials);
    const bool has_finder = open_line(LineName::Role::finder, pile_id).size() > 0;
    return part_count() + guides_.size() + (has_finder ? 2 : 1);
}

void GeometryGroup::relist(std::uint32_t id, std::vector<std::uint64_t>& serials) {
    id == pile_id ? PileEditor(*this).relist(serials) : relist_part(id, serials);
}

void GeometryGroup::read_guide_entry(std::uint64_t key) {
    const auto id = static_cast<std::uint32_t>(key);
    if (key != first_guide_key + id || has_guide(id))
        fail_damaged("its list of key lines is malformed");
    guides_.push_back({id});
}

Guide GeometryGroup::guide(std::uint32_t id) const {
    const auto open = [&] { return open_line(LineName::Role::guide, id); };
    const ListedGuide* const listed = find_guide(id);
    return {*this, listed != nullptr ? listed->nodes.get(open) : open()};
}

void GeometryGroup::note_guide(std::uint32_t id) {
    if (has_guide(id)) return;
    session().need_feature(*state_of(table_).table, Feature::guides);
    list_.insert({first_guide_key + id}, {});
    guides_.push_back({id});
}

void GeometryGroup::drop_guide(std::uint32_t id) {
    if (!has_guide(id)) return;
    open_line(LineName::Role::guide, id).erase(detail::everything);
    list_.erase(detail::AnyKey{first_guide_key + id});
    std::erase_if(guides_, [&](const ListedGuide& listed) { return listed.id == id; });
}

std::uint64_t GeometryGroup::next_serial() const {
    return unused_key(table_, KeyCodec<double>::encode(1));
}

std::uint64_t GeometryGroup::add_large_value(std::string_view value) const {
    const std::uint64_t serial = next_serial();
    table_.insert({serial}, value);
    return serial;
}

std::string_view GeometryGroup::large_value(std::uint64_t serial) const {
    if (const auto value = table_.get({serial})) return *value;
    fail_damaged("a record's large value is missing");
}

void GeometryGroup::merge(detail::Line line, Items items) const {
    Session& transaction = session();
    transaction.writer().merge(state_of(line), items);
    transaction.after_change();
}

std::uint64_t GeometryGroup::erase_where(
    detail::Line line, std::uint64_t key,
    const std::function<Verdict(std::string_view)>& decide) const {
    Session& transaction = session();
    const std::uint64_t erased = transaction.writer().erase(state_of(line), {key}, decide);
    transaction.after_change();
    return erased;
}

void GeometryGroup::fail_damaged(std::string_view cause) const {
    throw Error(ErrorCode::damaged,
                fmt::format("{}: table \"{}\", group \"{}\": {}", session().database().pager.name(),
                            state_of(table_).table->name, name_, cause));
}

std::shared_ptr<GeometryGroup> open_geometry_group(detail::Line table, std::string_view name) {
    if (name.size() > limits::name_bytes) {
        throw Error(ErrorCode::too_large,
                    fmt::format("the group name of {} bytes is past the limit of {}", name.size(),
                                limits::name_bytes));
    }
    return detail::reporting_no_memory([&] { return open_groups_of(table).open(name); });
}

std::string_view setting_name(TableKind kind, bool setting) noexcept {
    if (kind == TableKind::intervals) return setting ? "half-open" : "closed";
    return setting ? "sphere" : "plane";
}

}  // namespace pleat::engine
