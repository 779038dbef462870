// What tables of intervals and tables of points have in common. The public members of
// GeometryTable are part of their interface; its name is not.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <pleat/detail/line.hpp>

namespace pleat::engine {
class GeometryGroup;
struct GeometryAccess;
}  // namespace pleat::engine

namespace pleat::detail {

/// One group of such a table. A small handle, to be copied freely; it throws ErrorCode::stale once
/// its snapshot or transaction has ended.
class PLEAT_API GeometryTable {
public:
    /// Records in this group; the table's other groups are not included.
    std::uint64_t size() const;
    bool empty() const;
    /// The names of the table's groups that hold records, sorted. "" is not listed.
    std::vector<std::string> groups() const;
    /// The bytes kept with the table by set_metadata().
    std::string_view metadata() const { return table_.metadata(); }
    /// The bytes kept with the table under this name by set_attribute(), if any.
    std::optional<std::string_view> attribute(std::string_view name) const;
    /// The names of the table's attributes, sorted.
    std::vector<std::string> attributes() const;

protected:
    /// A table has one setting, which is fixed when it is made: half-open, or on the sphere.
    /// In a transaction, `setting` must agree with that of a table which exists.
    explicit GeometryTable(Line table, std::optional<bool> setting = {});

    bool setting() const;
    void select_group(std::string_view name);
    std::uint64_t clear_group() const;
    void store_metadata(std::string_view bytes) const { table_.set_metadata(bytes); }
    void store_attribute(std::string_view name, std::string_view bytes) const;

private:
    friend engine::GeometryAccess;

    Line table_;
    std::shared_ptr<engine::GeometryGroup> group_;
};

}  // namespace pleat::detail
