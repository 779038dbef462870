// load: a dump's tables go into a store, in one transaction.
#include <set>

#include <pleat/text/column_survey.hpp>
#include <pleat/text/escape.hpp>
#include <pleat/text/schema.hpp>

#include "commands/access.hpp"
#include "commands/commands.hpp"
#include "commands/idle_options.hpp"
#include "dump/reader.hpp"
#include "failure.hpp"
#include "tables.hpp"

namespace pleat::cli {
namespace {

constexpr std::string_view python_attribute = "pleat.python";

class StoreSink : public DumpSink {
public:
    StoreSink(const Arguments& args, Transaction& txn, std::function<void(std::uint64_t)> tick)
        : args_(args), txn_(txn), tick_(std::move(tick)) {}

    void table(std::string_view name, const TableForm& form) override {
        if (table_ && name == name_ && form == table_->form()) return;
        finish();
        name_ = name;
        appending_ = false;
        if (seen_.insert(name_).second && txn_.key_type(name)) {
            if (!args_.append && !args_.replace) {
                fail("the store already has a table {}; pass --append or --replace",
                     in_quotes(name));
            }
            if (args_.replace) txn_.drop_table(name);
            appending_ = args_.append;
        }
        table_.emplace(txn_, name, form);
        if (args_.type && to_string(form.type) != *args_.type) of_other_type_.insert(name_);
        dump_has_rows_ = dump_has_text_ = dump_has_dtype_ = false;
    }

    void metadata(std::string_view bytes) override {
        const std::string_view present = table_->metadata();
        if (!appending_) return table_->set_metadata(bytes);
        const auto ours = Schema::decode(present);
        const auto theirs = Schema::decode(bytes);
        dump_has_text_ = theirs.has_value();
        if (ours && theirs && ours->header != theirs->header) {
            fail("table {} has other columns in the dump than in the store", in_quotes(name_));
        }
        if (!ours || !theirs || ours->width > limits::columns) return;
        // Unless the dump has recorded its columns, its metadata says how they are spelled.
        columns_added_ = columns_before_ = text_columns(*table_);
        for (ColumnInfo& column : columns_added_) {
            if (ours->mark != theirs->mark && column.spelling.mark)
                column.spelling.mark = theirs->mark.value_or(DecimalMark::point);
            if (ours->zone != theirs->zone && column.spelling.type == KeyType::time)
                column.zone = theirs->zone;
        }
    }

    void attribute(std::string_view name, std::string_view bytes) override {
        if (!appending_) return table_->set_attribute(name, bytes);
        if (name == text_columns_attribute && !columns_added_.empty()) {
            table_->set_attribute(name, bytes);  // finish() records the columns of both.
            columns_added_ = text_columns(*table_);
            return;
        }
        dump_has_rows_ |= name == rows_attribute;
        dump_has_dtype_ |= name == python_attribute;
        // An attribute may say how the values are laid out, and two layouts must not be mixed.
        if (table_->attribute(name).value_or(bytes) != bytes) {
            fail("attribute {} of table {} differs between the dump and the store", in_quotes(name),
                 in_quotes(name_));
        }
    }

    void record(std::string_view group, RecordKey key, std::string_view value) override {
        if (!loader_) {
            if (appending_) check_same_layout();
            loader_ = table_->loader();
        }
        loader_->add(group, key, value);
        if (++records_ % 4096 == 0) tick_(records_);
    }

    void finish() {
        if (loader_) std::exchange(loader_, std::nullopt)->finish();
        if (columns_added_.empty()) return;
        for (const std::string& warning :
             record_text_columns(*table_, columns_before_, std::exchange(columns_added_, {})))
            note("pleat: warning: " + warning);
    }
    std::string summary() const {
        return fmt::format("loaded {} into {}", counted(records_, "record"),
                           counted(seen_.size(), "table"));
    }
    /// The tables whose keys are not of the type that --type names.
    std::vector<std::string> of_other_type() const {
        return {of_other_type_.begin(), of_other_type_.end()};
    }

private:
    void check_same_layout() const {
        if (dump_has_text_ ? table_->attribute(python_attribute).has_value()
                           : dump_has_dtype_ && Schema::decode(table_->metadata())) {
            fail("table {} has rows of text in the {}, and values from Python in the {}",
                 in_quotes(name_), dump_has_text_ ? "dump" : "store",
                 dump_has_text_ ? "store" : "dump");
        }
        const bool store_has_rows = table_->attribute(rows_attribute).has_value();
        if (store_has_rows == dump_has_rows_) return;
        fail("table {} has typed rows in the {}, but not in the {}", in_quotes(name_),
             store_has_rows ? "store" : "dump", store_has_rows ? "dump" : "store");
    }

    const Arguments& args_;
    Transaction& txn_;
    std::function<void(std::uint64_t)> tick_;
    std::set<std::string> seen_;
    std::set<std::string> of_other_type_;
    std::string name_;
    bool appending_ = false;
    bool dump_has_rows_ = false;
    bool dump_has_text_ = false;
    bool dump_has_dtype_ = false;
    std::optional<AnyWriter> table_;
    std::optional<AnyLoader> loader_;
    /// Of a text table that is appended to: its columns as they were, and those of the dump.
    std::vector<ColumnInfo> columns_before_;
    std::vector<ColumnInfo> columns_added_;
    std::uint64_t records_ = 0;
};

void warn_of_load_options(const Arguments& args, const DumpSummary& dump,
                          const std::vector<std::string>& of_other_type) {
    warn_if_idle(args.table && !dump.has_unnamed_table, "--table",
                 "it names LMDB's unnamed database, and this dump names all its tables");
    if (of_other_type.empty()) return;
    const std::string_view cause =
        dump.is_mdb ? "the dump does not mark the keys as `integerkey`, so they stay bytes"
                    : "a dump from `pleat dump` states its key types, and they are kept";
    warn_if_idle(true, "--type", fmt::format("in {}, {}", list_of(of_other_type), cause));
}

}  // namespace

void run_load(const Arguments& args, Output& out) {
    InputFile file(*args.file, /*unpack=*/true);
    const MdbOptions options{args.table_name(), key_type_named(args.type.value_or(""))};
    Progress progress("opening");
    std::string summary;
    DumpSummary dump;
    std::vector<std::string> of_other_type;
    change_store(args, out, IfMissing::create, progress, [&](Transaction& txn) {
        progress.begin("loading");
        StoreSink sink(args, txn,
                       [&](std::uint64_t records) { progress.advance(records, file.progress()); });
        file.rewind();
        dump = read_dump(std::bind_front(&InputFile::read, &file), file.name(), options, sink);
        sink.finish();
        of_other_type = sink.of_other_type();
        summary = sink.summary();
    });
    warn_of_load_options(args, dump, of_other_type);
    note(summary);
}

}  // namespace pleat::cli
