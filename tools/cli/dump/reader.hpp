// Reads the two kinds of dump. Neither reader knows of stores; each feeds a sink.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "dump/dump_text.hpp"
#include "tables.hpp"

namespace pleat::cli {

inline constexpr std::string_view dump_magic = "pleat-dump ";
/// A dump has the lowest version that can hold its tables, so that an earlier release loads all
/// that it is able to hold, and refuses the rest.
enum class DumpVersion { keys = 1, shapes_and_attributes = 2, typed_rows = 3, newest = typed_rows };

class DumpSink {
public:
    virtual ~DumpSink() = default;

    /// What follows belongs to this table. It may have been named before.
    virtual void table(std::string_view name, const TableForm& form) = 0;
    virtual void metadata(std::string_view bytes) = 0;
    virtual void attribute(std::string_view name, std::string_view bytes) = 0;
    virtual void record(std::string_view group, RecordKey key, std::string_view value) = 0;
};

/// What LMDB's dumps do not say.
struct MdbOptions {
    std::string unnamed_table = "main";
    std::optional<KeyType> integer_type{};
};

struct DumpSummary {
    bool is_mdb = false;
    bool has_unnamed_table = false;
};

/// Tells the kind from the first line. Fails, naming the line, if the dump is malformed or cut off.
DumpSummary read_dump(const ReadBytes& read, const std::string& name, const MdbOptions& options,
                      DumpSink& sink);
DumpSummary read_mdb_dump(DumpText& text, const MdbOptions& options, DumpSink& sink);

}  // namespace pleat::cli
