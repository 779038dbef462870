// The text that LMDB's mdb_dump writes: a header and then pairs of lines, for each database.
#include <charconv>
#include <cmath>
#include <cstring>

#include <pleat/text/chars.hpp>
#include <pleat/text/escape.hpp>
#include <pleat/text/key_format.hpp>

#include "dump/reader.hpp"
#include "failure.hpp"

namespace pleat::cli {
namespace {

/// The place, from 0, that `digits` counts from 1.
std::optional<std::size_t> place_numbered(std::string_view digits) {
    std::size_t number = 0;
    const auto [end, error] = std::from_chars(digits.begin(), digits.end(), number);
    if (error != std::errc() || end != digits.end() || number == 0) return std::nullopt;
    return number - 1;
}

struct MdbHeader {
    std::string table;
    std::string group{};
    bool is_named = false;
    bool printable = false;
    KeyType type = KeyType::bytes;
};

MdbHeader read_mdb_header(DumpText& text, std::string_view line, const MdbOptions& options) {
    MdbHeader header{options.unnamed_table};
    bool integers = false;
    std::optional<KeyType> noted_type;
    for (; line != "HEADER=END"; line = text.begin_line()) {
        text.expect_line_end();
        if (line.find('=') == std::string_view::npos) {
            text.refuse("the header is malformed, or the dump is cut off");
        }
        const std::string_view name = take_until(line, '=');
        if ((name == "VERSION" && !is_one_of(line, {"2", "3"})) ||
            (name == "type" && line != "btree") ||
            (name == "format" && line != "print" && line != "bytevalue")) {
            text.refuse(std::string(name) + " " + in_quotes(line) + " is not supported");
        }
        if (name == "format") header.printable = line == "print";
        if (name == "database") {
            header.table = line;
            header.is_named = true;
        }
        if (name == "integerkey") integers = line != "0";
        if (name == "pleat_type") noted_type = key_type_named(line);
        if (name == "pleat_group") {  // The place, from 1, of the '/' before the group's name.
            const auto slash = place_numbered(line);
            if (!slash || *slash >= header.table.size()) text.refuse("pleat_group is wrong");
            header.group = header.table.substr(*slash + 1);
            header.table.resize(*slash);
        }
    }
    text.check_size("table name", header.table.size(), limits::name_bytes);
    text.check_size("group name", header.group.size(), limits::name_bytes);
    if (integers) header.type = options.integer_type.value_or(noted_type.value_or(KeyType::u64));
    return header;
}

void decode_mdb_piece(const DumpText& text, std::string_view line, bool printable,
                      std::string& bytes) {
    const auto take_hex = [&](std::size_t at) {
        if (line.size() < at + 2 || hex_value(line[at]) < 0 || hex_value(line[at + 1]) < 0)
            return false;
        bytes += static_cast<char>(hex_value(line[at]) * 16 + hex_value(line[at + 1]));
        line.remove_prefix(at + 2);
        return true;
    };
    while (!line.empty()) {
        if (!printable) {
            if (!take_hex(0)) text.refuse("the line is not hexadecimal, or the dump is cut off");
        } else if (line[0] != '\\' || !take_hex(1)) {
            // LMDB 0.9.24 writes a backslash bare, so one that starts no escape stays.
            bytes += line[0];
            line.remove_prefix(line.starts_with("\\\\") ? 2 : 1);
        }
    }
}

void decode_mdb_line(DumpText& text, std::string_view line, bool printable, std::string_view what,
                     std::size_t limit, std::string& bytes) {
    if (!take(line, " ")) text.refuse("a key or value is missing, or the dump is cut off");
    const auto append = [&](std::string_view piece, bool is_last, std::string& out) {
        std::size_t unused = 0;
        if (!is_last) unused = printable ? unfinished_escape(piece) : piece.size() % 2;
        decode_mdb_piece(text, piece.substr(0, piece.size() - unused), printable, out);
        return unused;
    };
    text.decode_rest(line, what, limit, bytes, append);
}

std::uint64_t code_of_mdb_key(const DumpText& text, std::string_view bytes, KeyType type) {
    if (bytes.size() != 8 && (bytes.size() != 4 || type == KeyType::f64)) {
        text.refuse("an integer key has " + counted(bytes.size(), "byte"));
    }
    std::uint64_t bits = 0;
    std::memcpy(&bits, bytes.data(), bytes.size());
    if (type == KeyType::u64) return bits;
    if (type != KeyType::f64) {
        return KeyCodec<std::int64_t>::encode(bytes.size() == 4 ? static_cast<std::int32_t>(bits)
                                                                : static_cast<std::int64_t>(bits));
    }
    if (std::isnan(std::bit_cast<double>(bits))) text.refuse("the key is NaN");
    return KeyCodec<double>::encode(std::bit_cast<double>(bits));
}

}  // namespace

DumpSummary read_mdb_dump(DumpText& text, const MdbOptions& options, DumpSink& sink) {
    DumpSummary summary{.is_mdb = true};
    std::string key_bytes;
    std::string value;
    while (!text.at_end()) {
        std::string_view line = text.begin_line();
        if (line.empty()) continue;
        const MdbHeader header = read_mdb_header(text, line, options);
        summary.has_unnamed_table |= !header.is_named;
        sink.table(header.table, {header.type});
        while ((line = text.begin_line()) != "DATA=END") {
            decode_mdb_line(text, line, header.printable, "key", limits::key_bytes, key_bytes);
            RecordKey key{0, key_bytes};
            if (header.type != KeyType::bytes)
                key.code = code_of_mdb_key(text, key_bytes, header.type);
            decode_mdb_line(text, text.begin_line(), header.printable, "value", limits::value_bytes,
                            value);
            sink.record(header.group, key, value);
        }
    }
    return summary;
}

}  // namespace pleat::cli
