// A text table and a plain one take any bytes, so only the two binary encodings are tested.
#include "engine/rows/soundness.hpp"

#include <pleat/text/escape.hpp>

#include "engine/rows/access.hpp"
#include "engine/rows/row_format.hpp"

namespace pleat::engine {
namespace {

/// Calls visit(group) without a list of the groups, whose number has no bound.
void for_each_stored_group(Session& snapshot, const AnyTable& table,
                           const std::function<void(const AnyTable&)>& visit) {
    visit(table);
    if (table.form().kind != TableKind::keys) {
        for (const std::string& name : table.groups()) visit(table.group(name));
        return;
    }
    snapshot.for_each_group(
        *state_of(RowAccess::line(table)).table,
        [&](std::string_view, LineState& line) { visit(RowAccess::table(line.handle())); });
}

}  // namespace

ValueTest test_of_rows(const OpenTable& table, const Attributes& attributes) {
    const TableForm form{table.key_type, table.kind};
    std::optional<Description> found;
    if (const auto typed = attributes.find(rows_attribute); typed != attributes.end()) {
        found = parse_description(form, RowEncoding::typed, typed->second);
    } else if (const auto python = attributes.find(python_attribute); python != attributes.end()) {
        found = python_description(form, python->second);
    }
    if (!found || found->encoding == RowEncoding::plain) return {};
    return [description = std::move(*found)](std::string_view value) {
        return is_binary_row(description, value);
    };
}

void check_rows(Session& snapshot, CheckReport& report) {
    const auto complain = [&](std::string_view table, std::string_view cause) {
        report.problems.push_back({0, fmt::format("table {}: {}", in_quotes(table), cause)});
    };
    const auto check_table = [&](OpenTable& table) {
        std::uint64_t strays = 0;
        try {
            const ValueTest is_row = test_of_rows(table, snapshot.attributes(table));
            if (!is_row) return;
            const auto test = [&](const AnyRecord& record) {
                strays += is_row(record.value) ? 0 : 1;
            };
            // Intervals and points keep their state with the table that the session has open.
            OpenTable& open =
                stays_open(table.kind) ? snapshot.open_table(table.name, table.key_type) : table;
            for_each_stored_group(snapshot, RowAccess::table(open.own.handle()),
                                  [&](const AnyTable& group) { group.scan({}, test); });
        } catch (const Error& error) {
            if (error.code() != ErrorCode::damaged) throw;
            complain(table.name, error.what());
        }
        if (strays > 0) complain(table.name, counted(strays, "value") + " cannot be read as a row");
    };
    snapshot.for_each_table(check_table);
}

}  // namespace pleat::engine
