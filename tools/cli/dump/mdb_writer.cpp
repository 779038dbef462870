// The text that LMDB's mdb_load reads. Each key line becomes one of its databases.
#include <set>

#include <pleat/text/chars.hpp>
#include <pleat/text/escape.hpp>

#include "dump/writer.hpp"
#include "failure.hpp"

namespace pleat::cli {
namespace {

/// LMDB's limit on a key, a database's name, and a value among duplicates.
constexpr std::size_t mdb_key_bytes = 511;

struct Database {
    std::string name;
    std::size_t group_mark;  ///< The place, from 1, of the '/' before the group's name; or 0.
    AnyTable line;
    bool duplicates = false;
    std::uint64_t bytes = 0;
};

bool fits_mdb_key(std::string_view bytes) {
    return !bytes.empty() && bytes.size() <= mdb_key_bytes;
}

/// Finds what the header must say, and what LMDB would refuse or change.
void examine(Database& database) {
    std::optional<AnyRecord> last;
    bool values_fit = true;
    bool reordered = false;
    database.line.scan({}, [&](const AnyRecord& record) {
        if (database.line.type() == KeyType::bytes && !fits_mdb_key(record.key.bytes)) {
            fail("{}: LMDB's keys have 1 to {} bytes, and here is one of {}",
                 in_quotes(database.name), mdb_key_bytes, record.key.bytes.size());
        }
        if (last && last->key.code == record.key.code && last->key.bytes == record.key.bytes) {
            database.duplicates = true;
            reordered = reordered || last->value >= record.value;
        }
        values_fit = values_fit && fits_mdb_key(record.value);
        database.bytes += record.key.bytes.size() + record.value.size() + 64;
        last = record;
    });
    if (database.duplicates && !values_fit) {
        fail("{} has equal keys, and LMDB then needs every value to have 1 to {} bytes",
             in_quotes(database.name), mdb_key_bytes);
    }
    if (reordered) {
        note(fmt::format("pleat: warning: in {}, LMDB will sort each key's values and drop repeats",
                         in_quotes(database.name)));
    }
}

std::vector<Database> databases_of(const std::vector<DumpedTable>& tables) {
    std::vector<Database> databases;
    std::set<std::string> names;
    for (const auto& [table_name, table, lines] : tables) {
        if (table.form().kind != TableKind::keys) {
            fail("table {} holds {}, which LMDB cannot; choose another --format or --table",
                 in_quotes(table_name), table.form().description());
        }
        for (const std::string& group : lines) {
            if (group.empty() && lines.size() > 1 && table.size() == 0) continue;
            const std::string name = group.empty() ? table_name : table_name + "/" + group;
            if (!fits_mdb_key(name) || name.find_first_of("\0\r\n", 0, 3) != std::string::npos ||
                !names.insert(name).second) {
                fail("{} cannot be the name of an LMDB database here", in_quotes(name));
            }
            const std::size_t mark = group.empty() ? 0 : table_name.size() + 1;
            examine(databases.emplace_back(Database{name, mark, table.group(group)}));
        }
    }
    return databases;
}

void append_mdb_printable(std::string& out, std::string_view bytes) {
    for (const char& byte : bytes) {
        // mdb_load 0.9.24 misreads a doubled backslash; every release reads \5c.
        if (byte >= ' ' && byte <= '~' && byte != '\\') {
            out += byte;
        } else {
            out += '\\';
            append_hex(out, {&byte, 1});
        }
    }
}

/// The key as a C program would hold it in memory.
std::uint64_t native_bits(KeyType type, std::uint64_t code) {
    if (type == KeyType::u64) return code;
    if (type == KeyType::f64) return std::bit_cast<std::uint64_t>(KeyCodec<double>::decode(code));
    return static_cast<std::uint64_t>(KeyCodec<std::int64_t>::decode(code));
}

}  // namespace

void write_mdb_dump(const std::vector<DumpedTable>& tables, bool printable, Output& out) {
    const std::vector<Database> databases = databases_of(tables);
    // mdb_load sizes its map once, from the first header. Unused room costs only address space.
    std::uint64_t map_pages = 4096;
    for (const Database& database : databases) map_pages += 16 + 8 * database.bytes / 4096;

    const auto append = printable ? append_mdb_printable : append_hex;
    for (const Database& database : databases) {
        const KeyType type = database.line.type();
        out.line("VERSION=3\nformat={}", printable ? "print" : "bytevalue");
        if (databases.size() > 1 || database.name != "main") out.line("database={}", database.name);
        out.line("type=btree\nmapsize={}", map_pages * 4096);
        if (database.duplicates) out.line("dupsort=1");
        if (type != KeyType::bytes) out.line("integerkey=1");
        if (type != KeyType::bytes && type != KeyType::u64)
            out.line("pleat_type={}", to_string(type));
        if (database.group_mark != 0) out.line("pleat_group={}", database.group_mark);
        out.line("HEADER=END");
        database.line.scan({}, [&](const AnyRecord& record) {
            const auto number =
                std::bit_cast<std::array<char, 8>>(native_bits(type, record.key.code));
            const std::string_view key =
                type == KeyType::bytes ? record.key.bytes : std::string_view(number.data(), 8);
            for (const std::string_view bytes : {key, record.value}) {
                out.text() += ' ';
                write_in_pieces(bytes, out, append);
            }
        });
        out.line("DATA=END");
    }
}

}  // namespace pleat::cli
