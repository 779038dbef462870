// The calls of RowWriter and RowLoader.
#include <pleat/row_writer.hpp>

#include "engine/rows/access.hpp"
#include "engine/rows/row_filer.hpp"
#include "engine/rows/row_search.hpp"
#include "engine/rows/typed_table.hpp"

namespace pleat {

using detail::reporting_no_memory;
using engine::RowAccess;

RowWriter Transaction::rows(std::string_view name) {
    return {*this, name};
}

RowWriter Transaction::rows(std::string_view name, const RowOptions& options) {
    return {*this, name, options};
}

RowWriter::RowWriter(Transaction& txn, std::string_view table) : Rows(txn, table) {
    reporting_no_memory([&] {
        filer_ = std::make_shared<engine::RowFiler>(RowAccess::writer(table_),
                                                    source_->columns->format());
    });
}

RowWriter::RowWriter(Transaction& txn, std::string_view table, const RowOptions& options)
    : RowWriter(reporting_no_memory([&] {
          const std::string name(table);  // It may be a view of the transaction.
          engine::make_typed_table(txn, name, options);
          RowWriter rows(txn, name);
          engine::check_typed_table(rows.filer_->description(), name, options);
          return rows;
      })) {
    filer_->allow_width(options.columns.size());
}

std::optional<std::string_view> RowWriter::one_group() const {
    return is_one_group_ ? std::optional<std::string_view>(source_->group.name()) : std::nullopt;
}

void RowWriter::append(std::span<const CellValue> cells) {
    reporting_no_memory([&] {
        const auto [key, name, value] = filer_->file(cells, one_group());
        filer_->save();
        RowAccess::writer(table_.group(name)).insert(key, value);
    });
}

void RowWriter::put(std::span<const CellValue> cells) {
    reporting_no_memory([&] {
        const auto [key, name, value] = filer_->file(cells, one_group());
        filer_->save();
        RowAccess::writer(table_.group(name)).put(key, value);
    });
}

std::vector<CellValue> RowWriter::parse(Cells texts) const {
    return reporting_no_memory([&] { return filer_->parse(texts); });
}

RowPlace RowWriter::place_of(std::span<const CellValue> cells) const {
    return reporting_no_memory([&] { return filer_->place_of(cells, one_group()); });
}

RowLoader RowWriter::loader() const {
    return reporting_no_memory([&] { return RowLoader(*this); });
}

void RowWriter::add_column(const ColumnInfo& column) {
    reporting_no_memory([&] { filer_->add_column(column); });
}

template <class Erase>
std::uint64_t RowWriter::erase_in_groups(Erase erase_in) {
    std::uint64_t erased = 0;
    const auto visit = [&](std::string_view, const AnyTable& table) {
        AnyWriter writer = RowAccess::writer(table);
        erased += erase_in(writer);
    };
    for_each_group(std::cref(visit));
    return erased;
}

std::uint64_t RowWriter::erase(const CellValue& key) {
    if (table_.form().kind != TableKind::keys) table_.codes();  // Throws wrong_key_type.
    std::optional<RecordKey> exact = engine::exact_key(source()->description(), key);
    if (!exact) return 0;
    // The key may be a view of the first record that goes.
    const std::string bytes = reporting_no_memory([&] { return std::string(exact->bytes); });
    exact->bytes = bytes;
    return erase_in_groups([&](AnyWriter& table) { return table.erase(*exact); });
}

std::uint64_t RowWriter::erase(const CellValue& first, const CellValue& second) {
    if (table_.form().kind == TableKind::keys) table_.intervals();  // Throws wrong_key_type.
    const std::optional<RecordKey> start = engine::exact_key(source()->description(), first);
    const std::optional<RecordKey> end = engine::exact_key(source()->description(), second);
    if (!start || !end) return 0;
    return erase_in_groups([&](AnyWriter& table) {
        return table.erase(RecordKey{start->code, {}, end->code});
    });
}

std::uint64_t RowWriter::erase_between(const CellValue& low, const CellValue& high) {
    table_.codes();  // Throws wrong_key_type.
    const CodeRange codes = engine::codes_between(source()->description(), low, high);
    return erase_in_groups([&](AnyWriter& table) { return table.erase_between(codes); });
}

std::uint64_t RowWriter::clear() {
    return erase_in_groups([](AnyWriter& table) { return table.clear(); });
}

RowWriter RowWriter::group(std::span<const CellValue> parts) const {
    RowWriter one = *this;
    static_cast<Rows&>(one) = Rows::group(parts);
    return one;
}

RowLoader::RowLoader(const RowWriter& rows)
    : filer_(rows.filer_),
      group_(rows.one_group()),
      loader_(RowAccess::writer(rows.table()).loader()) {}

void RowLoader::add(std::span<const CellValue> cells) {
    const auto [key, group, value] =
        reporting_no_memory([&] { return filer_->file(cells, group_); });
    loader_.add(group, key, value);
}

void RowLoader::add(const RecordKey& key, std::string_view group,
                    std::span<const CellValue> cells) {
    const auto filed = reporting_no_memory([&] { return filer_->file(key, group, cells); });
    loader_.add(filed.group, filed.key, filed.value);
}

std::uint64_t RowLoader::finish() {
    reporting_no_memory([&] { filer_->save(); });
    return loader_.finish();
}

}  // namespace pleat
