// The C functions that join: their probes going in, and their rows coming out.
#include <cstring>

#include "engine/c/match_options.hpp"
#include "engine/c/row_handles.hpp"

namespace pleat::c {
namespace {

/// Owns what the library's probes point at, where C's form differs.
class ProbesFromC {
public:
    template <class AnyMatcher>
    ProbesFromC(const pleat_probes& from, std::size_t also_count, AnyMatcher& matcher)
        : count_(from.count) {
        check_unused(from.reserved, "pleat_probes");
        if (count_ == 0) {
            probes_.also.resize(also_count);
            return;
        }
        const bool bytes = number_of(from.keys.type) == PLEAT_NUMBER_BYTES;
        probes_.keys = bytes ? byte_column(from.keys) : number_column(from.keys);
        if (number_of(from.second.type) != 0) probes_.second = number_column(from.second);
        for (std::size_t i = 0; i < also_count; ++i)
            probes_.also.push_back(number_column(given(from.also, "the probes' `also`")[i]));
        for (std::size_t i = 0; from.groups != nullptr && i < count_; ++i)
            groups_.push_back(matcher.group_id(given(from.groups[i], "a probe's group")));
        probes_.group_ids = groups_;
        if (from.missing != nullptr) probes_.missing = {from.missing, count_};
    }
    ProbesFromC(const ProbesFromC&) = delete;
    ProbesFromC& operator=(const ProbesFromC&) = delete;

    const Probes& probes() const noexcept { return probes_; }

private:
    Column number_column(const pleat_column& from) const {
        const NumberType type = number_type_from_c(from.type);
        return {type, given(from.data, "the data of a column"), count_,
                static_cast<std::ptrdiff_t>(from.stride > 0 ? from.stride : size_of(type))};
    }

    Column byte_column(const pleat_column& from) {
        const auto* at = static_cast<const char*>(given(from.data, "the data of a column"));
        const std::size_t stride = from.stride > 0 ? from.stride : sizeof(pleat_bytes);
        for (std::size_t i = 0; i < count_; ++i) {
            pleat_bytes key{};
            std::memcpy(&key, at + i * stride, sizeof key);
            byte_keys_.push_back(from_c(key));
        }
        return byte_keys_;
    }

    std::size_t count_;
    std::vector<std::string_view> byte_keys_;
    std::vector<GroupId> groups_;
    Probes probes_;
};

pleat_number number_to_c(const Number& number) {
    if (number.is_missing()) return {number.to_double(), 0};
    const Int128 whole =
        number.is_exact()
            ? number.to_decimal().round()
            : static_cast<Int128>(std::round(std::clamp(number.to_double(), -0x1p64, 0x1p64)));
    return {number.to_double(),
            static_cast<std::int64_t>(std::clamp<Int128>(whole, INT64_MIN, INT64_MAX))};
}

void set_record(pleat_match_row& row, const Match& match, const TableForm& table,
                const Probes& probes) {
    row.value = to_c(match.value);
    const bool has_bytes = table.type == KeyType::bytes;
    row.key = key_to_c(table.type, {match.code, has_bytes ? probes.keys.bytes(match.probe) : ""});
    if (table.kind != TableKind::keys) row.second = key_to_c(table.type, {match.second_code});
}

/// Calls visit(match, the same in C's form) for each match. `join` is `matcher`, or holds it.
template <class AnyMatcher, class Visit>
void visit_matches(AnyMatcher& join, const Matcher& matcher, const TableForm& table,
                   const MatchOptions& options, const Probes& probes, Visit visit) {
    std::vector<pleat_number> aggregates(options.aggregates.size());
    join.match(probes, [&](std::span<const Match> matches) {
        for (const Match& match : matches) {
            pleat_match_row row{};
            row.probe = match.probe;
            row.found = match.found;
            if (match.found && aggregates.empty()) set_record(row, match, table, probes);
            row.distance = number_to_c(match.distance);
            row.distance_ppm = matcher.distance_ppm(probes, match).to_double();
            std::ranges::transform(match.aggregates, aggregates.begin(), number_to_c);
            row.aggregates = aggregates.data();
            visit(match, row);
        }
    });
}

void report_join(const Matcher& matcher, const pleat_match_options& options,
                 pleat_match_counts* counts) {
    if (options.warn != nullptr)
        visit_texts(matcher.warnings(), options.warn, options.warn_context);
    if (counts == nullptr) return;
    const MatchCounts seen = matcher.counts();
    *counts = {seen.probes, seen.matched, seen.unmatched, seen.without_key, seen.unknown_group, {}};
}

void add_named_columns(MatchOptions& options, const pleat_match_columns& from, const Rows& rows) {
    check_unused(from.reserved, "pleat_match_columns");
    const std::vector<ColumnInfo> columns = rows.columns();
    for (const pleat_column_also& also : array_from_c(from.also, from.also_count, "`also`")) {
        const ColumnInfo& column = columns[rows.index_of(given(also.column, "a column's name"))];
        options.also.push_back({also.column, also_tolerance_from_c(also.within, units_of(column))});
    }
    for (const pleat_column_aggregate& aggregate :
         array_from_c(from.aggregates, from.aggregate_count, "`aggregates`")) {
        const auto statistic = static_cast<Statistic>(number_of(aggregate.statistic));
        if (statistic != Statistic::count) given(aggregate.column, "a column's name");
        options.aggregates.push_back(
            {statistic, aggregate.column != nullptr ? Field(aggregate.column) : Field()});
    }
    options.select = names_from_c(from.select, from.select_count, "`select`");
}

}  // namespace

extern "C" {

PLEAT_API pleat_status pleat_match(const pleat_table* table, const pleat_probes* probes,
                                   const pleat_match_options* options, pleat_match_fn* visit,
                                   void* context, pleat_match_counts* counts) {
    return guarded([&] {
        given(visit, "the callback");
        const TableForm& form = reader_of(table).form();
        const MatchOptions asked = match_options_from_c(*given(options, "the options"), form);
        Matcher matcher = table->reader.matcher(asked);
        const ProbesFromC batch(*given(probes, "the probes"), asked.also.size(), matcher);
        visit_matches(matcher, matcher, form, asked, batch.probes(),
                      [&](const Match&, const pleat_match_row& row) { visit(context, &row); });
        report_join(matcher, *options, counts);
    });
}

PLEAT_API pleat_status pleat_rows_match(const pleat_rows* rows, const pleat_probes* probes,
                                        const pleat_match_options* options,
                                        const pleat_match_columns* columns,
                                        pleat_rows_match_fn* visit, void* context,
                                        pleat_match_counts* counts) {
    return guarded([&] {
        given(visit, "the callback");
        const TableForm& form = reader_of(rows).table().form();
        MatchOptions asked = match_options_from_c(*given(options, "the options"), form);
        if (columns != nullptr) add_named_columns(asked, *columns, rows->reader);
        RowMatcher join(rows->reader, asked);
        const ProbesFromC batch(*given(probes, "the probes"), asked.also.size(), join);
        visit_matches(join, join.matcher(), form, asked, batch.probes(),
                      [&](const Match& match, const pleat_match_row& converted) {
                          if (!match.found || !asked.aggregates.empty())
                              return visit(context, &converted, nullptr);
                          const pleat_row row{&join.row(batch.probes(), match)};
                          visit(context, &converted, &row);
                      });
        report_join(join.matcher(), *options, counts);
    });
}

PLEAT_API pleat_status pleat_group_name(const char* const* parts, size_t count, char* name,
                                        size_t size) {
    return guarded([&] {
        std::vector<std::string_view> views(count);
        for (std::size_t i = 0; i < count; ++i)
            views[i] = given(given(parts, "the parts")[i], "a part");
        copy_to_c(group_name(views), name, size, "the group's name");
    });
}

}  // extern "C"
}  // namespace pleat::c
