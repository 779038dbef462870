// Writing any bytes so that they stay text: in dumps, messages, JSON, XML and on a terminal.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include <pleat/export.h>

namespace pleat {
inline namespace text {

/// Printable UTF-8 stays; the rest becomes \\, \t, \n, \r or \xHH. Reversible.
PLEAT_API void append_escaped(std::string& out, std::string_view bytes);
PLEAT_API std::string escaped(std::string_view bytes);
/// Undoes append_escaped(). False if an escape is malformed.
PLEAT_API bool unescape(std::string_view text, std::string& bytes);

/// Shows as \xHH each byte that a terminal might obey, but for tab and line feed.
PLEAT_API void append_for_terminal(std::string& out, std::string_view bytes);
PLEAT_API void append_hex(std::string& out, std::string_view bytes);
/// With its quotes. A byte that is not UTF-8 becomes U+FFFD.
PLEAT_API void append_json_string(std::string& out, std::string_view text);
PLEAT_API std::string xml_escaped(std::string_view bytes);

/// The first `limit` bytes or fewer, cut between characters and marked if cut.
PLEAT_API std::string shortened(std::string_view text, std::size_t limit);
/// For a message: escaped, shortened and in quotes.
PLEAT_API std::string in_quotes(std::string_view bytes);
/// "1 row", "2 rows".
PLEAT_API std::string counted(std::uint64_t count, std::string_view noun);

}  // namespace text
}  // namespace pleat
