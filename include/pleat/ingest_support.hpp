// The rules of pleat::ingest that a tool also needs outside an import or a join.
#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include <pleat/ingest_options.hpp>
#include <pleat/rows.hpp>

namespace pleat {

/// The bytes of a file, or of standard input for "-", from its start to its end.
class PLEAT_API InputFile {
public:
    /// With `unpack`, a compressed file gives what it holds. Throws not_found or io.
    InputFile(const std::filesystem::path& path, bool unpack);
    InputFile(const InputFile&) = delete;
    InputFile& operator=(const InputFile&) = delete;
    ~InputFile();

    /// Reads at least one byte, or returns 0 at the end.
    std::size_t read(char* into, std::size_t size);
    /// Goes back to the start, which a pipe does not allow once it has been read.
    void rewind();
    /// For messages.
    std::string name() const;
    /// The share read so far, or 0 if the size is unknown.
    double progress() const;

private:
    struct State;
    std::unique_ptr<State> state_;
};

/// The names of the columns that a row is printed with.
PLEAT_API std::vector<std::string> printed_names(const Rows& rows);
/// The index of the column that a user means by a number from 1, or by a name in any letter case
/// and with or without its unit. Throws invalid_argument if there is none, or if there are two.
PLEAT_API std::size_t column_meant(std::string_view wanted, const std::vector<std::string>& names);
/// For a message: the first few names, in quotes.
PLEAT_API std::string list_of(const std::vector<std::string>& names);

/// `given`, completed with what the table remembers of the spelling of its keys.
PLEAT_API KeyFormat with_remembered_spelling(KeyFormat given, const AnyTable& table);
/// Reads a distance between keys that are spelled so. Throws OptionError, naming `flag`.
PLEAT_API Tolerance tolerance_for(std::string_view text, const KeyFormat& keys,
                                  std::string_view flag);
/// A coordinate on the sphere in degrees, from a number or from text such as 10h20m30s. Nothing if
/// it is neither.
PLEAT_API std::optional<Decimal> read_angle(std::string_view text, bool is_y,
                                            const KeyFormat& numbers);
/// What a bare number or a duration means beside such keys.
PLEAT_API Units units_of(const KeyFormat& keys);

}  // namespace pleat
