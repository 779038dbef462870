// A reader of RFC 4180 that shares no code with the library's.
#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace pleat::test {

using Grid = std::vector<std::vector<std::string>>;

inline Grid parse_csv(std::string_view text) {
    Grid rows;
    std::vector<std::string> row(1);
    bool quoted = false;
    for (std::size_t i = 0; i < text.size(); ++i) {
        if (text[i] == '"') {
            quoted = !quoted;
            if (quoted && i > 0 && text[i - 1] == '"') row.back() += '"';
        } else if (!quoted && text[i] == ',') {
            row.emplace_back();
        } else if (!quoted && text[i] == '\n') {
            rows.push_back(std::exchange(row, {""}));
        } else {
            row.back() += text[i];
        }
    }
    return rows;
}

}  // namespace pleat::test
