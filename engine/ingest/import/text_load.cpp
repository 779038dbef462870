// A text table keeps each row as CSV, with a Schema and the columns that its cells have shown.
#include <pleat/text/csv.hpp>
#include <pleat/text/escape.hpp>
#include <pleat/text/schema.hpp>

#include "engine/ingest/import/table_load.hpp"
#include "engine/ingest/layout/columns.hpp"

namespace pleat::ingest {
namespace {

Schema schema_of(const InputTable& input) {
    const KeyFormat& keys = input.format();
    // Beside keys that are not times, the user's zone is that of the other columns.
    const auto& zone = keys.zone ? keys.zone : input.options().key.zone;
    const std::vector<std::size_t>& y_columns = input.y_columns();
    return {.width = input.width(),
            .header = input.header(),
            .key_column = input.key_column(),
            .unit = keys.unit,
            .order = keys.order,
            .time_format = keys.time_format,
            .serial_days = keys.serial_days,
            .more_key_columns = {input.key_columns().begin() + 1, input.key_columns().end()},
            .group_columns = input.group_columns(),
            .end_column = input.end_column(),
            .y_column = input.y_column(),
            .zone = zone && zone->name() != "UTC" ? zone->name() : "",
            .zoned = input.zoned(),
            .mark = keys.mark == DecimalMark::comma ? keys.mark : std::nullopt,
            .untyped = input.type_is_default(),
            .genome = std::string(genome_name_of(input)),
            .more_y_columns = {y_columns.begin() + (y_columns.empty() ? 0 : 1), y_columns.end()},
            .hours = input.options().sphere && input.options().x_unit == AngleUnit::hours};
}

/// The table's columns stay, and the first rows that it gets say how its keys are spelled.
void adopt_spelling(Schema& schema, const Schema& read) {
    schema.unit = read.unit;
    schema.order = read.order;
    schema.time_format = read.time_format;
    schema.serial_days = read.serial_days;
    schema.zone = read.zone;
    schema.zoned = read.zoned;
    schema.mark = read.mark;
    schema.untyped = read.untyped;
}

bool prove_comma(const std::vector<ColumnInfo>& columns) {
    const auto any_has = [&](DecimalMark mark) {
        return std::ranges::any_of(
            columns, [&](const ColumnInfo& column) { return column.spelling.mark == mark; });
    };
    return any_has(DecimalMark::comma) && !any_has(DecimalMark::point);
}

class TextLoad final : public TableLoad {
public:
    TextLoad(Transaction& txn, const Target& target, InputTable& input)
        : target_(target), input_(input), table_(open_table(txn)), loader_(prepare()) {}

    void add_rows() override {
        input_.start();
        const bool in_order = sources_.empty();
        for_each_row(input_, target_.options, [&](const RecordKey& key, std::string_view group) {
            loader_.add(group, key, in_order ? input_.csv() : reordered_row());
        });
    }

    std::uint64_t finish() override { return loader_.finish(); }

    std::vector<std::string> record_columns() override {
        if (is_foreign_) return {};
        const Schema read = schema_of(input_);
        Schema schema = schema_.value_or(read);
        if (schema.untyped) adopt_spelling(schema, read);
        if (schema.header.empty()) schema.width = std::max(schema.width, read.width);
        save(schema);
        if (schema.width > limits::columns) return {};

        std::vector<ColumnInfo> added = input_.written_columns();
        if (!sources_.empty()) {
            const std::vector<ColumnInfo> own = std::exchange(added, {});
            for (const std::size_t source : sources_) {
                added.push_back(source < own.size()
                                    ? own[source]
                                    : ColumnInfo{.name = "", .typing = Typing::unknown});
            }
        }
        std::vector<std::string> remarks = record_text_columns(table_, before_, added);
        for (std::string& remark : remarks) remark.insert(0, "warning: ");
        if (prove_comma(text_columns(table_))) schema.mark = DecimalMark::comma;
        save(schema);
        return remarks;
    }

private:
    AnyWriter open_table(Transaction& txn) {
        if (txn.key_type(target_.name)) {
            const AnyTable table(txn, target_.name);
            schema_ = Schema::decode(table.metadata());
            if (schema_ && schema_->untyped && !has_records(table)) {
                txn.drop_table(target_.name);
            } else if (schema_) {
                schema_->untyped = false;
                if (schema_->width <= limits::columns) before_ = text_columns(table);
            }
        }
        return {txn, target_.name, target_.form_for(*input_.format().type)};
    }

    AnyLoader prepare() {
        is_foreign_ = !schema_ && (!table_.metadata().empty() || has_records(table_));
        if (schema_) line_up(*schema_);
        return table_.loader();
    }

    void line_up(Schema& schema) {
        Target::check_genome(input_, schema.genome);
        sources_ = line_up_columns(input_.header(), schema.header, input_.name(),
                                   target_.options.new_columns);
        for (std::size_t i = schema.width; i < sources_.size(); ++i)
            schema.header.push_back(input_.header()[sources_[i]]);
        schema.width = std::max(schema.width, sources_.size());
        check_place("key", schema.key_column, input_.key_column());
        check_place("end", schema.end_column, input_.end_column());
        check_place("y", schema.y_column, input_.y_column());
        target_.check_groups(schema.group_columns.size());
    }

    void check_place(std::string_view role, std::optional<std::size_t> stored,
                     std::optional<std::size_t> given) const {
        if (!stored || !given) return;
        if (!sources_.empty())
            given =
                static_cast<std::size_t>(std::ranges::find(sources_, *given) - sources_.begin());
        if (given == stored) return;
        fail("{}: the table's {} is its column {}, not column {}", input_.name(), role, *stored + 1,
             *given + 1);
    }

    /// The present row, with its cells in the order of the table's columns.
    std::string_view reordered_row() {
        row_.clear();
        for (std::size_t i = 0; i < sources_.size(); ++i) {
            if (i > 0) row_ += ',';
            append_cell(row_, input_.cell(sources_[i]));
        }
        input_.append_surplus(row_);
        return row_;
    }

    void save(const Schema& schema) {
        if (const std::string text = schema.encode(); text != table_.metadata())
            table_.set_metadata(text);
    }

    const Target& target_;
    InputTable& input_;
    /// Of the table as it was, if an import made it.
    std::optional<Schema> schema_;
    std::vector<ColumnInfo> before_;
    /// It has records or metadata that no import wrote, and must not be taken for rows.
    bool is_foreign_ = false;
    /// For each column of the table, the file's column that fills it. Empty if they line up.
    std::vector<std::size_t> sources_;
    std::string row_;
    AnyWriter table_;
    AnyLoader loader_;
};

}  // namespace

std::unique_ptr<TableLoad> load_as_text(Transaction& txn, const Target& target, InputTable& input) {
    return std::make_unique<TextLoad>(txn, target, input);
}

}  // namespace pleat::ingest
