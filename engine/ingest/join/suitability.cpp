// What only the rows can show, such as groups that are spelled otherwise, is Matcher::warnings().
#include "engine/ingest/join/suitability.hpp"

#include <pleat/ingest_support.hpp>
#include <pleat/text/escape.hpp>

#include "engine/ingest/layout/genome_layout.hpp"

namespace pleat::ingest {
namespace {

void check_grouping(const ImportOptions& file, const std::string& name, const Rows& rows) {
    const AnyTable& table = rows.table();
    const std::size_t given = group_cells_of(file);
    if (given > 0 && table.size() > 0 && table.groups().empty()) {
        fail("table {} has no groups; import it with {}, or join without", name,
             file.genome ? "--genome" : "--by");
    }
    if (given == 0 && table.size() == 0 && !table.groups().empty())
        fail("the records of table {} are in groups; pass --by or --group", name);
    const std::vector<std::size_t> by = rows.by();
    if (given == 0 || by.empty() || given == by.size()) return;
    const std::vector<std::string> names = printed_names(rows);
    std::vector<std::string> columns;
    for (const std::size_t column : by) columns.push_back(names[column]);
    fail("table {} is grouped by {}; pass --by once for each, in that order", name,
         list_of(columns));
}

/// The format whose way of counting the table's keys follow, to judge by its first row.
std::optional<GenomeFormat> convention_of(const Rows& rows) {
    if (rows.encoding() == RowEncoding::plain) return std::nullopt;
    std::optional<Schema> schema = Schema::decode(rows.table().metadata());
    if (!schema) {
        schema = {.header = printed_names(rows), .genome = rows.key_rule()};
        const std::vector<ColumnInfo> columns = rows.columns();
        for (std::size_t i = 0; i < columns.size(); ++i) {
            if (columns[i].role == ColumnRole::key || columns[i].role == ColumnRole::start)
                schema->key_column = i;
        }
        if (schema->header[0] == "column1") schema->header.clear();
    }
    std::vector<std::string> groups = rows.groups();
    groups.emplace(groups.begin());
    for (const std::string& group : groups) {
        const AnyTable table = rows.table().group(group);
        if (table.size() == 0) continue;
        std::string row;
        const auto print = [&](const AnyRecord& record) {
            Rows::unsurveyed(table, group).row_of(record).append_csv(row);
            if (rows.encoding() == RowEncoding::text) row = record.value;
        };
        table.scan({}, print, false, 1);
        return convention_of_table(*schema, row);
    }
    return std::nullopt;
}

}  // namespace

std::string check_table_suits(const ImportOptions& file, std::string_view name, const Rows& rows) {
    const TableForm& form = rows.table().form();
    const std::string holds = fmt::format("table {} holds {}", in_quotes(name), form.description());
    const bool points = form.kind == TableKind::points;
    if (file.genome && (points || (form.type != KeyType::i64 && form.type != KeyType::u64)))
        fail("{}, which are no positions in a genome; import it with --genome", holds);
    if (points && !file.x) fail("{}; pass --x and --y in place of --on", holds);
    if (!points && file.x) fail("{}; pass --on, or import it with --x and --y", holds);
    if (file.sphere && !form.sphere) fail("{}; import it with --sphere, or join without", holds);
    if (!file.group) check_grouping(file, in_quotes(name), rows);
    if (!file.end || !form.half_open || file.half_open) return {};
    return holds + ", but FILE's are taken to include their ends; pass --half-open if they do not";
}

std::string check_genome_convention(const InputTable& input, bool has_offset, std::string_view name,
                                    const Rows& rows) {
    const auto asked = input.genome_format();
    const bool is_genome = input.options().genome;
    if (!asked || (is_genome && !Remembered::by(rows.table()).genome.empty())) return {};
    const auto stored = convention_of(rows);
    const int stored_base = stored ? columns_of(*stored).first_base : 0;
    if (is_genome && stored && stored_base != 0) {
        fail("table {} holds {} rows, whose positions count from 1; import it with --genome",
             in_quotes(name), columns_of(*stored).name);
    }
    if (is_genome) {
        return fmt::format(
            "table {} was imported without --genome, so its positions are taken to count from 0, "
            "and {}",
            in_quotes(name),
            rows.table().form().half_open ? "its empty intervals match nothing"
                                          : "to include their ends");
    }
    if (!stored || stored_base == columns_of(*asked).first_base || has_offset ||
        !is_position_column(*asked, input.key_column())) {
        return {};
    }
    return fmt::format(
        "{} is {}, whose positions count from {}, but the table's count from {}; pass --genome in "
        "place of the column options",
        input.name(), columns_of(*asked).name, columns_of(*asked).first_base, stored_base);
}

}  // namespace pleat::ingest
