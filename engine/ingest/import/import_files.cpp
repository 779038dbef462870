// A guess at the types spares a pass over the file. It is made only for a single file that makes a
// new table, because only that table can be dropped and begun again.
#include "engine/ingest/import/import_files.hpp"

#include <algorithm>

#include "engine/ingest/layout/columns.hpp"

namespace pleat::ingest {
namespace {

/// Nothing if no type holds both. The later file is then refused at its first key.
std::optional<KeyType> key_type_for_both(KeyType a, KeyType b) {
    const auto is_number = [](KeyType type) {
        return type != KeyType::time && type != KeyType::bytes;
    };
    if (a == b) return a;
    if (!is_number(a) || !is_number(b)) return std::nullopt;
    return a == KeyType::f64 || b == KeyType::f64 ? KeyType::f64 : KeyType::u64;
}

}  // namespace

ImportFiles::ImportFiles(const View* store, const Target& target,
                         std::span<const std::filesystem::path> paths)
    : target_(target),
      paths_(paths.begin(), paths.end()),
      given_(input_options_of(target.options)),
      sources_(paths.size()) {
    if (paths.empty()) fail<OptionError>("there is no file to import");
    if (std::ranges::count(paths, "-") > 1)
        fail<OptionError>("only one of the files can be standard input");
    const ImportOptions& options = target.options;
    for (const ColumnInfo& declared : options.columns) {
        const bool is_key =
            options.key && (same_name(declared.name, *options.key) ||
                            (options.end && same_name(declared.name, *options.end)));
        if (is_key && !given_.key.type) given_.key.type = key_type_of(declared.type);
    }
    const std::optional<AnyTable> table = target.existing(store);
    if (size() > 1 && (!table || options.new_columns || !has_records(*table)))
        agree_on_types(table);
    open(0, table);
}

void ImportFiles::begin(const char* activity) {
    activity_ = activity;
    if (target_.options.progress) target_.options.progress({activity});
}

void ImportFiles::start(std::size_t file, const InputOptions& options) {
    input_.reset();
    if (open_file_ < size() && sources_[open_file_]->size()) sources_[open_file_].reset();
    open_file_ = SIZE_MAX;
    std::unique_ptr<FileSource>& source = sources_[file];
    if (!source)
        source = std::make_unique<FileSource>(paths_[file].string(), target_.options.spool_folder);
    begin("reading");
    input_.emplace(*source, options, [this, &source](std::uint64_t rows) {
        if (target_.options.progress)
            target_.options.progress({activity_, rows, source->progress()});
    });
    open_file_ = file;
}

void ImportFiles::agree_on_types(const std::optional<AnyTable>& table) {
    InputOptions options = given_;
    if (table) target_.consult(*table, options);
    const bool takes_values = target_.takes_values(table);
    std::optional<KeyType> type;
    for (std::size_t file = 0; file < size(); ++file) {
        start(file, options);
        const KeyType own = *input_->format().type;
        if (!input_->type_is_default())
            type = type ? key_type_for_both(*type, own).value_or(*type) : own;
        if (!takes_values) continue;
        input_->survey_cells(CellUse::values);
        agreed_.add(TypedColumns(*input_, target_.options));
    }
    given_.key.type = type;
    open_file_ = SIZE_MAX;
}

InputTable& ImportFiles::open(std::size_t file, const std::optional<AnyTable>& table) {
    if (file == open_file_) return *input_;
    InputOptions options = given_;
    if (table && file == 0) target_.consult(*table, options);
    if (table && file > 0) {
        Target appending = target_;
        appending.options.append = true;
        appending.consult(*table, options);
    }
    const bool takes_values = target_.takes_values(table);
    options.guess_type = !table && size() == 1;
    const CellUse use = !takes_values        ? CellUse::text
                        : options.guess_type ? CellUse::guessed_values
                                             : CellUse::values;
    if (file == 0) first_options_ = options;
    if (file == 0) first_use_ = use;
    start(file, options);
    input_->survey_cells(use);
    return *input_;
}

InputTable& ImportFiles::open_like_first(std::size_t file) {
    if (file == open_file_) return *input_;
    start(file, first_options_);
    input_->survey_cells(first_use_);
    return *input_;
}

}  // namespace pleat::ingest
