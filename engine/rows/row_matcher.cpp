// Turns the names of columns into fields for the matcher, and its matches into rows.
#include <pleat/text/escape.hpp>

#include "engine/rows/row_search.hpp"

namespace pleat {
namespace {

MatchOptions with_fields(const Rows& rows, MatchOptions options) {
    const std::vector<ColumnInfo> columns = rows.columns();
    options.select.clear();
    for (Also& also : options.also) {
        if (also.field.column()) also.field = rows.field(rows.index_of(*also.field.column()));
    }
    for (Aggregate& aggregate : options.aggregates) {
        if (!aggregate.field.column()) continue;
        const std::size_t column = rows.index_of(*aggregate.field.column());
        if (aggregate.statistic == Statistic::sum && engine::is_instant(columns[column].type)) {
            engine::fail_with(ErrorCode::invalid_argument,
                              "column {} holds times, which have no sum",
                              in_quotes(columns[column].name));
        }
        aggregate.field_name = "column " + columns[column].name;
        aggregate.field = rows.field(column);
    }
    return options;
}

}  // namespace

using detail::reporting_no_memory;

RowMatcher::RowMatcher(const Rows& rows, const MatchOptions& options)
    : rows_(rows.select(options.select)),
      matcher_(
          rows.table_.matcher(reporting_no_memory([&] { return with_fields(rows, options); }))) {}

GroupId RowMatcher::group_id(std::string_view name) {
    const GroupId id = matcher_.group_id(name);
    const auto number = static_cast<std::size_t>(id);
    if (id == GroupId::unknown || (number < groups_.size() && groups_[number])) return id;
    reporting_no_memory([&] {
        groups_.resize(std::max(groups_.size(), number + 1));
        groups_[number] = rows_.source()->in_group(name);
    });
    return id;
}

void RowMatcher::match(const Probes& probes, const Matcher::Visit& visit) {
    const bool names_groups = !probes.groups.empty() || !probes.group_ids.empty();
    if (!names_groups && probes.keys.size() > 0 && !rows_.is_one_group_ &&
        !rows_.groups().empty()) {
        detail::fail(
            ErrorCode::invalid_argument,
            "the table's rows are in groups; give each probe its group, or join to one group");
    }
    rows_.source();
    matcher_.match(probes, visit);
}

const Row& RowMatcher::row(const Probes& probes, const Match& match) {
    const GroupId id = !probes.group_ids.empty() ? probes.group_ids[match.probe]
                       : !probes.groups.empty()  ? group_id(probes.groups[match.probe])
                                                 : GroupId::unknown;
    const auto number = static_cast<std::size_t>(id);
    const bool has_group = id != GroupId::unknown;
    if (!match.found || match.value.data() == nullptr ||
        (has_group && (number >= groups_.size() || !groups_[number]))) {
        detail::fail(ErrorCode::invalid_argument, "the match has no row of this matcher");
    }
    RecordKey key{match.code, {}, match.second_code};
    if (probes.keys.holds_bytes())
        key.bytes = engine::key_before(match.value, probes.keys.bytes(match.probe).size());
    engine::RowSource::show(row_, has_group ? groups_[number] : rows_.source_, {key, match.value});
    return row_;
}

}  // namespace pleat
