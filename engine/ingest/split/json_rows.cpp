// Reads each line with simdjson, which can hand a number over as the text that it was.
#include "engine/ingest/split/json_rows.hpp"

#include <simdjson.h>

#include <optional>

#include <pleat/text/chars.hpp>
#include <pleat/text/escape.hpp>

namespace pleat::ingest {
namespace {

namespace ondemand = simdjson::ondemand;

/// Past this, field names are data rather than columns, and every row would be mostly commas.
constexpr std::size_t max_json_fields = 10'000;
/// Each level of brackets takes a call on the stack.
constexpr int max_json_depth = 1000;

/// Copies the line, escaping the control bytes that careless writers leave in strings. Returns
/// how deeply its brackets nest, or nothing unless they close exactly at its end.
std::optional<int> copy_mended(std::string_view line, std::string& copy) {
    copy.clear();
    bool in_string = false;
    bool after_backslash = false;
    int depth = 0;
    int deepest = 0;
    for (const char& c : line) {
        if (depth == 0 && !copy.empty()) return std::nullopt;
        if (in_string && static_cast<unsigned char>(c) < ' ') {
            copy += "\\u00";
            append_hex(copy, {&c, 1});
        } else {
            copy += c;
        }
        if (c == '"' && !after_backslash) in_string = !in_string;
        after_backslash = c == '\\' && !after_backslash;
        if (!in_string) depth += int{c == '{' || c == '['} - int{c == '}' || c == ']'};
        deepest = std::max(deepest, depth);
    }
    return depth == 0 ? std::optional(deepest) : std::nullopt;
}

/// simdjson checks a number only as it converts it, and then refuses one that is too large.
bool is_json_number(std::string_view token) {
    const auto take_digits = [&] {
        const auto count = std::ranges::find_if_not(token, is_digit) - token.begin();
        token.remove_prefix(static_cast<std::size_t>(count));
        return count > 0;
    };
    take(token, "-");
    if (!take(token, "0") && !take_digits()) return false;
    if (take(token, ".") && !take_digits()) return false;
    if (take(token, "e") || take(token, "E")) {
        if (!take(token, "+")) take(token, "-");
        if (!take_digits()) return false;
    }
    return token.empty();
}

bool has_sound_escapes(std::string_view text) {
    constexpr std::string_view escapes = "\"\\/bfnrtu";
    const auto is_hex = [](char c) { return hex_value(c) >= 0; };
    for (std::size_t at = text.find('\\'); at < text.size(); at = text.find('\\', at + 2)) {
        if (escapes.find(text[at + 1]) == std::string_view::npos) return false;
        if (text[at + 1] == 'u' && std::ranges::count_if(text.substr(at + 2, 4), is_hex) != 4)
            return false;
    }
    return true;
}

/// simdjson checks only the parts that are visited, so this visits all, and throws at a fault.
void check_value(ondemand::value value, int depth) {
    const std::string_view token = trim(value.raw_json_token());
    if (token.starts_with('{')) {
        for (ondemand::field field : value.get_object()) {
            field.unescaped_key().value();
            check_value(field.value(), depth + 1);
        }
    } else if (token.starts_with('[')) {
        for (ondemand::value element : value.get_array()) check_value(element, depth + 1);
    } else if (token.starts_with('"') ? !has_sound_escapes(token)
                                      : token != "true" && token != "false" && token != "null" &&
                                            !is_json_number(token)) {
        throw simdjson::simdjson_error(simdjson::TAPE_ERROR);
    } else if (depth > 0 && token.starts_with('"')) {
        // Skipping a string would also skip a stray colon and value after it.
        value.get_raw_json_string().value();
    }
}

std::string_view cell_of(ondemand::value value, ondemand::document& document) {
    const std::string_view token = trim(value.raw_json_token());
    check_value(value, 0);
    if (token.starts_with('{') || token.starts_with('[')) {
        return trim({token.data(), document.current_location().value()});
    }
    if (!token.starts_with('"')) return token == "null" ? std::string_view() : token;
    std::string_view text;
    // Half a surrogate pair has no UTF-8, so such a string stays as it was written.
    return value.get_string().get(text) == simdjson::SUCCESS ? text
                                                             : token.substr(1, token.size() - 2);
}

}  // namespace

struct JsonRows::Parser {
    ondemand::parser json;
    std::string line;
};

JsonRows::JsonRows(const std::vector<std::string>& names) : parser_(std::make_unique<Parser>()) {
    for (const std::string& name : names) column_of(name, SIZE_MAX);
}

JsonRows::~JsonRows() = default;

std::size_t JsonRows::column_of(std::string_view name, std::size_t likely) {
    if (likely < names_.size() && names_[likely] == name) return likely;
    if (const auto known = columns_.find(name); known != columns_.end()) return known->second;
    if (names_.size() == max_json_fields) return max_json_fields;
    columns_.emplace(name, names_.size());
    names_.emplace_back(name);
    return names_.size() - 1;
}

void JsonRows::split(std::string_view line, SplitRow& row) {
    const auto refuse = [&](std::string_view reason) {
        row.kind = SplitRow::Kind::malformed;
        row.problem = reason;
    };
    row.json_strings.clear();
    constexpr std::string_view not_an_object = "the line is not one whole JSON object";
    std::string& text = parser_->line;
    const auto depth = line.starts_with('{') ? copy_mended(line, text) : std::nullopt;
    if (!depth) return refuse(not_an_object);
    if (*depth > max_json_depth)
        return refuse("the JSON nests deeper than the limit of 1000 levels");
    const std::size_t size = text.size();
    text.append(simdjson::SIMDJSON_PADDING, ' ');
    try {
        ondemand::document document = parser_->json.iterate(text.data(), size, text.size());
        std::size_t next = 0;
        for (ondemand::field field : document.get_object()) {
            const std::size_t column = column_of(field.unescaped_key(), next);
            if (column == max_json_fields) return refuse("more than 10000 different field names");
            next = column + 1;
            if (row.cells.size() < next) row.cells.resize(next);
            if (field.value().raw_json_token().starts_with('"')) row.json_strings.push_back(column);
            row.cells[column] = cell_of(field.value(), document);
        }
    } catch (const simdjson::simdjson_error&) {
        const bool special = line.find("NaN") < line.size() || line.find("Infinity") < line.size();
        refuse(special ? "the line is not valid JSON, which has null but no NaN or Infinity"
                       : "the line is not valid JSON");
    }
}

}  // namespace pleat::ingest
