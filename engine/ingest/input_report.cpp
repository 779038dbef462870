// What InputTable tells the user about its reading of a file.
#include <pleat/text/escape.hpp>

#include "engine/ingest/input_table.hpp"

namespace pleat::cli {
namespace {

std::string describe_times(const KeyFormat& format) {
    std::string text;
    if (format.unit) text += fmt::format(", epoch {}", name_of(*format.unit));
    if (format.serial_days) text += ", serial days";
    if (format.order) {
        std::string_view name = name_of(*format.order);
        text += fmt::format(", {} first", take_until(name, '-'));
    }
    if (format.zone && !format.unit && format.zone->name() != "UTC") {
        text += ", in zone " + format.zone->name();
    }
    return text;
}

}  // namespace

std::string InputTable::name_of_column(std::size_t column) const {
    return header().empty() ? std::to_string(column + 1) : in_quotes(header()[column]);
}

std::string InputTable::name_of_key() const {
    std::string name;
    for (const std::size_t column : key_columns()) {
        name.append(name.empty() ? "" : "+").append(name_of_column(column));
    }
    return name;
}

std::string InputTable::describe() const {
    const Layout& layout = plan_.layout;
    std::string text =
        fmt::format("{}: {}, {}", source_.name(), encoding_.name, layout.dialect.name());
    if (!layout.dialect.quotes && !options_.layout.quotes && !layout.dialect.bordered) {
        text += ", quotes are text";
    }
    if (header().empty()) text += ", no header";
    if (layout.header_line != 0) text += fmt::format(", header on line {}", layout.header_line);
    if (layout.row_names) text += " with no name for the first column";
    if (layout.title_rows > 0) {
        text += fmt::format(", {} above the table left out", counted(layout.title_rows, "row"));
    }
    const KeyType type = format().type.value_or(KeyType::bytes);
    text += fmt::format("; key column {} is {}", name_of_key(), to_string(type));
    if (type == KeyType::time) text += describe_times(format());
    const bool numbers =
        type != KeyType::bytes && (type != KeyType::time || format().unit || format().serial_days);
    if (numbers && format().mark == DecimalMark::comma) text += ", with a decimal comma";
    if (type == KeyType::f64 && !format().mark && !format().doubts_point)
        text += ", with a decimal point";
    return text;
}

std::vector<std::string> InputTable::remarks() const {
    std::vector<std::string> remarks;
    if (const std::uint64_t strays = encoding_.stray_bytes; strays > 0) {
        remarks.push_back(fmt::format(
            "{}: {} not {} and {}; pass --encoding if the file is in another", source_.name(),
            strays == 1 ? "1 byte is" : fmt::format("{} bytes are", strays),
            encoding_.guesses ? "UTF-8" : encoding_.name,
            encoding_.guesses ? "read as Windows-1252" : "replaced by U+FFFD"));
    }
    if (survey_->key.loses_digits(format())) {
        remarks.emplace_back(
            "some keys have more digits than f64 holds and are rounded; --unit or --type may help");
    }
    if (!zone_hint_.empty() && zoned() == false) {
        remarks.push_back(
            fmt::format("warning: the times are read as UTC, but the file says {}; pass --zone if "
                        "they are local",
                        in_quotes(zone_hint_)));
    }
    if (tally_.long_rows > 0) {
        remarks.push_back(fmt::format("kept {} with more than {} cells, the first on line {}",
                                      counted(tally_.long_rows, "row"), width(),
                                      tally_.first_long_line));
    }
    if (tally_.total_line != 0) {
        remarks.push_back(fmt::format(
            "warning: the last row, on line {}, looks like a total but was read as data",
            tally_.total_line));
    }
    for (std::string& omission : tally_.omissions.describe())
        remarks.push_back(std::move(omission));
    if (tally_.bad_rows > 0) {
        remarks.push_back(fmt::format("skipped {}, the first at {}",
                                      counted(tally_.bad_rows, "bad row"), tally_.first_bad_row));
    }
    return remarks;
}

}  // namespace pleat::cli
