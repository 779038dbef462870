// put, delete and drop: small changes, each a transaction of its own.
#include <pleat/text/csv.hpp>
#include <pleat/text/escape.hpp>

#include "commands/access.hpp"
#include "commands/commands.hpp"
#include "commands/idle_options.hpp"
#include "commands/question.hpp"
#include "failure.hpp"
#include "tables.hpp"

namespace pleat::cli {
namespace {

std::string value_to_put(const Arguments& args) {
    if (args.value) return *args.value;
    if (!args.file) fail<UsageError>("put needs a VALUE or --value-file");
    InputFile file(*args.file, /*unpack=*/false);
    std::string value;
    std::string block(std::size_t{64} << 10, '\0');
    while (const std::size_t got = file.read(block.data(), block.size())) {
        if (value.size() + got > limits::value_bytes)
            fail("{} is larger than the limit of 1 GiB for a value", file.name());
        value.append(block, 0, got);
    }
    return value;
}

AnyWriter table_to_put(const Arguments& args, Transaction& txn) {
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

/// Nothing if the table could not hold such a key, interval or point.
std::optional<RecordKey> exact_key(const Arguments& args, const AnyTable& table) {
    const TypedKeys keys(args, table);
    if (table.form().kind == TableKind::keys) return keys.exact(*args.key);
    const TypedPlace place = typed_place(*args.key, table.form(), keys);
    if (!place.second) fail("the table holds intervals; give one as START,END");
    const auto first = keys.codes().code_of(place.first);
    const auto second = keys.codes().code_of(*place.second);
    return first && second ? std::optional(RecordKey{*first, {}, *second}) : std::nullopt;
}

[[noreturn]] void refuse_key_to_put(const Arguments& args, const AnyTable& table) {
    const TypedKeys keys(args, table);
    const TypedPlace place = typed_place(*args.key, table.form(), keys);
    const Decimal culprit =
        keys.codes().code_of(place.first) ? place.second.value_or(place.first) : place.first;
    fail("the key {} {}", in_quotes(*args.key), why_not_a_key(table.type(), culprit));
}

/// VALUE is a row of CSV, which the library encodes. Its cells name its group.
void put_row(const Arguments& args, Transaction& txn, const RecordKey& key,
             std::string_view value) {
    RowWriter rows = txn.rows(args.table_name());
    if (args.group) rows = rows.group(*args.group);
    for (const char end : {'\n', '\r'}) value.remove_suffix(value.ends_with(end) ? 1 : 0);
    if (!count_cells(value) || count_cells(value) != rows.width()) {
        fail("table {} has typed rows, so VALUE must be a row of CSV with its columns: {}",
             in_quotes(args.table_name()), list_of(printed_names(rows)));
    }
    std::vector<std::string> texts;
    split_cells(value, texts);
    const std::vector<CellValue> cells =
        rows.parse(std::vector<std::string_view>(texts.begin(), texts.end()));
    const RecordKey own = rows.place_of(cells).key;
    if (own.code != key.code || own.second != key.second || own.bytes != key.bytes) {
        std::string text;
        append_key(text, rows.table().form(), own);
        fail("the row's key is {}, not {}", in_quotes(text), in_quotes(*args.key));
    }
    args.append ? rows.append(cells) : rows.put(cells);
}

/// What is stored for the first row of this key that is printed as VALUE. Else VALUE itself.
std::string stored_value(const Arguments& args, const AnyTable& line, const RecordKey& key) {
    const Rows rows = Rows::unsurveyed(line, args.group_name());
    if (!has_binary_rows(rows)) return *args.value;
    for (const std::string_view value : line.get_all(key)) {
        std::string text;
        rows.row_of({key, value}).append_csv(text);
        if (text == *args.value) return std::string(value);
    }
    return *args.value;
}

}  // namespace

void run_put(const Arguments& args, Output& out) {
    const std::string value = value_to_put(args);
    std::optional<KeyType> created;
    Progress progress("opening");
    change_store(args, out, IfMissing::create, progress, [&](Transaction& txn) {
        const bool exists = txn.key_type(args.table_name()).has_value();
        const AnyWriter table = table_to_put(args, txn);
        created = exists ? std::nullopt : std::optional(table.type());
        warn_of_key_options(args, table.form(), TypedKeys(args, table));
        const auto key = exact_key(args, table);
        if (!key) refuse_key_to_put(args, table);
        if (has_binary_rows(Rows::unsurveyed(table, ""))) return put_row(args, txn, *key, value);
        AnyWriter line = table.group(args.group_name());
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
        existing_table(txn, args.table_name());
        const AnyWriter table(txn, args.table_name());
        warn_of_group(args, table);
        const TypedKeys keys(args, table);
        warn_of_key_options(args, table.form(), keys);
        AnyWriter line = table.group(args.group_name());
        if (args.high) {
            if (table.form().kind != TableKind::keys) {
                fail("--to needs a table of keys, and table {} holds {}",
                     in_quotes(args.table_name()), table.form().description());
            }
            if (keys.position(*args.high) < keys.position(*args.key))
                warn_of_empty_range("KEY", "--to");
            erased = line.erase_between(keys.range(*args.key, *args.high));
        } else if (const auto key = exact_key(args, table)) {
            erased = args.value ? std::uint64_t{line.erase(*key, stored_value(args, line, *key))}
                                : line.erase(*key);
        }
    });
    note("deleted " + counted(erased, "record"));
}

void run_drop(const Arguments& args, Output& out) {
    if (!args.table && !args.group) fail<UsageError>("drop needs --table or --group");
    const std::string table = args.table_name();
    Progress progress("opening");
    change_store(args, out, IfMissing::fail, progress, [&](Transaction& txn) {
        existing_table(txn, table);
        if (!args.group) {
            txn.drop_table(table);
        } else if (AnyWriter(txn, table).group(*args.group).clear() == 0) {
            fail("table {} has no group {}", in_quotes(table), in_quotes(*args.group));
        }
    });
}

}  // namespace pleat::cli
