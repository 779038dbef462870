// What is learned before the rows are read: the layout from the file's start, and the format of the
// keys from a survey of them. input_columns.cpp finds the columns, input_cells.cpp surveys them,
// input_rows.cpp reads the rows, and input_report.cpp tells the user.
#include "engine/ingest/input/input_table.hpp"

#include "engine/ingest/layout/columns.hpp"
#include "engine/ingest/layout/header_zone.hpp"

namespace pleat::ingest {
namespace {

constexpr std::uint64_t rows_surveyed_at_least = 10'000;

LayoutRequest request_for(const std::string& file, const InputOptions& options) {
    LayoutRequest request{file,        options.layout, {options.key_column},
                          options.key, options.genome, options.sphere};
    std::vector<std::string>& wanted = request.wanted;
    wanted.insert(wanted.end(), options.group_columns.begin(), options.group_columns.end());
    if (options.end_column) wanted.push_back(*options.end_column);
    if (options.y_column) wanted.push_back(*options.y_column);
    wanted.insert(wanted.end(), options.value_columns.begin(), options.value_columns.end());
    return request;
}

KeyFormat format_from(const KeySurvey& cells, const Layout& layout) {
    KeyFormat format = cells.conclude(layout.marks.mark_for(cells, layout.dialect.separator));
    format.doubts_point = !format.mark && cells.unexplained_mark();
    return format;
}

}  // namespace

InputTable::InputTable(Source& source, InputOptions options,
                       std::function<void(std::uint64_t)> tick)
    : source_(source), options_(std::move(options)), tick_(std::move(tick)) {
    if (options_.threads == 0) options_.threads = usual_threads();
    {
        Decoder text(unpacked(source_, true), options_.encoding);
        plan_.layout = infer_layout(text, request_for(source_.name(), options_));
    }
    if (plan_.layout.dialect.separator == Dialect::json) find_json_columns();
    if (options_.genome) adopt_genome_columns();
    if (width() == 0) {
        if (!options_.allow_empty)
            fail("{} is empty: it has no header and no rows", source_.name());
        std::vector<std::string> wanted = request_for(source_.name(), options_).wanted;
        wanted.insert(wanted.end(), options_.columns_if_empty.begin(),
                      options_.columns_if_empty.end());
        invent_columns(wanted);
    }
    find_columns();
    if (options_.key.zone || options_.key.order || options_.key.clock_change) look_for_times();
    choose_zone();
    given_ = plan_;
    survey(!options_.key.type && !options_.guess_type);
}

/// The columns come in the order in which they first appear, so one thread finds them.
void InputTable::find_json_columns() {
    open(true);
    RowSplitter splitter(plan_.layout.dialect);
    Lines lines;
    std::uint64_t line = plan_.layout.first_data_line;
    for (SplitRow row; !text_->chunks.ended(); line = splitter.line()) {
        text_->chunks.read(lines);
        for (splitter.start(lines.text(), line, true); splitter.next(row);) {
            const bool skippable = row.kind == SplitRow::Kind::malformed;
            if (row.kind == SplitRow::Kind::broken || (skippable && !options_.skip_bad_rows)) {
                fail("{}:{}: {}{}", source_.name(), row.line, row.problem,
                     skippable ? "; pass --skip-bad-rows" : "");
            }
        }
        if (tick_) tick_(line);
    }
    plan_.layout.header = splitter.field_names();
    plan_.layout.dialect.width = plan_.layout.header.size();
}

void InputTable::choose_zone() {
    if (plan_.format.zone) return;
    HeaderZone named = find_header_zone(plan_.layout, plan_.key_columns);
    plan_.format.zone = named.zone ? named.zone : options_.usual_zone;
    if (!plan_.format.zone || named.unknown_place) zone_hint_ = std::move(named);
}

void InputTable::survey(bool whole_file) {
    plan_ = given_;
    survey_.emplace(given_);
    // The first rows are too few to be worth reading ahead of.
    begin_pass(true, {.keeps_rows = false, .survey = survey_}, whole_file ? options_.threads : 1);
    guessing_ = false;
    while (next_batch()) {
        survey_->merge(*batch_->survey);
        if (!batch_->rows.empty() && !pass_over(batch_->rows[0])) break;
        const auto is_undecided = [](const KeySurvey& cells) { return cells.is_undecided(); };
        if (!whole_file && !batch_->is_last && survey_->rows >= rows_surveyed_at_least &&
            !is_undecided(survey_->key) && std::ranges::none_of(survey_->numbers, is_undecided)) {
            guessing_ = !options_.key.type;
            break;
        }
    }
    close();
    plan_ = conclude(*survey_);
}

RowPlan InputTable::conclude(const Survey& survey) const {
    RowPlan plan = given_;
    Dialect& dialect = plan.layout.dialect;
    if (plan.layout.header.empty()) dialect.width = std::max(dialect.width, survey.widest);
    plan.format = format_from(survey.key, plan.layout);
    if (plan.format.type != KeyType::time) plan.format.zone = nullptr;
    for (std::size_t i = 0; i < plan.numbers.size(); ++i) {
        KeyFormat& format = plan.numbers[i].format;
        format = plan.numbers[i].is_part_of_key ? plan.format
                                                : format_from(survey.numbers[i], plan.layout);
        format.joined = i == 0 && plan.y_columns.size() > 1;
        if (format.type == KeyType::bytes) format.type = KeyType::f64;
    }
    return plan;
}

bool InputTable::revise_guess() {
    const bool guessed_cells = guesses_cells();
    const KeyFormat guess = format();
    if (guessing_) survey(true);
    const bool keys_differ = format() != guess;
    if (!cell_survey_ || (!keys_differ && !guessed_cells)) return keys_differ;
    const std::vector<ColumnInfo> columns = guessed_columns_;
    survey_cells(cell_use_ == CellUse::text ? CellUse::text : CellUse::values);
    return keys_differ || columns != guessed_columns_;
}

std::optional<bool> InputTable::zoned() const {
    if (format().type != KeyType::time || format().unit) return std::nullopt;
    if (format().zone) return true;
    return format().serial_days ? false : survey_->key.names_zone();
}

std::optional<std::size_t> InputTable::group_column() const {
    return group_columns().empty() ? std::nullopt : std::optional(group_columns()[0]);
}

std::optional<std::size_t> InputTable::end_column() const {
    return options_.end_column ? std::optional(plan_.numbers[0].column) : std::nullopt;
}

std::optional<std::size_t> InputTable::y_column() const {
    return options_.y_column ? std::optional(plan_.numbers[0].column) : std::nullopt;
}

}  // namespace pleat::ingest
