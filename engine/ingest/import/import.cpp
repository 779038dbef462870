// An import from start to end: for each file, its rows go into the table, and again from the start
// if its first rows gave the wrong types.
#include <pleat/ingest.hpp>
#include <pleat/text/csv.hpp>
#include <pleat/text/escape.hpp>

#include "engine/ingest/import/import_files.hpp"
#include "engine/ingest/import/table_load.hpp"

namespace pleat {

using ingest::fail;
using ingest::Failure;
using ingest::ImportFiles;
using ingest::InputTable;
using ingest::Reporter;
using ingest::RowKeys;
using ingest::TableLoad;
using ingest::Target;
using ingest::TypedColumns;

struct FileImport::State {
    State(const View* store, std::string_view table, std::span<const std::filesystem::path> paths,
          const ImportOptions& options)
        : target{std::string(table), options},
          takes_values(target.takes_values(target.existing(store))),
          files(store, target, paths) {}

    std::uint64_t write_file(Transaction& txn, InputTable& input, bool is_new, Reporter& reporter);
    std::uint64_t preview_file(InputTable& input, const Preview& preview, Reporter& reporter);

    Target target;
    bool takes_values;
    ImportFiles files;
};

std::uint64_t FileImport::State::write_file(Transaction& txn, InputTable& input, bool is_new,
                                            Reporter& reporter) {
    bool is_described = false;
    const auto describe = [&] {  // A guess is told only once it has held.
        if (!input.is_guessing() && !std::exchange(is_described, true)) reporter.describe(input);
    };
    std::unique_ptr<TableLoad> load;
    const auto add_rows = [&] {
        describe();
        load = takes_values ? load_as_values(txn, target, input, files.agreed())
                            : load_as_text(txn, target, input);
        files.begin("importing");
        load->add_rows();
    };
    try {
        add_rows();
    } catch (const Failure&) {
        files.begin("reading");
        const bool is_revised = input.revise_guess();
        describe();
        if (!is_revised || !is_new) throw;
        if (load) load->finish();  // A transaction cannot go on from half a load.
        load.reset();
        txn.drop_table(target.name);
        add_rows();
    }
    files.begin("sorting");
    const std::uint64_t rows = load->finish();
    input.require_readable_row(rows, target.options.append);
    describe();
    const std::vector<std::string> on_columns = load->record_columns();
    for (const std::string& remark : input.remarks()) reporter.remark(remark);
    for (const std::string& remark : on_columns) reporter.remark(remark);
    return rows;
}

std::uint64_t FileImport::State::preview_file(InputTable& input, const Preview& preview,
                                              Reporter& reporter) {
    input.revise_guess();
    reporter.describe(input);
    std::optional<TypedColumns> typed;
    if (takes_values) {
        typed.emplace(input, target.options);
        for (ColumnInfo& column : typed->columns) files.agreed().apply(column);
    }
    std::vector<std::string> names = typed ? typed->names() : input.header();
    while (names.size() < input.width()) names.push_back(fmt::format("column{}", names.size() + 1));
    if (preview.begin) preview.begin(target.form_for(*input.format().type), names);

    const RowKeys keys(input);
    std::uint64_t rows = 0;
    RecordKey key;
    for (input.start(typed ? typed->plan() : nullptr); input.next();) {
        if (!keys.read(key) || ++rows > preview.rows || !preview.row) continue;
        std::vector<std::string> cells;
        if (typed) {
            for (const CellValue& value : input.values()) append_text(cells.emplace_back(), value);
        }
        preview.row({input.line(), key, typed ? csv_of(cells) : std::string(input.csv())});
    }
    input.require_readable_row(rows, target.options.append);
    for (const std::string& remark : input.remarks()) reporter.remark(remark);
    if (!typed) return rows;
    for (const auto& [column, note] : typed->notes) reporter.remark(note);
    std::string types;
    for (const ColumnInfo& column : typed->columns) {
        types += fmt::format("{}{} is {}", types.empty() ? "" : ", ", in_quotes(column.name),
                             to_string(column.type));
    }
    reporter.remark(fmt::format("{}: column {}", input.name(), types));
    return rows;
}

FileImport::FileImport(const View* store, std::string_view table,
                       std::span<const std::filesystem::path> paths, const ImportOptions& options)
    : state_(detail::reporting_no_memory([&] {
          check_options(options);
          if (options.new_columns && !options.append && paths.size() < 2)
              fail<OptionError>("--new-columns needs --append, or several files");
          return std::make_unique<State>(store, table, paths, options);
      })) {}

FileImport::~FileImport() = default;

ImportResult FileImport::write(Transaction& txn) {
    const Target& target = state_->target;
    // Another writer may have made the table since the files were surveyed.
    const std::optional<AnyTable> found = target.existing(&txn);
    if (found) target.refuse_if_occupied(*found);
    if (found && target.takes_values(found) != state_->takes_values)
        fail("another writer has changed table {}; import again", in_quotes(target.name));
    try {
        return detail::reporting_no_memory([&] {
            ImportResult result;
            Reporter reporter{target.options, result};
            if (target.replaces_table()) txn.drop_table(target.name);
            if (found && target.options.replace)
                AnyWriter(txn, target.name).group(*target.options.group).clear();
            for (std::size_t file = 0; file < state_->files.size(); ++file) {
                const bool is_new = !txn.key_type(target.name);
                InputTable& input = state_->files.open(
                    file, is_new ? std::nullopt : std::optional(AnyTable(txn, target.name)));
                result.rows += state_->write_file(txn, input, is_new, reporter);
            }
            return result;
        });
    } catch (...) {
        txn.rollback();
        throw;
    }
}

ImportResult FileImport::dry_run(const Preview& preview) {
    return detail::reporting_no_memory([&] {
        ImportResult result;
        Reporter reporter{state_->target.options, result};
        for (std::size_t file = 0; file < state_->files.size(); ++file)
            result.rows +=
                state_->preview_file(state_->files.open_like_first(file), preview, reporter);
        return result;
    });
}

ImportResult import_files(Transaction& txn, std::string_view table,
                          std::span<const std::filesystem::path> paths,
                          const ImportOptions& options) {
    return FileImport(&txn, table, paths, options).write(txn);
}

ImportResult import_file(Transaction& txn, std::string_view table,
                         const std::filesystem::path& path, const ImportOptions& options) {
    return import_files(txn, table, {&path, 1}, options);
}

}  // namespace pleat
