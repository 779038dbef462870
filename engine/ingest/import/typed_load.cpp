// A typed table, or a frame's, takes values. They are read in the file's spelling and as the
// table's types.
#include <numeric>

#include <pleat/row_writer.hpp>
#include <pleat/text/escape.hpp>

#include "engine/ingest/import/table_load.hpp"
#include "engine/ingest/layout/columns.hpp"

namespace pleat::ingest {
namespace {

bool is_first_role(ColumnRole role) {
    return role == ColumnRole::key || role == ColumnRole::start || role == ColumnRole::x;
}

bool is_second_role(ColumnRole role) {
    return role == ColumnRole::end || role == ColumnRole::y;
}

/// Values are printed with a decimal point, so a row that is typed in must be read with one too.
void forget_mark(ColumnInfo& column) {
    column.spelling.mark.reset();
    column.spelling.doubts_point = false;
}

class TypedLoad final : public TableLoad {
public:
    TypedLoad(Transaction& txn, const Target& target, InputTable& input, const AgreedTypes& agreed)
        : target_(target),
          input_(input),
          agreed_(agreed),
          file_(input, target.options),
          rows_(open_table(txn)),
          plan_(line_up()),
          loader_(rows_.loader()) {}

    void add_rows() override {
        input_.start(plan_);
        for_each_row(input_, target_.options, [&](const RecordKey& key, std::string_view group) {
            loader_.add(key, group, input_.values());
        });
    }

    std::uint64_t finish() override { return loader_.finish(); }
    std::vector<std::string> record_columns() override { return notes_; }

private:
    /// The options of a table with the file's own columns.
    RowOptions options_for_file() const {
        RowOptions made{.columns = file_.columns, .key = file_.columns[file_.key].name};
        if (file_.second) made.end = file_.columns[*file_.second].name;
        for (const std::size_t column : file_.by) made.by.push_back(file_.columns[column].name);
        for (std::size_t i = 0; i < made.columns.size(); ++i) {
            if (i != file_.key && i != file_.second) agreed_.apply(made.columns[i]);
        }
        return made;
    }

    /// A table that was made from a header alone keeps its columns, and takes the file's key type.
    RowOptions options_for_rows(const Rows& old) const {
        RowOptions made{.columns = old.columns()};
        for (const std::size_t column : old.by()) made.by.push_back(made.columns[column].name);
        for (ColumnInfo& column : made.columns) {
            const bool is_first = is_first_role(column.role);
            if (!is_first && !is_second_role(column.role)) continue;
            const std::string name = (is_first ? made.key : made.end) = column.name;
            column = file_.columns[is_first ? file_.key : file_.second.value_or(file_.key)];
            column.name = name;
        }
        return made;
    }

    RowWriter open_table(Transaction& txn) {
        const TableForm form = target_.form_for(*input_.format().type);
        RowOptions made = options_for_file();
        if (txn.key_type(target_.name)) {
            const Rows old = Rows::unsurveyed(AnyTable(txn, target_.name), "");
            const bool has_values =
                old.encoding() == RowEncoding::typed || old.encoding() == RowEncoding::fixed;
            if (has_values && !Remembered::by(old.table()).awaits_key_type) {
                const AnyWriter same_form(txn, target_.name, form);  // Fails if it has another.
                return txn.rows(target_.name);
            }
            if (has_values) made = options_for_rows(old);
            if (old.encoding() != RowEncoding::plain) txn.drop_table(target_.name);
        }
        if (form.kind == TableKind::points) {
            made.x = std::exchange(made.key, {});
            made.y = std::exchange(made.end, {});
        }
        std::ranges::for_each(made.columns, forget_mark);
        made.ends = form.half_open ? Ends::half_open : Ends::closed;
        made.surface = form.sphere ? Surface::sphere : Surface::plane;
        made.key_rule = genome_name_of(input_);
        txn.rows(target_.name, made);
        if (form.sphere && input_.options().x_unit == AngleUnit::hours)
            AnyWriter(txn, target_.name).set_attribute(hours_attribute, "yes");
        return txn.rows(target_.name);
    }

    /// For each of the table's columns, and then each new one, its place among the file's.
    std::vector<std::size_t> find_sources(const std::vector<ColumnInfo>& stored) const {
        std::vector<std::string> names = file_.names();
        std::vector<std::string> stored_names;
        for (const ColumnInfo& column : stored) stored_names.push_back(column.name);
        if (input_.header().empty() && !has_numbered_names(stored_names)) {
            for (std::size_t i = 0; i < std::min(names.size(), stored.size()); ++i)
                names[i] = stored_names[i];
        }
        // A table of keys and dtype values has no name of its own for the key.
        for (const ColumnInfo& column : stored) {
            const bool is_first = is_first_role(column.role);
            if (rows_.encoding() != RowEncoding::fixed ||
                (!is_first && !is_second_role(column.role)))
                continue;
            std::string& name = names[is_first ? file_.key : file_.second.value_or(file_.key)];
            if (!has_name(stored_names, name) && !has_name(names, column.name)) name = column.name;
        }
        std::vector<std::size_t> from =
            line_up_columns(names, stored_names, input_.name(), target_.options.new_columns);
        if (!from.empty()) return from;
        from.resize(names.size());
        std::iota(from.begin(), from.end(), 0);
        return from;
    }

    static bool has_name(const std::vector<std::string>& names, std::string_view name) {
        return std::ranges::any_of(names, [&](const auto& own) { return same_name(own, name); });
    }
    static bool has_numbered_names(const std::vector<std::string>& names) {
        return names[0] == "column1";
    }

    void check_roles(const std::vector<ColumnInfo>& stored,
                     const std::vector<std::size_t>& from) const {
        const auto check = [&](std::size_t place, std::size_t given) {
            if (from[place] == given) return;
            fail("{}: the table's {} is its column {}, not {}", input_.name(),
                 to_string(stored[place].role), in_quotes(stored[place].name),
                 in_quotes(file_.columns[given].name));
        };
        for (std::size_t i = 0; i < stored.size(); ++i) {
            if (is_first_role(stored[i].role)) check(i, file_.key);
            if (is_second_role(stored[i].role)) check(i, file_.second.value_or(file_.key));
            if (from[i] != SIZE_MAX || target_.options.new_columns) continue;
            fail("{} lacks the table's column {}; pass --new-columns to leave its cells missing",
                 input_.name(), in_quotes(stored[i].name));
        }
        const std::vector<std::size_t> by = rows_.by();
        target_.check_groups(by.size());
        for (std::size_t i = 0; i < std::min(by.size(), file_.by.size()); ++i)
            check(by[i], file_.by[i]);
    }

    /// The table's column, as the cells of the file's column `source` are to be read for it.
    ColumnInfo read_as(ColumnInfo stored, std::size_t source) const {
        ColumnInfo own = file_.columns[source];
        const bool is_key = source == file_.key || source == file_.second;
        if (!is_key && own.typing == Typing::declared && own.type != stored.type &&
            stored.typing != Typing::unknown) {
            fail("{}: column {} is of type {} in the table, not {}", input_.name(),
                 in_quotes(stored.name), to_string(stored.type), to_string(own.type));
        }
        if (stored.typing == Typing::unknown) {
            agreed_.apply(own);
            return own;
        }
        const KeyFormat remembered = std::exchange(stored.spelling, own.spelling);
        if (own.spelling.type != KeyType::time && own.typing != Typing::declared) {
            stored.spelling.unit = remembered.unit;
            stored.spelling.serial_days = remembered.serial_days;
            stored.spelling.time_format = remembered.time_format;
        }
        const bool is_cell = file_.origins[source].kind == CellOrigin::Kind::cell;
        if (is_cell && own.spelling.type == KeyType::time && !own.zone.empty() &&
            (target_.options.zone || input_.zone_in_name(source))) {
            stored.zone = own.zone;
        }
        return stored;
    }

    std::shared_ptr<const CellPlan> line_up() {
        Target::check_genome(input_, rows_.key_rule());
        std::vector<ColumnInfo> columns = rows_.columns();
        const std::vector<std::size_t> from = find_sources(columns);
        check_roles(columns, from);
        for (std::size_t i = columns.size(); i < from.size(); ++i) {
            agreed_.apply(columns.emplace_back(file_.columns[from[i]]));
            forget_mark(columns.back());
            rows_.add_column(columns.back());
        }
        for (std::size_t i = 0; i < from.size(); ++i) {
            if (from[i] == SIZE_MAX) continue;
            columns[i] = read_as(columns[i], from[i]);
            const auto note = file_.notes.find(from[i]);
            if (note != file_.notes.end() && columns[i].type == ColumnType::text)
                notes_.push_back(note->second);
        }
        return file_.plan(columns, from);
    }

    const Target& target_;
    InputTable& input_;
    const AgreedTypes& agreed_;
    TypedColumns file_;
    std::vector<std::string> notes_;
    RowWriter rows_;
    std::shared_ptr<const CellPlan> plan_;
    RowLoader loader_;
};

}  // namespace

std::unique_ptr<TableLoad> load_as_values(Transaction& txn, const Target& target, InputTable& input,
                                          const AgreedTypes& agreed) {
    return std::make_unique<TypedLoad>(txn, target, input, agreed);
}

}  // namespace pleat::ingest
