// Just enough JSON to read what the Python module records. The core library links no JSON library,
// so that a program which reads no files needs none.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace pleat::engine {

struct Json {
    enum class Kind { literal, text, list, object };

    /// Nothing if the text is not JSON, or is nested more deeply than any description is.
    static std::optional<Json> parse(std::string_view text);

    /// A member of an object; null if there is none.
    const Json* find(std::string_view name) const noexcept;
    bool is_text() const noexcept { return kind == Kind::text; }

    Kind kind = Kind::literal;
    /// A view of the value as it was written, so that a caller can edit the text round it.
    std::string_view source;
    /// Of a string. Python's escapes for bytes that are not UTF-8 become those bytes again.
    std::string text;
    /// The items of a list. An object has each member's name and then its value.
    std::vector<Json> items;
};

}  // namespace pleat::engine
