// The C functions that open a table as rows, describe it and change it.
#include <pleat/text/column_survey.hpp>
#include <pleat/text/escape.hpp>

#include "engine/c/row_handles.hpp"
#include "engine/rows/cells.hpp"

namespace pleat::c {
namespace {

static_assert(PLEAT_ROLE_GROUP == static_cast<int>(ColumnRole::group));

std::string name_or_none(const char* name) {
    return name != nullptr ? name : "";
}

ColumnInfo column_from_c(const pleat_column_info& from) {
    ColumnInfo column{given(from.name, "a column's name"), column_type_from_c(from.type),
                      name_or_none(from.zone)};
    spelling_of(column);  // Refuses a zone that does not exist.
    return column;
}

RowOptions row_options_from_c(const pleat_row_options& from) {
    check_unused(from.reserved, "pleat_row_options");
    if ((from.half_open && from.end == nullptr) || (from.sphere && from.x == nullptr)) {
        throw Error(ErrorCode::invalid_argument,
                    "`half_open` goes with `end`, and `sphere` with `x` and `y`");
    }
    RowOptions options{.columns = {},
                       .key = name_or_none(from.key),
                       .end = name_or_none(from.end),
                       .x = name_or_none(from.x),
                       .y = name_or_none(from.y),
                       .by = names_from_c(from.by, from.by_count, "`by`"),
                       .ends = from.half_open ? Ends::half_open : Ends::closed,
                       .surface = from.sphere ? Surface::sphere : Surface::plane};
    for (const auto& column : array_from_c(from.columns, from.column_count, "`columns`")) {
        options.columns.push_back(column_from_c(column));
    }
    return options;
}

pleat_rows writable_rows(const RowWriter& writer) {
    return {static_cast<const Rows&>(writer), writer};
}

RowWriter& row_writer_of(pleat_rows* rows) {
    if (given(rows, "the rows")->writer) return *rows->writer;
    throw Error(ErrorCode::read_only,
                "these rows are a snapshot's, or a selection of columns, and cannot be changed");
}

std::span<const CellValue> row_from_c(const pleat_cell* cells, std::size_t count,
                                      std::vector<CellValue>& room) {
    room.clear();
    for (const pleat_cell& cell : array_from_c(cells, count, "the cells")) {
        room.push_back(cell_from_c(cell));
    }
    return room;
}

}  // namespace

Units units_of(const ColumnInfo& column) {
    const std::optional<Unit> unit = column.spelling.unit;
    return {engine::is_instant(column.type) || column.type == ColumnType::duration,
            unit ? std::optional(static_cast<int>(*unit)) : std::nullopt};
}

std::vector<std::string> names_from_c(const char* const* names, std::size_t count,
                                      const char* what) {
    std::vector<std::string> copies;
    for (const char* name : array_from_c(names, count, what)) {
        copies.emplace_back(given(name, "a column's name"));
    }
    return copies;
}

extern "C" {

PLEAT_API pleat_status pleat_rows_open(pleat_txn* txn, const char* name, pleat_rows** rows) {
    return opened(rows, [&] {
        given(name, "the name");
        auto* transaction = std::get_if<Transaction>(&given(txn, "the transaction")->view);
        return transaction != nullptr ? writable_rows(transaction->rows(name))
                                      : pleat_rows{view_of(txn).rows(name)};
    });
}

PLEAT_API pleat_status pleat_rows_create(pleat_txn* txn, const char* name,
                                         const pleat_row_options* options, pleat_rows** rows) {
    return opened(rows, [&] {
        return writable_rows(transaction_of(txn).rows(
            given(name, "the name"), row_options_from_c(*given(options, "the options"))));
    });
}

PLEAT_API pleat_status pleat_rows_group(const pleat_rows* rows, const pleat_cell* parts,
                                        size_t count, pleat_rows** group) {
    return opened(group, [&] {
        const Rows& reader = reader_of(rows);
        std::vector<CellValue> cells;
        for (const pleat_cell& part : array_from_c(parts, count, "the parts"))
            cells.push_back(cell_from_c(part));
        return rows->writer ? writable_rows(rows->writer->group(cells))
                            : pleat_rows{reader.group(cells)};
    });
}

PLEAT_API pleat_status pleat_rows_select(const pleat_rows* rows, const char* const* columns,
                                         size_t count, pleat_rows** selected) {
    return opened(selected, [&] {
        return pleat_rows{reader_of(rows).select(names_from_c(columns, count, "the columns"))};
    });
}

PLEAT_API void pleat_rows_close(pleat_rows* rows) {
    delete rows;
}

PLEAT_API pleat_status pleat_rows_each_column(const pleat_rows* rows, pleat_column_fn* visit,
                                              void* context) {
    return guarded([&] {
        given(visit, "the callback");
        std::size_t index = 0;
        for (const ColumnInfo& column : reader_of(rows).columns()) {
            const pleat_column_info info{column.name.c_str(),
                                         static_cast<pleat_cell_type>(column.type),
                                         column.zone.empty() ? nullptr : column.zone.c_str(),
                                         static_cast<pleat_role>(column.role)};
            visit(context, index++, &info);
        }
    });
}

PLEAT_API pleat_status pleat_rows_index_of(const pleat_rows* rows, const char* column,
                                           size_t* index) {
    return guarded([&] {
        *given(index, "the place for the index") =
            reader_of(rows).index_of(given(column, "the column's name"));
    });
}

PLEAT_API pleat_status pleat_rows_each_group(const pleat_rows* rows, pleat_text_fn* visit,
                                             void* context) {
    return guarded([&] { visit_texts(reader_of(rows).groups(), visit, context); });
}

PLEAT_API pleat_status pleat_rows_size(const pleat_rows* rows, uint64_t* size) {
    return guarded([&] { *given(size, "the place for the size") = reader_of(rows).size(); });
}

PLEAT_API pleat_status pleat_rows_append(pleat_rows* rows, const pleat_cell* cells, size_t count) {
    return guarded([&] { row_writer_of(rows).append(row_from_c(cells, count, rows->cells)); });
}

PLEAT_API pleat_status pleat_rows_put(pleat_rows* rows, const pleat_cell* cells, size_t count) {
    return guarded([&] { row_writer_of(rows).put(row_from_c(cells, count, rows->cells)); });
}

PLEAT_API pleat_status pleat_rows_add_column(pleat_rows* rows, const pleat_column_info* column) {
    return guarded(
        [&] { row_writer_of(rows).add_column(column_from_c(*given(column, "the column"))); });
}

PLEAT_API pleat_status pleat_rows_erase(pleat_rows* rows, pleat_cell key, pleat_cell second,
                                        uint64_t* count) {
    return counting(count, [&] {
        RowWriter& writer = row_writer_of(rows);
        const CellValue other = cell_from_c(second);
        return other.is_missing() ? writer.erase(cell_from_c(key))
                                  : writer.erase(cell_from_c(key), other);
    });
}

PLEAT_API pleat_status pleat_rows_erase_between(pleat_rows* rows, pleat_cell low, pleat_cell high,
                                                uint64_t* count) {
    return counting(count, [&] {
        return row_writer_of(rows).erase_between(cell_from_c(low), cell_from_c(high));
    });
}

PLEAT_API pleat_status pleat_rows_clear(pleat_rows* rows, uint64_t* count) {
    return counting(count, [&] { return row_writer_of(rows).clear(); });
}

PLEAT_API pleat_status pleat_row_loader_open(pleat_rows* rows, pleat_row_loader** loader) {
    return opened(loader, [&] { return pleat_row_loader{row_writer_of(rows).loader()}; });
}

PLEAT_API pleat_status pleat_row_loader_add(pleat_row_loader* loader, const pleat_cell* cells,
                                            size_t count) {
    return guarded(
        [&] { given(loader, "the loader")->loader.add(row_from_c(cells, count, loader->cells)); });
}

PLEAT_API pleat_status pleat_row_loader_finish(pleat_row_loader* loader, uint64_t* count) {
    return counting(count, [&] { return given(loader, "the loader")->loader.finish(); });
}

PLEAT_API void pleat_row_loader_close(pleat_row_loader* loader) {
    delete loader;
}

}  // extern "C"
}  // namespace pleat::c
