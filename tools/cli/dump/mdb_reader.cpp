// The text that LMDB's mdb_dump writes: a header and then pairs of lines, for each database.
#include <pleat/text/escape.hpp>
#include <pleat/text/key_format.hpp>

#include "dump/reader.hpp"
#include "engine/ingest/columns.hpp"

namespace pleat::cli {
namespace {

struct MdbHeader {
    std::string table;
    std::string group{};
    bool printable = false;
    KeyType type = KeyType::bytes;
};

MdbHeader read_mdb_header(LineBuffer& lines, const MdbOptions& options) {
    MdbHeader header{options.unnamed_table};
    bool integers = false;
    std::optional<KeyType> noted_type;
    for (std::string_view line; (line = take_dump_line(lines)) != "HEADER=END";) {
        if (line.find('=') == std::string_view::npos) {
            refuse_dump(lines, "the header is malformed, or the dump is cut off");
        }
        const std::string_view name = take_until(line, '=');
        if ((name == "VERSION" && !is_one_of(line, {"2", "3"})) ||
            (name == "type" && line != "btree") ||
            (name == "format" && line != "print" && line != "bytevalue")) {
            refuse_dump(lines, std::string(name) + " " + in_quotes(line) + " is not supported");
        }
        if (name == "format") header.printable = line == "print";
        if (name == "database") header.table = line;
        if (name == "integerkey") integers = line != "0";
        if (name == "pleat_type") noted_type = key_type_named(line);
        if (name == "pleat_group") {  // The place, from 1, of the '/' before the group's name.
            const auto slash = column_number(line);
            if (!slash || *slash >= header.table.size()) refuse_dump(lines, "pleat_group is wrong");
            header.group = header.table.substr(*slash + 1);
            header.table.resize(*slash);
        }
    }
    if (integers) header.type = options.integer_type.value_or(noted_type.value_or(KeyType::u64));
    return header;
}

void decode_mdb_line(const LineBuffer& lines, std::string_view line, bool printable,
                     std::string& bytes) {
    if (!take(line, " ")) refuse_dump(lines, "a key or value is missing, or the dump is cut off");
    bytes.clear();
    const auto take_hex = [&](std::size_t at) {
        if (line.size() < at + 2 || hex_value(line[at]) < 0 || hex_value(line[at + 1]) < 0)
            return false;
        bytes += static_cast<char>(hex_value(line[at]) * 16 + hex_value(line[at + 1]));
        line.remove_prefix(at + 2);
        return true;
    };
    while (!line.empty()) {
        if (!printable) {
            if (!take_hex(0))
                refuse_dump(lines, "the line is not hexadecimal, or the dump is cut off");
        } else if (line[0] != '\\' || !take_hex(1)) {
            // LMDB 0.9.24 writes a backslash bare, so one that starts no escape stays.
            bytes += line[0];
            line.remove_prefix(line.starts_with("\\\\") ? 2 : 1);
        }
    }
}

std::uint64_t code_of_mdb_key(const LineBuffer& lines, std::string_view bytes, KeyType type) {
    if (bytes.size() != 8 && (bytes.size() != 4 || type == KeyType::f64)) {
        refuse_dump(lines, "an integer key has " + counted(bytes.size(), "byte"));
    }
    std::uint64_t bits = 0;
    std::memcpy(&bits, bytes.data(), bytes.size());
    if (type == KeyType::u64) return bits;
    if (type != KeyType::f64) {
        return KeyCodec<std::int64_t>::encode(bytes.size() == 4 ? static_cast<std::int32_t>(bits)
                                                                : static_cast<std::int64_t>(bits));
    }
    if (std::isnan(std::bit_cast<double>(bits))) refuse_dump(lines, "the key is NaN");
    return KeyCodec<double>::encode(std::bit_cast<double>(bits));
}

}  // namespace

void read_mdb_dump(LineBuffer& lines, const MdbOptions& options, DumpSink& sink) {
    std::string key_bytes;
    std::string value;
    while (const auto next = lines.peek_line()) {
        if (next->empty()) {
            lines.take_line();
            continue;
        }
        const MdbHeader header = read_mdb_header(lines, options);
        sink.table(header.table, {header.type});
        for (std::string_view line; (line = take_dump_line(lines)) != "DATA=END";) {
            decode_mdb_line(lines, line, header.printable, key_bytes);
            AnyKey key{0, key_bytes};
            if (header.type != KeyType::bytes)
                key.code = code_of_mdb_key(lines, key_bytes, header.type);
            decode_mdb_line(lines, take_dump_line(lines), header.printable, value);
            sink.record(header.group, key, value);
        }
    }
}

}  // namespace pleat::cli
