// Every check comes before the first change, so that a refused row changes nothing.
#include "engine/rows/row_filer.hpp"

#include <algorithm>

#include <pleat/text/escape.hpp>

namespace pleat::engine {
namespace {

std::uint64_t code_of_cell(const Description& table, const ColumnInfo& column,
                           const CellValue& cell) {
    const Number number = cell.is_text() ? Number() : cell.number();
    if (number.is_missing()) refuse_cell(column, cell, "cannot be a key");
    const std::optional<std::uint64_t> code = KeyCodes(table.form.type).code_of(number);
    if (!code) refuse_cell(column, cell, why_not_a_key(table.form.type, number.to_decimal()));
    return *code;
}

}  // namespace

Number bound_of(const Description& table, const CellValue& bound) {
    const ColumnType own = table.columns[table.key].type;
    const KeyType type = table.form.type;
    if (type == KeyType::bytes) {
        detail::fail(ErrorCode::wrong_key_type,
                     "byte keys have no order; ask for one key, or for all the rows");
    }
    const bool is_of_the_kind =
        !bound.is_missing() && !bound.is_text() &&
        is_instant(bound.type()) == (type == KeyType::time) &&
        (bound.type() == ColumnType::duration) == (own == ColumnType::duration);
    if (!is_of_the_kind) {
        fail_with(ErrorCode::wrong_key_type, "the table's keys are of type {}, and {} is not",
                  to_string(own), shown(bound));
    }
    const Number number = bound.number();
    if (number.is_missing()) detail::fail(ErrorCode::invalid_argument, "a key must not be NaN");
    return number;
}

std::optional<RecordKey> exact_key(const Description& table, const CellValue& key) {
    if (table.form.type == KeyType::bytes) {
        if (key.is_text()) return RecordKey{0, key.text()};
        fail_with(ErrorCode::wrong_key_type, "the table's keys are text, and {} is not",
                  shown(key));
    }
    const std::optional<std::uint64_t> code =
        KeyCodes(table.form.type).code_of(bound_of(table, key));
    return code ? std::optional(RecordKey{*code}) : std::nullopt;
}

RowFiler::RowFiler(AnyWriter table, const RowFormat& format) : table_(std::move(table)) {
    start(format);
}

void RowFiler::start(const RowFormat& format) {
    const Description& own = format.description();
    is_ahead_ = true;
    stored_ = format.stored();
    encoder_ = own.encoding == RowEncoding::typed  ? typed_encoder(own, stored_.typed.size())
               : own.encoding == RowEncoding::text ? text_encoder(own)
                                                   : fixed_encoder(own, stored_.python);
    stamp_ = StoredDescription::stamp(table_);
    is_ahead_ = false;
}

void RowFiler::refresh() {
    const std::uint64_t stamp = StoredDescription::stamp(table_);
    if (stamp == stamp_ && !is_ahead_) [[likely]]
        return;
    StoredDescription stored = StoredDescription::of(table_);
    if (stored == stored_ && !is_ahead_) {
        stamp_ = stamp;
        return;
    }
    if (encoder_->unsaved() == Encoder::Unsaved::by_the_end) {
        detail::fail(ErrorCode::stale,
                     "another writer has changed the table's columns in the middle of this load");
    }
    start(*RowFormat::of(table_, std::move(stored)));
}

const Description& RowFiler::description() {
    refresh();
    return encoder_->description();
}

void RowFiler::save() {
    if (encoder_->unsaved() == Encoder::Unsaved::nothing) return;
    if (encoder_->unsaved() == Encoder::Unsaved::by_the_end) refresh();
    is_ahead_ = true;
    encoder_->save(table_, stored_);
    stamp_ = StoredDescription::stamp(table_);
    is_ahead_ = false;
}

std::span<const CellValue> RowFiler::fit(std::span<const CellValue> cells) {
    const Description& table = description();
    const std::size_t width = table.width();
    widens_ = false;
    const auto fits = [&](std::size_t i) {
        const ColumnInfo& column = table.columns[i];
        const CellValue& cell = cells[i];
        return cell.is_missing() ||
               (cell.type() == column.type && column.typing != Typing::unknown &&
                (column.type != ColumnType::decimal || has_value(column.type, cell.exact())));
    };
    if (cells.size() == width) {
        std::size_t first = 0;
        while (first < width && fits(first)) ++first;
        if (first == width) [[likely]]
            return cells;
    } else if (cells.size() > width || cells.size() != known_width_ || known_width_ == 0) {
        fail_with(ErrorCode::invalid_argument, "the table has {}, and the row has {}",
                  counted(width, "column"), counted(cells.size(), "cell"));
    }
    fitted_.assign(width, {});
    for (std::size_t i = 0; i < cells.size(); ++i) {
        const ColumnInfo& column = table.columns[i];
        const CellValue& cell = cells[i];
        if (cell.is_missing()) continue;
        if (cell.type() == ColumnType::decimal && !has_value(cell.type(), cell.exact()))
            fail_with(ErrorCode::invalid_argument, "column {}: the decimal has too many digits",
                      in_quotes(column.name));
        std::optional<CellValue> cast;
        if (column.typing != Typing::unknown) cast = cell.cast(column.type);
        const std::optional<ColumnType> wider =
            cast ? std::nullopt : wider_type(column, cell.type());
        if (wider) cast = cell.cast(*wider);
        if (!cast) refuse_cell(column, cell);
        widens_ = widens_ || wider;
        fitted_[i] = *cast;
    }
    return fitted_;
}

RecordKey RowFiler::key_of(std::span<const CellValue> cells) {
    const Description& table = encoder_->description();
    if (!table.key_rule.empty()) {
        fail_with(
            ErrorCode::invalid_argument,
            "the table's keys are worked out from its cells by a rule ({}) that only an import "
            "knows; add its rows from a file",
            table.key_rule);
    }
    const ColumnInfo& column = table.columns[table.key];
    CellValue first = table.key_parts.empty() ? cells[table.key] : CellValue();
    if (!table.key_parts.empty()) {
        part_.clear();
        for (const std::size_t part : table.key_parts) {
            if (part != table.key_parts[0]) part_ += ' ';
            append_text(part_, cells[part]);
        }
        ColumnInfo joined = column;
        joined.spelling.joined = true;
        key_bytes_ = part_;
        first = CellParser(joined).value_of(key_bytes_);
    }
    if (table.form.type == KeyType::bytes) {
        if (!first.is_text()) refuse_cell(column, first, "cannot be a key");
        return {0, first.text()};
    }
    RecordKey key{code_of_cell(table, column, first)};
    if (table.second)
        key.second = code_of_cell(table, table.columns[*table.second], cells[*table.second]);
    return key;
}

std::string_view RowFiler::group_of(std::span<const CellValue> cells,
                                    std::optional<std::string_view> one_group) {
    const Description& table = encoder_->description();
    if (table.by.empty()) return one_group.value_or("");
    group_text_.clear();
    for (std::size_t i = 0; i < table.by.size(); ++i) {
        const CellValue& cell = cells[table.by[i]];
        part_.clear();
        // A text table's group is named by its cell as that is written.
        table.encoding == RowEncoding::text ? append_text(part_, cell)
                                            : append_group_part(part_, cell);
        if (i > 0) group_text_ += ',';
        table.by.size() == 1 ? void(group_text_ += part_) : append_cell(group_text_, part_);
    }
    if (one_group && one_group != group_text_) {
        fail_with(ErrorCode::invalid_argument, "the row belongs to the group {}, not to {}",
                  in_quotes(group_text_), in_quotes(*one_group));
    }
    return group_text_;
}

RowPlace RowFiler::place_of(std::span<const CellValue> cells,
                            std::optional<std::string_view> one_group) {
    cells = fit(cells);
    const RecordKey key = key_of(cells);
    return {key, std::string(group_of(cells, one_group))};
}

RowFiler::Filed RowFiler::file(std::span<const CellValue> cells,
                               std::optional<std::string_view> one_group) {
    cells = fit(cells);
    const RecordKey key = key_of(cells);
    return encode(key, group_of(cells, one_group), cells);
}

RowFiler::Filed RowFiler::file(const RecordKey& key, std::string_view group,
                               std::span<const CellValue> cells) {
    return encode(key, group, fit(cells));
}

RowFiler::Filed RowFiler::encode(RecordKey key, std::string_view group,
                                 std::span<const CellValue> cells) {
    table_.check(key);
    std::size_t text_bytes = 0;
    for (const CellValue& cell : cells) text_bytes += cell.is_text() ? cell.text().size() : 0;
    if (text_bytes > limits::value_bytes || group.size() > limits::name_bytes) {
        detail::fail(ErrorCode::too_large,
                     text_bytes > limits::value_bytes
                         ? "the row is larger than the limit of 1 GiB"
                         : "the group's name is longer than the limit of 1024 bytes");
    }
    group_.borrow(group, encoder_->description().by.size());
    try {
        widens_ ? encoder_->encode_wider(key, group_, cells, value_)
                : encoder_->encode(key, group_, cells, value_);
    } catch (const std::bad_alloc&) {
        is_ahead_ = true;
        throw;
    }
    if (encoder_->unsaved() != Encoder::Unsaved::nothing) {
        // The key and group may be views of the transaction, which saving the description ends.
        key.bytes = key_bytes_ = key.bytes;
        group_.own();
        if (encoder_->unsaved() == Encoder::Unsaved::before_the_row) save();
    }
    return {key, group_.name(), value_};
}

std::vector<CellValue> RowFiler::parse(Cells texts) {
    const Description& table = description();
    if (texts.size() != table.width()) {
        fail_with(ErrorCode::invalid_argument, "the table has {}, and the row has {}",
                  counted(table.width(), "column"), counted(texts.size(), "cell"));
    }
    std::vector<CellValue> cells;
    for (std::size_t i = 0; i < texts.size(); ++i) {
        ColumnInfo column = table.columns[i];
        if (column.typing == Typing::unknown) {
            ColumnSurvey survey;
            survey.add(texts[i]);
            column = survey.conclude(column.name, DecimalMark::point);
        }
        cells.push_back(CellParser(column).value_of(texts[i]));
    }
    return cells;
}

void RowFiler::add_column(const ColumnInfo& column) {
    if (std::ranges::count(description().columns, column.name, &ColumnInfo::name) > 0) {
        fail_with(ErrorCode::invalid_argument, "the table has a column {} already",
                  in_quotes(column.name));
    }
    is_ahead_ = true;
    encoder_->add_column(column);
    save();
}

}  // namespace pleat::engine
