// load: a dump's tables go into a store, in one transaction.
#include <set>

#include <pleat/text/escape.hpp>
#include <pleat/text/schema.hpp>

#include "commands/access.hpp"
#include "commands/commands.hpp"
#include "dump/reader.hpp"
#include "engine/ingest/failure.hpp"
#include "engine/ingest/packing.hpp"
#include "store/key_line_writer.hpp"

namespace pleat::cli {
namespace {

class StoreSink : public DumpSink {
public:
    StoreSink(const Arguments& args, Transaction& txn, std::function<void(std::uint64_t)> tick)
        : args_(args), txn_(txn), tick_(std::move(tick)) {}

    void table(std::string_view name, const TableForm& form) override {
        if (table_ && name == name_ && form == table_->reader().form()) return;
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
    }

    void metadata(std::string_view bytes) override {
        const std::string_view present = table_->reader().metadata();
        if (!appending_) return table_->set_metadata(bytes);
        const auto ours = Schema::decode(present);
        const auto theirs = Schema::decode(bytes);
        if (ours && theirs && ours->header != theirs->header) {
            fail("table {} has other columns in the dump than in the store", in_quotes(name_));
        }
    }

    void attribute(std::string_view name, std::string_view bytes) override {
        if (!appending_) return table_->set_attribute(name, bytes);
        // An attribute may say how the values are laid out, and two layouts must not be mixed.
        for (const auto& [present_name, present] : table_->reader().attributes()) {
            if (present_name == name && present != bytes) {
                fail("attribute {} of table {} differs between the dump and the store",
                     in_quotes(name), in_quotes(name_));
            }
        }
    }

    void record(std::string_view group, AnyKey key, std::string_view value) override {
        if (!loader_) loader_ = table_->loader();
        loader_->add(group, key, value);
        if (++records_ % 4096 == 0) tick_(records_);
    }

    void finish() {
        if (loader_) std::exchange(loader_, nullptr)->finish();
    }
    std::string summary() const {
        return fmt::format("loaded {} into {}", counted(records_, "record"),
                           counted(seen_.size(), "table"));
    }

private:
    const Arguments& args_;
    Transaction& txn_;
    std::function<void(std::uint64_t)> tick_;
    std::set<std::string> seen_;
    std::string name_;
    bool appending_ = false;
    std::optional<KeyLineWriter> table_;
    std::unique_ptr<TableLoader> loader_;
    std::uint64_t records_ = 0;
};

}  // namespace

void run_load(const Arguments& args, Output& out) {
    FileSource file(*args.file);
    const MdbOptions options{args.table_name(), key_type_named(args.type.value_or(""))};
    Progress progress("opening");
    std::string summary;
    change_store(args, out, IfMissing::create, progress, [&](Transaction& txn) {
        progress.begin("loading");
        StoreSink sink(args, txn,
                       [&](std::uint64_t records) { progress.advance(records, file.progress()); });
        read_dump(*unpacked(file, false), file.name(), options, sink);
        sink.finish();
        summary = sink.summary();
    });
    note(summary);
}

}  // namespace pleat::cli
