// What InputTable tells the user about its reading of a file.
#include <pleat/text/escape.hpp>

#include "engine/ingest/input/input_table.hpp"
#include "engine/ingest/layout/columns.hpp"

namespace pleat::ingest {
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
    if (invented_) return fmt::format("{}: empty, and so a table with no rows", source_.name());
    if (plan_.genome) {
        return fmt::format("{}: {}, {}, with positions that count from {}", source_.name(),
                           encoding_.name, columns_of(*plan_.genome).name,
                           columns_of(*plan_.genome).first_base);
    }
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

std::optional<std::string> InputTable::remark_on_joined_time() const {
    const std::optional<std::size_t> column = plan_.layout.joined_time_column;
    if (!column || *column + 1 >= width()) return std::nullopt;
    if (!header().empty() && !column_number(first_part(options_.key_column))) return std::nullopt;
    return fmt::format(
        "{}: the date and the time count as one column, column {}, so the word after them is "
        "column {}",
        source_.name(), *column + 1, *column + 2);
}

std::vector<std::string> InputTable::remarks_on_idle_options() const {
    std::vector<std::string> warnings;
    const auto warn = [&](bool idle, std::string_view flag, std::string_view reason) {
        if (!idle || invented_) return;
        warnings.push_back(
            fmt::format("warning: {} does not apply to {}: {}", flag, source_.name(), reason));
    };
    const KeyFormat& given = options_.key;
    const bool time_keys = format().type == KeyType::time;
    const bool no_times = !has_written_times_ && (!time_keys || format().unit);
    const std::string_view why_no_times =
        time_keys ? "epoch numbers are the same everywhere"
                  : "it has no times; numbers are times only with --unit";
    warn(given.zone && no_times, "--zone", why_no_times);
    if (given.order) warn(no_times, fmt::format("--{}", name_of(*given.order)), why_no_times);
    const bool has_zone = given.zone || format().zone || options_.usual_zone;
    warn(given.clock_change && (no_times || !has_zone), "--clock-change",
         no_times ? why_no_times : "no zone is given");
    warn(!given.time_format.empty() && !time_keys, "--time-format", "its keys are not times");
    const bool placed = options_.genome || options_.y_column || format().type == KeyType::bytes;
    warn((given.unit && placed) || (given.serial_days && !time_keys), "--unit",
         "its keys are not times");
    warn(options_.x_unit && !plan_.x_angles,
         options_.x_unit == AngleUnit::hours ? "--hours" : "--degrees",
         "its rows are not points on the sphere");

    const LayoutOptions& layout = options_.layout;
    const bool json = plan_.layout.dialect.separator == Dialect::json;
    warn(json && layout.header, layout.header == true ? "--header" : "--no-header",
         "it is JSON Lines");
    warn(json && layout.quotes, layout.quotes == true ? "--quotes" : "--no-quotes",
         "it is JSON Lines");
    warn(layout.row_names == true && !plan_.layout.row_names, "--row-names",
         "it has no header that could lack a name");
    warn(options_.genome && !layout.comments, "--no-comments",
         "with --genome, a line that starts with # is always a comment");
    return warnings;
}

std::vector<std::string> InputTable::remarks() const {
    std::vector<std::string> remarks = remarks_on_idle_options();
    if (auto remark = remark_on_joined_time()) remarks.push_back(std::move(*remark));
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
    if (zone_hint_.unknown_place) {
        if (zoned().has_value() && survey_->key.names_zone() != true) {
            remarks.push_back(fmt::format(
                "warning: the times are read as {}, because the system's tzdata lacks the place in "
                "{}; install tzdata, or pass --zone",
                format().zone ? format().zone->name() : "UTC", in_quotes(zone_hint_.hint)));
        }
    } else if (!zone_hint_.hint.empty() && zoned() == false) {
        remarks.push_back(
            fmt::format("warning: the times are read as UTC, but the file says {}; pass --zone if "
                        "they are local",
                        in_quotes(zone_hint_.hint)));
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
    if (tally_.only_bad_rows) {
        remarks.push_back(fmt::format("warning: {} has no readable row", source_.name()));
    }
    return remarks;
}

}  // namespace pleat::ingest
