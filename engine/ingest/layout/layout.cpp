// Lists the ways in which the file could be read, takes the one with the best score, and refuses
// the file if another is nearly as good and gives other keys.
#include "engine/ingest/layout/layout.hpp"

#include <pleat/text/escape.hpp>

#include "engine/ingest/failure.hpp"
#include "engine/ingest/layout/columns.hpp"
#include "engine/ingest/layout/dialects.hpp"
#include "engine/ingest/layout/genome_layout.hpp"
#include "engine/ingest/layout/header_zone.hpp"
#include "engine/ingest/layout/reading.hpp"
#include "engine/ingest/split/row_splitter.hpp"

namespace pleat::ingest {
namespace {

/// Two readings that differ by no more than their separators' priors are equally good.
constexpr double rival_margin = 0.11;

/// What is kept of a reading, which is too large to keep itself.
struct Candidate {
    Layout layout;
    double score = 0;
    /// Whether it is regular enough to cast doubt on a better one.
    bool is_credible = false;
    /// Its header or its key is among the cells that the sample left out of a very wide row.
    bool is_cut = false;
    std::vector<std::pair<std::uint64_t, std::string>> keys;
    /// Why the file must be refused if this reading is the best.
    std::string objection;
};

/// "1,5" is far more often two cells than one. So one column is credible only for a log's times, or
/// if what follows the comma is written as no whole number is: "1,05".
bool is_credible(const Reading& reading) {
    if (!reading.is_even() || reading.key_columns.empty()) return false;
    const char separator = reading.sample.dialect().separator;
    if (separator != Dialect::one_column)
        return separator != Dialect::spaces || reading.has_short_header();
    const auto is_typed = [](const SampleRow& row) { return row.is_typed(0); };
    const auto has_leading_zero = [](const SampleRow& row) {
        const std::string_view cell = row.cell(0);
        return cell.size() > 2 && cell.find(",0") < cell.size() - 2 &&
               cell.find('.') == std::string_view::npos;
    };
    if (reading.share(is_typed) == 1 && reading.share(has_leading_zero) > 0) return true;
    return reading.share([](const SampleRow& row) {
        const std::string_view cell = row.cell(0);
        return row.is_typed(0) && cell.find(':') < cell.size() &&
               cell.rfind(',') + 4 == cell.size();
    }) == 1;
}

std::string objection_to(const Reading& reading) {
    if (const SampleRow* title = reading.table.doubtful_title) {
        return fmt::format(
            "{}: {} may be a title or the first row; pass --skip-lines {} or --no-header",
            title->line, in_quotes(title->text), title->last_line);
    }
    // Some of these names are words of one name, or a marker, and which ones cannot be told.
    const SampleRow* header = reading.table.header;
    const bool loose = reading.sample.dialect().separator == Dialect::spaces;
    if (header != nullptr && (loose || header->comment) && !reading.rows.empty() &&
        reading.is_even() && reading.table.names.size() > reading.sample.full_width() &&
        !reading.key_columns.empty() && reading.key_columns.back() > 0 &&
        reading.sample.has_wanted_names(*header)) {
        return fmt::format(
            "{}: the header has {} names, but the rows have {}; give the columns by number",
            header->line, reading.table.names.size(), counted(reading.sample.full_width(), "cell"));
    }
    return {};
}

Candidate candidate_of(const Reading& reading) {
    const SampleRow* header = reading.table.header;
    const bool is_cut = header != nullptr ? header->full_width > RowSplitter::usual_cell_limit
                                          : reading.sample.is_cut() && reading.key_columns.empty();
    Candidate candidate{reading.layout(),     score_of(reading), is_credible(reading), is_cut, {},
                        objection_to(reading)};
    for (const SampleRow* row : reading.rows) {
        candidate.keys.emplace_back(row->line, reading.key_of(*row));
    }
    return candidate;
}

void add_readings(const Sample& sample, const LayoutRequest& request, std::vector<Candidate>& all) {
    const Reading plain(sample, request, false);
    const std::optional<bool> row_names = request.options.row_names;
    const SampleRow* header = plain.table.header;
    // Under one name, "1,5" is a number.
    const bool one_name = header != nullptr && header->full_width == 1 &&
                          !header->text.starts_with('"') && sample.dialect().separator == ',';
    const bool shifts = header != nullptr && sample.dialect().separator != Dialect::one_column &&
                        row_names.value_or(plain.has_short_header() && !one_name);
    if (!shifts || !row_names) all.push_back(candidate_of(plain));
    if (shifts) all.push_back(candidate_of(Reading(sample, request, true)));
}

std::string option_for(const Layout& layout, const Layout& other) {
    const char separator = layout.dialect.separator;
    if (separator == other.dialect.separator) {
        return layout.row_names ? "--row-names" : "--no-row-names";
    }
    return separator == Dialect::one_column ? "--separator none"
           : separator == Dialect::spaces   ? "--separator space"
           : separator == '\t'              ? "--separator tab"
                                            : fmt::format("--separator '{}'", separator);
}

void refuse_if_rivalled(const Candidate& best, const Candidate& rival, const std::string& file) {
    const char separator = best.layout.dialect.separator;
    const bool same_separator = separator == rival.layout.dialect.separator;
    if (!rival.is_credible || rival.score < best.score - rival_margin) return;
    // Cells hardly ever hold tabs, and dialects of one separator have no option between them.
    if (same_separator ? best.layout.row_names == rival.layout.row_names : separator == '\t')
        return;
    const auto [ours, theirs] = std::ranges::mismatch(best.keys, rival.keys);
    if (ours == best.keys.end() || theirs == rival.keys.end()) return;
    fail("{}:{}: {}the key may be {} or {}; pass {} or {}", file, ours->first,
         same_separator ? "the header is one name short, so " : "", in_quotes(ours->second),
         in_quotes(theirs->second), option_for(best.layout, rival.layout),
         option_for(rival.layout, best.layout));
}

Layout best_layout(const Head& head, const LayoutRequest& request) {
    std::vector<Candidate> candidates;
    const auto best = [&] { return std::ranges::max_element(candidates, {}, &Candidate::score); };
    for_each_dialect(head, request,
                     [&](const Sample& sample) { add_readings(sample, request, candidates); });
    if (best()->is_cut) {
        const Dialect dialect = best()->layout.dialect;
        candidates.clear();
        add_readings(Sample(head, dialect, request.wanted, SIZE_MAX), request, candidates);
    }
    const Candidate& winner = *best();
    for (const Candidate& rival : candidates) refuse_if_rivalled(winner, rival, request.file);
    if (!winner.objection.empty()) fail("{}:{}", request.file, winner.objection);
    return winner.layout;
}

bool is_json_lines(std::string_view opening, const LayoutRequest& request) {
    const std::optional<char> separator = request.options.separator;
    if (separator && separator != Dialect::json) return false;
    if (is_one_of(opening, {"[", "{"}) || opening.starts_with("[{")) {
        fail("{} is one JSON document; Pleat reads one object a line, as `jq -c '.[]'` writes",
             request.file);
    }
    const bool braced = opening.starts_with('{') && opening.ends_with('}') &&
                        opening.find(':') != std::string_view::npos;
    return separator || braced || opening.starts_with("{\"") || opening.starts_with("{ \"") ||
           opening == "{}";
}

}  // namespace

Layout infer_layout(Stream& text, const LayoutRequest& request) {
    Head head(text, request.options.skip_lines, request.options.comments || request.genome);
    LayoutRequest settled = request;
    Layout layout;
    std::uint64_t first_line = request.options.skip_lines + 1;

    const std::string_view opening = head.plain_lines().empty() ? "" : head.plain_lines()[0].text;
    if (request.genome) {
        layout = genome_layout(head, request);
    } else if (is_json_lines(trim(opening), request)) {
        layout.dialect = {.separator = Dialect::json, .marks = head.marks()};
    } else {
        if (opening.size() == 5 && opening.starts_with("sep=")) {  // Excel's hint.
            settled.options.separator = request.options.separator.value_or(opening[4]);
            if (settled.options.separator == Dialect::json) {
                fail("{}: \"{{\" cannot be the separator", request.file);
            }
            first_line = head.plain_lines()[0].number + 1;
            head.pass_line();
        }
        layout = best_layout(head, settled);
        layout.genome = find_genome_format(head, request);
        // Reading the rows then says what is wrong with them.
        if (layout.dialect.width == 0 && !head.plain_lines().empty()) layout.dialect.width = 1;
    }
    layout.first_data_line = std::max(layout.first_data_line, first_line);
    layout.note_on_zone = find_note_on_zone(head, layout.first_data_line, layout.header_line);
    return layout;
}

}  // namespace pleat::ingest
