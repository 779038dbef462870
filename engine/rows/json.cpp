// A recursive reader of JSON.
#include "engine/rows/json.hpp"

#include <pleat/text/chars.hpp>

#include "engine/rows/utf8.hpp"

namespace pleat::engine {
namespace {

class JsonReader {
public:
    explicit JsonReader(std::string_view text) : rest_(text) {}

    bool read(Json& value, int depth) {
        constexpr int deepest = 64;
        skip_blanks();
        const char* start = rest_.data();
        if (depth > deepest || !read_bare(value, depth)) return false;
        value.source = {start, rest_.data()};
        skip_blanks();
        return !value.source.empty();
    }
    bool done() const { return rest_.empty(); }

private:
    void skip_blanks() {
        while (!rest_.empty() && (is_blank(rest_[0]) || is_line_end(rest_[0]))) {
            rest_.remove_prefix(1);
        }
    }

    bool read_bare(Json& value, int depth) {
        if (take(rest_, "\"")) {
            value.kind = Json::Kind::text;
            return read_text(value.text);
        }
        const bool is_object = take(rest_, "{");
        if (!is_object && !take(rest_, "[")) {
            rest_.remove_prefix(std::min(rest_.size(), rest_.find_first_of(",:]} \t\r\n")));
            return true;
        }
        value.kind = is_object ? Json::Kind::object : Json::Kind::list;
        const std::string_view end = is_object ? "}" : "]";
        skip_blanks();
        if (take(rest_, end)) return true;
        do {
            if (is_object && !(read(value.items.emplace_back(), depth + 1) && take(rest_, ":")))
                return false;
            if (!read(value.items.emplace_back(), depth + 1)) return false;
        } while (take(rest_, ","));
        return take(rest_, end);
    }

    std::optional<char32_t> take_code_unit() {
        if (rest_.size() < 4) return std::nullopt;
        char32_t unit = 0;
        for (const char digit : rest_.substr(0, 4)) {
            if (hex_value(digit) < 0) return std::nullopt;
            unit = unit << 4 | static_cast<char32_t>(hex_value(digit));
        }
        rest_.remove_prefix(4);
        return unit;
    }

    bool read_code_point(std::string& text) {
        std::optional<char32_t> point = take_code_unit();
        if (!point) return false;
        const std::string_view before = rest_;
        if (*point >= 0xD800 && *point < 0xDC00 && take(rest_, "\\u")) {
            const std::optional<char32_t> low = take_code_unit();
            if (low && *low >= 0xDC00 && *low < 0xE000) {
                point = 0x10000 + ((*point - 0xD800) << 10) + (*low - 0xDC00);
            } else {
                rest_ = before;
            }
        }
        append_code_point(text, *point);
        return true;
    }

    bool read_text(std::string& text) {
        constexpr std::string_view escapes = "\"\\/bfnrt";
        constexpr std::string_view meanings = "\"\\/\b\f\n\r\t";
        while (!take(rest_, "\"")) {
            if (take(rest_, "\\u")) {
                if (!read_code_point(text)) return false;
                continue;
            }
            const bool is_escape = take(rest_, "\\");
            if (rest_.empty()) return false;
            const std::size_t place = escapes.find(rest_[0]);
            if (is_escape && place == std::string_view::npos) return false;
            text += is_escape ? meanings[place] : rest_[0];
            rest_.remove_prefix(1);
        }
        return true;
    }

    std::string_view rest_;
};

}  // namespace

std::optional<Json> Json::parse(std::string_view text) {
    JsonReader reader(text);
    Json value;
    if (!reader.read(value, 0) || !reader.done()) return std::nullopt;
    return value;
}

const Json* Json::find(std::string_view name) const noexcept {
    for (std::size_t i = 0; kind == Kind::object && i + 1 < items.size(); i += 2) {
        if (items[i].text == name) return &items[i + 1];
    }
    return nullptr;
}

}  // namespace pleat::engine
