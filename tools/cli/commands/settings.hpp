// From the command line's text to the settings and keys that several commands share.
#pragma once

#include <pleat/text/schema.hpp>

#include "arguments.hpp"
#include "engine/ingest/input/input_table.hpp"
#include "store/key_codes.hpp"

namespace pleat::cli {

/// What the flags say of keys, and no more.
KeyFormat key_format_of(const Arguments& args);
InputOptions input_options_of(const Arguments& args);
/// Warns that a flag does not apply. `reason` goes on from there, as "to a dry run" does.
void warn_if_idle(bool idle, std::string_view flag, std::string_view reason);

/// Reads keys that were typed on the command line, in the way that their table's were written.
class TypedKeys {
public:
    TypedKeys(const Arguments& args, KeyType type, const std::optional<Schema>& schema);

    const KeyFormat& format() const { return format_; }
    const KeyCodes& codes() const { return codes_; }
    /// Fails for byte keys, which have no order.
    Decimal position(std::string_view text) const;
    CodeRange range(std::string_view low, std::string_view high) const;
    /// Nothing if the table could not hold such a key. A byte key is a view of `text`.
    std::optional<AnyKey> exact(std::string_view text) const;

private:
    std::string table_;
    KeyFormat format_;
    KeyCodes codes_;
};

}  // namespace pleat::cli
