#include "engine/match/sources/geometry_source.hpp"

#include <pleat/match.hpp>

namespace pleat {
namespace engine {
namespace {

std::unique_ptr<MatchSource> geometry_source(const detail::GeometryTable& table,
                                             const MatchOptions& options) {
    const bool has_points = state_of(GeometryAccess::table(table)).table->kind == TableKind::points;
    return detail::reporting_no_memory([&] {
        return has_points ? point_source(table, options) : interval_source(table, options);
    });
}

}  // namespace

void GeometrySource::check(const Probes& probes) const {
    if (probes.keys.holds_bytes() || probes.second.holds_bytes()) {
        throw Error(ErrorCode::wrong_key_type,
                    "intervals and points are matched by numbers, and the probes are bytes");
    }
}

std::optional<std::uint32_t> GeometrySource::open_group(std::string_view name) {
    if (name.size() > limits::name_bytes) return std::nullopt;
    detail::GeometryTable other = GeometryAccess::other_group(groups_[0], name);
    if (other.empty()) return std::nullopt;
    groups_.push_back(std::move(other));
    return static_cast<std::uint32_t>(groups_.size() - 1);
}

std::vector<std::string> GeometrySource::groups() const {
    if (!group<GeometryGroup>(0).name().empty()) return {};
    return groups_[0].groups();
}

}  // namespace engine

Matcher::Matcher(const detail::GeometryTable& table, const MatchOptions& options)
    : Matcher(engine::geometry_source(table, options), options) {}

}  // namespace pleat
