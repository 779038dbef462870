// Writes the two kinds of dump.
#pragma once

#include <string>
#include <vector>

#include "output/output.hpp"
#include "output/progress.hpp"
#include "tables.hpp"

namespace pleat::cli {

struct DumpedTable {
    std::string name;
    AnyTable table;
    /// The groups to write; "" is the table's own line.
    std::vector<std::string> lines;
};

/// Stores with the same content give the same dump.
void write_dump(const std::vector<DumpedTable>& tables, Output& out, Progress& progress);
/// For mdb_load. Fails, before it writes anything, if LMDB could not hold the records.
void write_mdb_dump(const std::vector<DumpedTable>& tables, bool printable, Output& out);

/// Calls append(out.text(), piece) on pieces of `bytes`, so that a large value is never copied
/// whole. No piece ends inside a character.
template <class Append>
void write_in_pieces(std::string_view bytes, Output& out, Append append) {
    constexpr std::size_t piece_bytes = std::size_t{64} << 10;
    while (bytes.size() > piece_bytes + 3) {
        std::size_t size = piece_bytes;
        while (size < piece_bytes + 3 && (bytes[size] & 0xC0) == 0x80) ++size;
        append(out.text(), bytes.substr(0, size));
        out.settle();
        bytes.remove_prefix(size);
    }
    append(out.text(), bytes);
    out.text() += '\n';
    out.settle();
}

}  // namespace pleat::cli
