// Pleat's own dump: a line for each table, group and record, and a count to close it.
#include "dump/writer.hpp"

#include <zlib.h>

#include <pleat/text/column_survey.hpp>
#include <pleat/text/escape.hpp>

#include "dump/reader.hpp"

namespace pleat::cli {
namespace {

/// Byte keys lie in an order that depends on the store's seed, so they are sorted. To bound memory
/// a large line is sorted in shares, which a fixed hash of the key picks.
void scan_repeatably(const AnyTable& line, const AnyTable::Visit& visit) {
    if (line.type() != KeyType::bytes) return line.scan({}, visit);
    constexpr std::uint64_t share_records = 4'000'000;
    const std::uint64_t shares = line.size() / share_records + 1;
    std::vector<AnyRecord> records;
    for (std::uint64_t share = 0; share < shares; ++share) {
        records.clear();
        line.scan({}, [&](const AnyRecord& record) {
            const auto* key = reinterpret_cast<const Bytef*>(record.key.bytes.data());
            if (shares == 1 || crc32_z(0, key, record.key.bytes.size()) % shares == share) {
                records.push_back(record);
            }
        });
        std::ranges::stable_sort(records, {},
                                 [](const AnyRecord& record) { return record.key.bytes; });
        for (const AnyRecord& record : records) visit(record);
    }
}

/// A text table's recorded columns are left out where its records show the same. Its dump is then
/// one that every release loads.
std::vector<std::string> dumped_attributes(const AnyTable& table) {
    std::vector<std::string> names = table.attributes();
    try {
        if (table.attribute(text_columns_attribute) && records_show_columns(table))
            std::erase(names, text_columns_attribute);
    } catch (const Error& error) {  // A dump must show a table whose description is unreadable.
        if (error.code() != ErrorCode::damaged && error.code() != ErrorCode::newer_format) throw;
    }
    return names;
}

DumpVersion version_for(const AnyTable& table) {
    if (table.attribute(rows_attribute)) return DumpVersion::typed_rows;
    const std::vector<std::string> attributes = dumped_attributes(table);
    const bool plain = table.form().kind == TableKind::keys && attributes.empty();
    return plain ? DumpVersion::keys : DumpVersion::shapes_and_attributes;
}

}  // namespace

void write_dump(const std::vector<DumpedTable>& tables, Output& out, Progress& progress) {
    DumpVersion version = DumpVersion::keys;
    for (const DumpedTable& dumped : tables) version = std::max(version, version_for(dumped.table));
    out.line("{}{}", dump_magic, static_cast<int>(version));
    std::uint64_t records = 0;
    for (const DumpedTable& dumped : tables) {
        const TableForm form = dumped.table.form();
        out.line("table {} {}", form.name(), escaped(dumped.name));
        if (const std::string_view metadata = dumped.table.metadata(); !metadata.empty()) {
            out.text() += "metadata ";
            write_in_pieces(metadata, out, append_escaped);
        }
        for (const std::string& name : dumped_attributes(dumped.table)) {
            out.text() += fmt::format("attribute {}\t", escaped(name));
            write_in_pieces(dumped.table.attribute(name).value_or(""), out, append_escaped);
        }
        for (const std::string& group : dumped.lines) {
            if (!group.empty()) out.line("group {}", escaped(group));
            scan_repeatably(dumped.table.group(group), [&](const AnyRecord& record) {
                out.text() += '+';
                if (form.type == KeyType::bytes) {
                    append_escaped(out.text(), record.key.bytes);
                } else {
                    append_key(out.text(), form, record.key);
                }
                out.text() += '\t';
                write_in_pieces(record.value, out, append_escaped);
                progress.advance(++records, 0);
            });
        }
    }
    out.line("end {}", records);
}

}  // namespace pleat::cli
