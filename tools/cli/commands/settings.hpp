// From the command line's text to the settings and keys that several commands share.
#pragma once

#include "arguments.hpp"
#include "output/progress.hpp"
#include "tables.hpp"

namespace pleat::cli {

/// What the flags say of keys, and no more.
KeyFormat key_format_of(const Arguments& args);
/// How to read FILE. Its notes go to standard error, and its progress to `progress`.
ImportOptions file_options_of(const Arguments& args, Progress& progress);

/// Reads keys that were typed on the command line, in the way that their table's were written.
class TypedKeys {
public:
    TypedKeys(const Arguments& args, const AnyTable& table);

    const KeyFormat& format() const { return format_; }
    const KeyCodes& codes() const { return codes_; }
    /// Fails for byte keys, which have no order.
    Decimal position(std::string_view text) const;
    CodeRange range(std::string_view low, std::string_view high) const;
    /// Nothing if the table could not hold such a key. A byte key is a view of `text`.
    std::optional<RecordKey> exact(std::string_view text) const;

private:
    std::string table_;
    KeyFormat format_;
    KeyCodes codes_;
};

}  // namespace pleat::cli
