// Naming each kind, and sorting the lines above the data into them.
#include "engine/ingest/input/omissions.hpp"

#include <fmt/core.h>

#include <pleat/text/escape.hpp>

#include "engine/ingest/split/line_kinds.hpp"

namespace pleat::ingest {
namespace {

Omissions::Kind kind_above_data(std::string_view text, std::uint64_t line, const Layout& layout) {
    using enum Omissions::Kind;
    if (is_rule_under_header(text)) return rule;
    const std::uint64_t header_end = layout.header_last_line + layout.under_header.size();
    const bool under = layout.header_line != 0 && line > layout.header_line;
    const bool marked = layout.dialect.marks.find(trim(text)[0]) != std::string::npos;
    if (under) return marked && line > header_end ? comment : under_header;
    return marked || is_browser_setting(text) || text.starts_with("```") ? comment : title;
}

}  // namespace

void Omissions::add(Kind kind, std::uint64_t line, std::string_view text, std::uint64_t count) {
    Tally& tally = tallies_[static_cast<std::size_t>(kind)];
    if (tally.count == 0) tally = {0, line, in_quotes(text)};
    tally.count += count;
}

std::vector<std::string> Omissions::describe() const {
    constexpr std::array<std::string_view, std::tuple_size_v<decltype(tallies_)>> names{
        "for --skip-lines",    "above the table",        "under the header",
        "of comments",         "of rules or row counts", "with no cells",
        "of repeated headers", "of unmapped reads",      "after the table"};
    std::vector<std::string> lines;
    for (std::size_t i = 0; i < names.size(); ++i) {
        const Tally& tally = tallies_[i];
        if (tally.count == 0) continue;
        lines.push_back(fmt::format("left out {} {}, {}line {}: {}", counted(tally.count, "line"),
                                    names[i], tally.count > 1 ? "the first on " : "on ",
                                    tally.first_line, tally.first_text));
    }
    return lines;
}

void pass_preamble(ChunkReader& chunks, const Layout& layout, std::uint64_t skip_lines,
                   Omissions& omissions) {
    Lines chunk;
    std::string_view rest;
    for (std::uint64_t line = 1; line < layout.first_data_line; ++line) {
        if (rest.empty()) {
            chunks.read(chunk);
            rest = chunk.text();
            if (rest.empty()) break;
        }
        const std::string_view text = take_line(rest);
        if (trim(text).empty() || (line >= layout.header_line && line <= layout.header_last_line)) {
            continue;
        }
        omissions.add(
            line <= skip_lines ? Omissions::Kind::skipped : kind_above_data(text, line, layout),
            line, text);
    }
    chunks.put_back(rest);
}

}  // namespace pleat::ingest
