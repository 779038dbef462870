// Each escaping is one rule for the characters that cannot stand as they are.
#include <pleat/text/escape.hpp>

#include <fmt/core.h>

#include <pleat/text/chars.hpp>

namespace pleat {
inline namespace text {
namespace {

/// Copies printable text. `replace(bytes, character)` gets the rest, and the two `special` bytes.
template <class Replace>
void append_replacing(std::string& out, std::string_view text, char special, char also,
                      Replace replace) {
    while (!text.empty()) {
        std::size_t plain = 0;
        while (plain < text.size() && text[plain] >= ' ' && text[plain] <= '~' &&
               text[plain] != special && text[plain] != also) {
            ++plain;
        }
        out += text.substr(0, plain);
        text.remove_prefix(plain);
        if (text.empty()) return;

        const CodePoint next = first_code_point(text);
        const std::string_view bytes = text.substr(0, std::max<std::size_t>(next.bytes, 1));
        if (next.value >= 0xA0 && next.value != 0xFFFE && next.value != 0xFFFF) {
            out += bytes;
        } else {
            replace(bytes, next);
        }
        text.remove_prefix(bytes.size());
    }
}

void append_byte_escapes(std::string& out, std::string_view bytes) {
    for (const char& byte : bytes) {
        out += "\\x";
        append_hex(out, {&byte, 1});
    }
}

constexpr std::string_view named_bytes = "\\\t\n\r";
constexpr std::string_view byte_names = "\\tnr";

bool append_named_escape(std::string& out, char byte) {
    const std::size_t name = named_bytes.find(byte);
    if (name == std::string_view::npos) return false;
    out += {'\\', byte_names[name]};
    return true;
}

}  // namespace

void append_escaped(std::string& out, std::string_view bytes) {
    append_replacing(out, bytes, '\\', '\\', [&](std::string_view odd, CodePoint) {
        if (!append_named_escape(out, odd[0])) append_byte_escapes(out, odd);
    });
}

std::string escaped(std::string_view bytes) {
    std::string out;
    append_escaped(out, bytes);
    return out;
}

bool unescape(std::string_view text, std::string& bytes) {
    bytes.clear();
    for (std::size_t at = 0; (at = text.find('\\')) != std::string_view::npos;) {
        bytes += text.substr(0, at);
        text.remove_prefix(at + 1);
        if (text.empty()) return false;
        if (const std::size_t name = byte_names.find(text[0]); name != std::string_view::npos) {
            bytes += named_bytes[name];
            text.remove_prefix(1);
            continue;
        }
        if (text.size() < 3 || text[0] != 'x' || hex_value(text[1]) < 0 || hex_value(text[2]) < 0) {
            return false;
        }
        bytes += static_cast<char>(hex_value(text[1]) * 16 + hex_value(text[2]));
        text.remove_prefix(3);
    }
    bytes += text;
    return true;
}

void append_for_terminal(std::string& out, std::string_view bytes) {
    append_replacing(out, bytes, 0, 0, [&](std::string_view odd, CodePoint) {
        if (odd == "\t" || odd == "\n") {
            out += odd;
        } else {
            append_byte_escapes(out, odd);
        }
    });
}

void append_hex(std::string& out, std::string_view bytes) {
    constexpr std::string_view digits = "0123456789abcdef";
    for (const char byte : bytes) {
        out += digits[static_cast<unsigned char>(byte) >> 4];
        out += digits[static_cast<unsigned char>(byte) & 15];
    }
}

void append_json_string(std::string& out, std::string_view text) {
    out += '"';
    append_replacing(out, text, '\\', '"', [&](std::string_view odd, CodePoint character) {
        if (odd == "\"") {
            out += "\\\"";
        } else if (!append_named_escape(out, odd[0])) {
            out += fmt::format("\\u{:04x}",
                               character.bytes == 0 ? 0xFFFD : std::uint32_t{character.value});
        }
    });
    out += '"';
}

std::string xml_escaped(std::string_view bytes) {
    std::string out;
    for (const char c : escaped(bytes)) {
        if (std::string_view("<>&\"'").find(c) == std::string_view::npos) {
            out += c;
        } else {
            out += fmt::format("&#{};", int{c});
        }
    }
    return out;
}

std::string shortened(std::string_view text, std::size_t limit) {
    if (text.size() <= limit) return std::string(text);
    while (limit > 0 && (static_cast<unsigned char>(text[limit]) & 0xC0) == 0x80) --limit;
    return std::string(text.substr(0, limit)) + "...";
}

std::string in_quotes(std::string_view bytes) {
    return fmt::format("\"{}\"", escaped(shortened(bytes, 60)));
}

std::string counted(std::uint64_t count, std::string_view noun) {
    return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

}  // namespace text
}  // namespace pleat
