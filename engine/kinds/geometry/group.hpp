// One group of a table of intervals or points. Its records lie in several key lines, called parts:
// one for each class of lengths, or for each band. One more line lists the parts, and a crowded
// group has guides and a pile as well. To the catalogue all these lines are ordinary groups, so
// compact and backup copy them unchanged.
#pragma once

#include <algorithm>
#include <atomic>
#include <memory>

#include <pleat/detail/geometry.hpp>

#include "engine/catalogue/session.hpp"
#include "engine/kinds/geometry/guide.hpp"

namespace pleat::engine {

/// The name under which the catalogue keeps one of a group's lines.
struct LineName {
    enum class Role : char { list = 'l', part = 'p', guide = 'g', finder = 'f' };
    static constexpr std::size_t suffix_bytes = 1 + sizeof(std::uint32_t);

    std::string_view group;
    Role role = Role::list;
    std::uint32_t part = 0;

    /// Nothing if `stored` is not such a name.
    static std::optional<LineName> parse(std::string_view stored);
    std::string stored() const;
};

/// The id of the pile's lines, which no class or band has.
inline constexpr std::uint32_t pile_id = UINT32_MAX;

/// A line that is opened on first use, by any of the threads that share a snapshot.
class LazyLine {
public:
    template <class Open>
    detail::Line get(Open open) const {
        detail::Guard* const guard = std::atomic_ref(guard_).load(std::memory_order_acquire);
        if (guard != nullptr) [[likely]]
            return {guard, std::atomic_ref(generation_).load(std::memory_order_relaxed)};
        // Threads that race here all store the same two values.
        const detail::Line line = open();
        std::atomic_ref(generation_).store(line.generation, std::memory_order_relaxed);
        std::atomic_ref(guard_).store(line.guard, std::memory_order_release);
        return line;
    }

private:
    mutable detail::Guard* guard_ = nullptr;
    mutable std::uint64_t generation_ = 0;
};

/// Calls visit(key, stored) for each record of a line.
template <class Visit>
void for_each_stored(detail::Line line, Visit visit) {
    detail::Cursor cursor;
    for (line.seek(detail::everything, false, cursor); !cursor.done(); cursor.next()) {
        cursor.check();
        visit(cursor.key(), cursor.value());
    }
}

class GeometryGroup {
public:
    GeometryGroup(detail::Line table, std::string_view name, bool setting);
    GeometryGroup(const GeometryGroup&) = delete;
    GeometryGroup& operator=(const GeometryGroup&) = delete;
    virtual ~GeometryGroup() = default;

    std::uint64_t size() const {
        return size_of_parts() + (has_pile() ? pile_records().size() : 0);
    }
    bool empty() const noexcept { return part_count() == 0 && !has_pile(); }
    void clear();
    /// False for the codes of an empty interval.
    virtual bool can_match(std::uint64_t first, std::uint64_t second) const noexcept = 0;

    // For check() and salvage(). Both add the serial numbers of the large values that are in use.
    /// Reads every record, and throws damaged unless the list and the guides describe them. Returns
    /// the number of the group's lines, apart from its list.
    std::size_t verify(std::vector<std::uint64_t>& serials) const;
    /// Lists a part or the pile by reading its records. Those that have lost their value are
    /// erased.
    void relist(std::uint32_t id, std::vector<std::uint64_t>& serials);

    bool has_guide(std::uint32_t id) const noexcept { return find_guide(id) != nullptr; }
    bool has_pile() const noexcept { return has_guide(pile_id); }
    /// The guide of a class or of the pile, which is empty if there is none yet.
    Guide guide(std::uint32_t id) const;
    /// Enters a guide in the list, unless it is there.
    void note_guide(std::uint32_t id);
    /// Erases a guide, if there is one.
    void drop_guide(std::uint32_t id);
    detail::Line pile_records() const {
        return pile_records_.get([&] { return open_part(pile_id); });
    }

    // A value that is too large to be moved about lies in the table's own line.
    std::uint64_t next_serial() const;
    /// Returns its serial number.
    std::uint64_t add_large_value(std::string_view value) const;
    [[gnu::cold]] std::string_view large_value(std::uint64_t serial) const;

    /// The table's own line.
    detail::Line table() const noexcept { return table_; }
    const std::string& name() const noexcept { return name_; }
    /// Whether the table is half-open, or on the sphere.
    bool setting() const noexcept { return setting_; }
    Session& session() const { return *state_of(table_).session; }
    /// As Session::check_value().
    void check_value(std::string_view value) const {
        const LineState& own = state_of(table_);
        own.session->check_value(*own.table, value);
    }
    bool in_transaction() const { return state_of(table_).onlookers != nullptr; }
    /// Inserts sorted items.
    void merge(detail::Line line, Items items) const;
    /// Erases the records of one key whose stored values `decide` condemns.
    std::uint64_t erase_where(detail::Line line, std::uint64_t key,
                              const std::function<Verdict(std::string_view)>& decide) const;
    /// Adds to the figures of any CostMeter.
    void count(CostField field, std::uint64_t amount) const {
        state_of(table_).reader->count(field, amount);
    }
    /// Runs `work`; if that throws, the transaction can only be rolled back.
    template <class Work>
    auto change(Work work) const {
        return detail::reporting_no_memory([&] { return session().writer().guarded(work); });
    }
    /// Throws damaged, naming the table.
    [[noreturn]] void fail_damaged(std::string_view cause) const;
    /// A part's line, whether or not it is listed yet.
    detail::Line open_part(std::uint32_t id) const { return open_line(LineName::Role::part, id); }
    detail::Line open_line(LineName::Role role, std::uint32_t id) const;
    detail::Line list() const noexcept { return list_; }

protected:
    /// In the list, a guide's key is its id plus this.
    static constexpr std::uint64_t first_guide_key = std::uint64_t{1} << 32;

    /// No part is ever empty.
    virtual std::size_t part_count() const noexcept = 0;
    virtual std::uint64_t size_of_parts() const = 0;
    virtual void clear_parts() = 0;
    /// Returns the number of the parts that have a guide.
    virtual std::size_t verify_parts(std::vector<std::uint64_t>& serials) const = 0;
    virtual void relist_part(std::uint32_t id, std::vector<std::uint64_t>& serials) = 0;
    /// Takes a guide's entry while the list is read.
    void read_guide_entry(std::uint64_t key);

private:
    struct ListedGuide {
        std::uint32_t id;
        LazyLine nodes{};
    };

    const ListedGuide* find_guide(std::uint32_t id) const noexcept {
        const auto found = std::ranges::find(guides_, id, &ListedGuide::id);
        return found != guides_.end() ? &*found : nullptr;
    }

    detail::Line list_;
    detail::Line table_;
    std::string name_;
    bool setting_;
    std::vector<ListedGuide> guides_;
    LazyLine pile_records_;
};

/// A group whose parts are each described by a Summary, and kept in the order of those.
template <class Summary>
class PartList : public GeometryGroup {
public:
    struct Part : Summary {
        std::uint32_t id = 0;
        LazyLine line{};
    };

    PartList(detail::Line table, std::string_view name, bool setting)
        : GeometryGroup(table, name, setting) {
        if (list().size() == 0) return;
        parts_.reserve(list().size());
        for_each_stored(list(), [&](std::uint64_t id, std::string_view stored) {
            if (id >= first_guide_key) return read_guide_entry(id);
            if (id == pile_id || (!parts_.empty() && id == parts_.back().id) ||
                stored.size() != sizeof(Summary))
                fail_damaged("its list of key lines is malformed");
            parts_.push_back({load<Summary>(stored.data()), static_cast<std::uint32_t>(id)});
            if (!parts_.back().is_sound()) fail_damaged("its list of key lines is malformed");
        });
        std::ranges::sort(parts_, {}, &Summary::rank);
    }

    std::span<const Part> parts() const noexcept { return parts_; }
    detail::Line line(const Part& part) const {
        return part.line.get([&] { return open_part(part.id); });
    }
    detail::Line line(std::size_t index) const { return line(parts_[index]); }

    /// Returns the new part's index.
    std::size_t add(std::uint32_t id, const Summary& summary) {
        list().insert({id}, bytes_of(summary));
        const auto place = std::ranges::upper_bound(parts_, summary.rank(), {}, &Summary::rank);
        const auto added = parts_.insert(place, Part{summary, id});
        return static_cast<std::size_t>(added - parts_.begin());
    }
    /// The part must keep its place among the others.
    void update(std::size_t index, const Summary& summary) {
        Summary& kept = parts_[index];
        if (kept == summary) return;
        kept = summary;
        list().put({parts_[index].id}, bytes_of(summary));
    }
    /// Erases a part with its records.
    void remove(std::size_t index) {
        line(index).erase(detail::everything);
        drop_guide(parts_[index].id);
        list().erase(detail::AnyKey{parts_[index].id});
        parts_.erase(parts_.begin() + static_cast<std::ptrdiff_t>(index));
    }

protected:
    std::size_t part_count() const noexcept override { return parts_.size(); }
    std::uint64_t size_of_parts() const override {
        std::uint64_t records = 0;
        for (const Part& part : parts_) records += line(part).size();
        return records;
    }
    void clear_parts() override {
        while (!parts_.empty()) remove(parts_.size() - 1);
    }

private:
    std::vector<Part> parts_;
};

/// All the handles of one group share one object, so that each sees the others' changes.
std::shared_ptr<GeometryGroup> open_geometry_group(detail::Line table, std::string_view name);

/// The attribute that holds a table's setting.
inline constexpr std::string_view setting_attribute = "pleat.geometry";
/// The attribute's value: "closed", "half-open", "plane" or "sphere".
std::string_view setting_name(TableKind kind, bool setting) noexcept;

struct GeometryAccess {
    static detail::Line table(const detail::GeometryTable& table) noexcept { return table.table_; }
    static const std::shared_ptr<GeometryGroup>& shared(const detail::GeometryTable& table) {
        return table.group_;
    }
    /// Throws stale.
    template <class Group = GeometryGroup>
    static Group& group(const detail::GeometryTable& table) {
        state_of(table.table_);
        return static_cast<Group&>(*table.group_);
    }
};

}  // namespace pleat::engine
