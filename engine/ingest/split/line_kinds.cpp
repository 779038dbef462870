// The spellings of each kind.
#include "engine/ingest/split/line_kinds.hpp"

#include <pleat/text/chars.hpp>

namespace pleat::ingest {
namespace {

/// The number of strokes, if the line has nothing but them, joints and `gaps`.
std::size_t strokes_in(std::string_view line, std::string_view gaps) {
    constexpr char32_t first_box_drawing = 0x2500;
    constexpr char32_t last_box_drawing = 0x257F;
    std::size_t strokes = 0;
    while (!line.empty()) {
        const CodePoint next = first_code_point(line);
        const bool box = next.value >= first_box_drawing && next.value <= last_box_drawing;
        if (box || line[0] == '-' || line[0] == '=') {
            ++strokes;
        } else if (gaps.find(line[0]) == std::string_view::npos) {
            return 0;
        }
        line.remove_prefix(next.bytes);
    }
    return strokes;
}

bool take_number(std::string_view& text) {
    const auto digits = std::ranges::find_if_not(text, is_digit) - text.begin();
    text.remove_prefix(static_cast<std::size_t>(digits));
    return digits > 0;
}

bool starts_with_any(std::string_view line, std::initializer_list<std::string_view> starts) {
    return std::ranges::any_of(starts, [&](auto start) { return line.starts_with(start); });
}

bool has_any(std::string_view text, std::initializer_list<std::string_view> parts) {
    return std::ranges::any_of(parts, [&](auto part) { return text.find(part) < text.size(); });
}

// clang-format off
constexpr std::string_view unit_words =
    " s sec secs second seconds ms us ns min mins minute minutes h hr hrs hour hours d day days dy"
    " mo mn month yr year years utc gmt ts rn m km cm mm um nm ft in mi nmi meter meters metre"
    " metres feet kg g mg ug lb t l ml da mol hz khz mhz v mv volt volts ma amp amps w kw kwh mw j"
    " n pa hpa kpa mpa mb mbar bar dbar psi k c f degc degf degt deg degree degrees rad celsius"
    " kelvin ppm ppb ppt psu ntu db dbm rpm kt kts knots mph cfs percent pct count counts usd eur"
    " unit units unitless dimensionless avg smp tot max mean std sum int integer int32 int64 i32"
    " i64 u32 u64 f32 f64 float float32 float64 double real number numeric decimal bigint long str"
    " string text char varchar bool boolean date time datetime timestamp ";
// clang-format on

}  // namespace

bool is_rule(std::string_view line) {
    return strokes_in(line, "+|: \t") >= 3 &&
           (has_any(line, {"---", "==="}) || (trim(line)[0] & 0x80) != 0);
}

bool is_rule_under_header(std::string_view line) {
    // A row of single dashes more often stands for missing values.
    return strokes_in(line, "+|:,; \t") > 0 &&
           (is_rule(line) || has_any(line, {"--", "|-", "|:-"}));
}

bool is_row_count(std::string_view line) {
    line = trim(line);
    if (starts_with_any(line, {"Name: ", "Length: ", "dtype: "})) return has_any(line, {"dtype: "});
    const bool bracketed = take(line, "(") || take(line, "[");
    if (!take_number(line) || !(take(line, " row") || take(line, " record"))) return false;
    if (!take(line, "s")) take(line, "(s)");
    if (bracketed) return line == ")" || starts_with_any(line, {" affected)", " x "});
    return starts_with_any(line, {" in set", " selected", " returned", " fetched", " affected"});
}

bool is_browser_setting(std::string_view line) {
    const auto take_word = [&] {
        line = trim(line);
        const std::string_view word = line.substr(0, line.find_first_of(" \t"));
        line.remove_prefix(word.size());
        return word;
    };
    if (!line.starts_with("track") && !line.starts_with("browser")) return false;
    const std::string_view first = take_word();
    const std::string_view second = take_word();
    if (first == "track") return second.find('=') != std::string_view::npos;
    return first == "browser" &&
           is_one_of(second, {"position", "hide", "pack", "dense", "full", "squish"});
}

bool is_alignment_header(std::string_view line) {
    return starts_with_any(line, {"@HD\t", "@SQ\t", "@RG\t", "@PG\t", "@CO\t"});
}

bool opens_unquoted_format(std::string_view line) {
    return is_alignment_header(line) ||
           starts_with_any(line, {"##fileformat=VCF", "##gff-version", "#separator \\x"});
}

bool ends_preamble(std::string_view line) {
    line = line.substr(0, line.find_last_not_of(",; \t") + 1);
    return is_one_of(trim(line), {"-END HEADER-", "END OF HEADER", "end_header", "/end_header",
                                  "*END*", "[Data]", "@data", "!series_matrix_table_begin"});
}

bool ends_table(std::string_view line, bool is_gff) {
    return trim(line) == "##FASTA" || (is_gff && line.starts_with('>'));
}

bool is_header_label(std::string_view word) {
    if (word.ends_with(':') || word.ends_with('=')) word.remove_suffix(1);
    return is_one_of(word, {"fields", "columns", "cols", "names", "header", "labels", "variables"});
}

bool starts_with_label(std::string_view marked_line) {
    const std::string_view word = marked_line.substr(1, marked_line.find_first_of(" \t") - 1);
    return word.ends_with(':') || word == "fields" || word == "types";
}

bool is_unit(std::string_view cell) {
    constexpr std::size_t longest = 40;
    if (cell.empty() || cell.size() > longest) return false;
    if (cell.size() > 1 && cell[0] == '#') cell.remove_prefix(1);
    for (const std::string_view pair : {"()", "[]", "<>", "{}"}) {
        if (cell.starts_with(pair[0]) && cell.ends_with(pair[1])) return true;
    }
    // A water gauge gives each column's width and type: 15s, 20d, 14n.
    if (std::string_view type = cell; take_number(type)) return is_one_of(type, {"s", "d", "n"});
    std::string word = " ";
    for (const char c : cell) word += to_lower(c);
    word += ' ';
    if (word == " n/a ") return false;
    return unit_words.find(word) != std::string_view::npos ||
           has_any(word, {"%", "\u00B0", "\u00B5", "^", "deg ", "degrees_", "yyyy", "hh:mm",
                          " since "}) ||
           (cell.size() <= longest / 4 && is_letter(cell[0]) && has_any(word, {"/"}));
}

}  // namespace pleat::ingest
