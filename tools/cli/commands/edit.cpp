// put, delete and drop: small changes, each a transaction of its own.
#include <pleat/text/escape.hpp>

#include "commands/access.hpp"
#include "commands/commands.hpp"
#include "commands/idle_options.hpp"
#include "commands/question.hpp"
#include "engine/ingest/failure.hpp"
#include "store/key_line_writer.hpp"

namespace pleat::cli {
namespace {

std::string value_to_put(const Arguments& args) {
    if (args.value) return *args.value;
    if (!args.file) fail<UsageError>("put needs a VALUE or --value-file");
    FileSource file(*args.file);
    file.rewind(false);
    std::string value;
    while (file.fill(value, std::min(2 * value.size() + 4096, limits::value_bytes + 1))) {
        if (value.size() > limits::value_bytes) {
            fail("{} is larger than the limit of 1 GiB for a value", file.name());
        }
    }
    return value;
}

KeyLineWriter table_to_put(const Arguments& args, Transaction& txn) {
    const std::string name = args.table_name();
    const KeyFormat given = key_format_of(args);
    if (const auto type = txn.key_type(name); type && (!args.type || type == given.type)) {
        return {txn, name};
    }
    if (args.type) return {txn, name, {*given.type}};
    KeySurvey survey(given);
    survey.add(*args.key);
    return {txn, name, {*survey.conclude(std::nullopt).type}};
}

TypedKeys keys_for(const Arguments& args, const KeyLine& table) {
    return {args, table.type(), Schema::decode(table.metadata())};
}

/// Nothing if the table could not hold such a key, interval or point.
std::optional<AnyKey> exact_key(const Arguments& args, const KeyLine& table) {
    const TypedKeys keys = keys_for(args, table);
    if (table.form().kind == TableKind::keys) return keys.exact(*args.key);
    const TypedPlace place = typed_place(*args.key, table.form(), keys);
    if (!place.second) fail("the table holds intervals; give one as START,END");
    const auto first = keys.codes().code_of(place.first);
    const auto second = keys.codes().code_of(*place.second);
    return first && second ? std::optional(AnyKey{*first, {}, *second}) : std::nullopt;
}

[[noreturn]] void refuse_key_to_put(const Arguments& args, const KeyLine& table) {
    const TypedKeys keys = keys_for(args, table);
    const TypedPlace place = typed_place(*args.key, table.form(), keys);
    const Decimal culprit =
        keys.codes().code_of(place.first) ? place.second.value_or(place.first) : place.first;
    fail("the key {} {}", in_quotes(*args.key), why_not_a_key(table.type(), culprit));
}

}  // namespace

void run_put(const Arguments& args, Output& out) {
    const std::string value = value_to_put(args);
    std::optional<KeyType> created;
    Progress progress("opening");
    change_store(args, out, IfMissing::create, progress, [&](Transaction& txn) {
        const bool exists = txn.key_type(args.table_name()).has_value();
        const KeyLineWriter table = table_to_put(args, txn);
        created = exists ? std::nullopt : std::optional(table.reader().type());
        warn_of_key_options(args, table.reader().form(), keys_for(args, table.reader()));
        const auto key = exact_key(args, table.reader());
        if (!key) refuse_key_to_put(args, table.reader());
        KeyLineWriter line = table.group(args.group_name());
        if (args.append) {
            line.insert(*key, value);
        } else {
            line.put(*key, value);
        }
    });
    if (created) {
        note(fmt::format("made table {} with {} keys", in_quotes(args.table_name()),
                         to_string(*created)));
    }
}

void run_delete(const Arguments& args, Output& out) {
    std::uint64_t erased = 0;
    Progress progress("opening");
    change_store(args, out, IfMissing::fail, progress, [&](Transaction& txn) {
        const KeyLineWriter table(txn, args.table_name());
        const KeyLine reader = table.reader();
        warn_of_group(args, reader);
        const TypedKeys keys = keys_for(args, reader);
        warn_of_key_options(args, reader.form(), keys);
        KeyLineWriter line = table.group(args.group_name());
        if (args.high) {
            if (reader.form().kind != TableKind::keys) {
                fail("--to needs a table of keys, and table {} holds {}",
                     in_quotes(args.table_name()), reader.form().description());
            }
            if (keys.position(*args.high) < keys.position(*args.key))
                warn_of_empty_range("KEY", "--to");
            erased = line.erase(keys.range(*args.key, *args.high));
        } else if (const auto key = exact_key(args, reader)) {
            erased = args.value ? std::uint64_t{line.erase(*key, *args.value)} : line.erase(*key);
        }
    });
    note("deleted " + counted(erased, "record"));
}

void run_drop(const Arguments& args, Output& out) {
    if (!args.table && !args.group) fail<UsageError>("drop needs --table or --group");
    const std::string table = args.table_name();
    Progress progress("opening");
    change_store(args, out, IfMissing::fail, progress, [&](Transaction& txn) {
        existing_key_type(txn, table);
        if (!args.group) {
            txn.drop_table(table);
        } else if (KeyLineWriter(txn, table).group(*args.group).erase(CodeRange{}) == 0) {
            fail("table {} has no group {}", in_quotes(table), in_quotes(*args.group));
        }
    });
}

}  // namespace pleat::cli
