// Python's code points as bytes.
#pragma once

#include <cstring>
#include <string>
#include <string_view>

namespace pleat::engine {

/// In UTF-8, except that U+DC80 to U+DCFF stand for single bytes, as they do in Python's names.
inline void append_code_point(std::string& out, char32_t point) {
    if (point < 0x80 || (point >= 0xDC80 && point <= 0xDCFF)) {
        out += static_cast<char>(point);
        return;
    }
    const int further = point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
    out += static_cast<char>(0xFF80 >> further | point >> 6 * further);
    for (int i = further - 1; i >= 0; --i) out += static_cast<char>(0x80 | (point >> 6 * i & 0x3F));
}

/// NumPy fills the field up with zeros.
inline std::string text_of_utf32(std::string_view field) {
    std::string text;
    for (std::size_t at = 0; at + sizeof(char32_t) <= field.size(); at += sizeof(char32_t)) {
        char32_t point = 0;
        std::memcpy(&point, field.data() + at, sizeof point);
        append_code_point(text, point <= 0x10FFFF ? point : 0xFFFD);
    }
    text.resize(text.find_last_not_of('\0') + 1);
    return text;
}

}  // namespace pleat::engine
