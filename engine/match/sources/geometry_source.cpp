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

GeometrySource::GeometrySource(const detail::GeometryTable& table, const MatchOptions& options)
    : first_(table),
      only_totals_(!options.direction &&
                   (!options.aggregates.empty() || options.keep == Keep::unmatched)),
      open_{GeometryAccess::shared(table)} {}

std::shared_ptr<const GeometryGroup> GeometrySource::any_group(std::uint32_t number) const {
    state_of(line());
    if (number < open_.size()) return open_[number];
    return open_geometry_group(line(), further_names_[number - open_.size()]);
}

void GeometrySource::check(const Probes& probes) const {
    if (probes.keys.holds_bytes() || probes.second.holds_bytes()) {
        throw Error(ErrorCode::wrong_key_type,
                    "intervals and points are matched by numbers, and the probes are bytes");
    }
}

std::optional<std::uint32_t> GeometrySource::open_group(std::string_view name) {
    if (name.size() > limits::name_bytes) return std::nullopt;
    std::shared_ptr<const GeometryGroup> other = open_geometry_group(line(), name);
    if (other->empty()) return std::nullopt;
    if (open_.size() < most_kept_open) {
        open_.push_back(std::move(other));
    } else {
        further_names_.emplace_back(name);
    }
    return static_cast<std::uint32_t>(open_.size() + further_names_.size() - 1);
}

std::vector<std::string> GeometrySource::groups() const {
    if (!any_group(0)->name().empty()) return {};
    return first_.groups();
}

}  // namespace engine

Matcher::Matcher(const detail::GeometryTable& table, const MatchOptions& options)
    : Matcher(engine::geometry_source(table, options), options) {}

}  // namespace pleat
