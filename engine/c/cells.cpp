// Cells in C's form, and the C functions that make and read them.
#include "engine/rows/cells.hpp"
#include "engine/c/row_handles.hpp"

namespace pleat::c {
namespace {

static_assert(PLEAT_CELL_U64 == static_cast<int>(ColumnType::u64) &&
              PLEAT_CELL_F32 == static_cast<int>(ColumnType::f32));

Decimal nanoseconds_from_c(const pleat_seconds& from) {
    return {Int128{from.seconds} * second_ns + from.nanoseconds};
}

pleat_seconds seconds_to_c(Int128 nanoseconds) noexcept {
    const Int128 seconds = nanoseconds / second_ns - Int128{nanoseconds % second_ns < 0};
    return {static_cast<std::int64_t>(seconds),
            static_cast<std::int32_t>(nanoseconds - seconds * second_ns)};
}

pleat_decimal decimal_to_c(Decimal value) noexcept {
    return {static_cast<std::int64_t>(value.digits >> 64), static_cast<std::uint64_t>(value.digits),
            value.exponent};
}

const Row& row_of(const pleat_row* row) {
    return *given(row, "the row")->shown;
}

}  // namespace

ColumnType column_type_from_c(const pleat_cell_type& type) {
    if (number_of(type) < PLEAT_CELL_U64 || number_of(type) > PLEAT_CELL_F32)
        throw Error(ErrorCode::invalid_argument, "the type is none that a column can have");
    return static_cast<ColumnType>(type);
}

CellValue cell_from_c(const pleat_cell& cell) {
    if (number_of(cell.type) == PLEAT_CELL_MISSING) return {};
    const ColumnType type = column_type_from_c(cell.type);
    switch (type) {
        case ColumnType::u64:
            return cell.as.u64;
        case ColumnType::i64:
            return cell.as.i64;
        case ColumnType::f64:
            return cell.as.f64;
        case ColumnType::f32:
            return cell.as.f32;
        case ColumnType::boolean:
            return cell.as.boolean;
        case ColumnType::text:
            return from_c(cell.as.bytes);
        case ColumnType::bytes:
            return CellValue::of_bytes(from_c(cell.as.bytes));
        case ColumnType::time:
            return CellValue::of(type, nanoseconds_from_c(cell.as.time));
        case ColumnType::duration:
            return CellValue::of(type, nanoseconds_from_c(cell.as.duration));
        case ColumnType::date:
            return CellValue::of(type, {Int128{cell.as.date} * engine::day_ns});
        case ColumnType::decimal:
            break;
    }
    const pleat_decimal& decimal = cell.as.decimal;
    return CellValue::of(type, {Int128{decimal.high} << 64 | decimal.low, decimal.exponent});
}

pleat_cell cell_to_c(const CellValue& value) {
    if (value.is_missing()) return {};
    const auto type = static_cast<pleat_cell_type>(value.type());
    if (value.is_text()) return {type, {.bytes = to_c(value.text())}};
    if (type == PLEAT_CELL_F64) return pleat_cell_f64(value.real());
    if (type == PLEAT_CELL_F32) return pleat_cell_f32(static_cast<float>(value.real()));
    if (type == PLEAT_CELL_DECIMAL) return {type, {.decimal = decimal_to_c(value.exact())}};
    const Int128 whole = value.exact().floor();
    if (type == PLEAT_CELL_U64) return pleat_cell_u64(static_cast<std::uint64_t>(whole));
    if (type == PLEAT_CELL_I64) return pleat_cell_i64(static_cast<std::int64_t>(whole));
    if (type == PLEAT_CELL_BOOL) return pleat_cell_bool(whole != 0);
    if (type == PLEAT_CELL_DATE)
        return pleat_cell_date(static_cast<std::int32_t>(whole / engine::day_ns));
    const pleat_seconds seconds = seconds_to_c(whole);
    if (type == PLEAT_CELL_TIME) return {type, {.time = seconds}};
    if (nanoseconds_from_c(seconds).digits != whole) {
        throw Error(ErrorCode::too_large,
                    "the duration's seconds do not fit in 64 bits; use pleat_row_text");
    }
    return {type, {.duration = seconds}};
}

extern "C" {

PLEAT_API pleat_cell pleat_cell_missing() {
    return {};
}

PLEAT_API pleat_cell pleat_cell_u64(uint64_t value) {
    return {PLEAT_CELL_U64, {.u64 = value}};
}

PLEAT_API pleat_cell pleat_cell_i64(int64_t value) {
    return {PLEAT_CELL_I64, {.i64 = value}};
}

PLEAT_API pleat_cell pleat_cell_f64(double value) {
    return {PLEAT_CELL_F64, {.f64 = value}};
}

PLEAT_API pleat_cell pleat_cell_f32(float value) {
    return {PLEAT_CELL_F32, {.f32 = value}};
}

PLEAT_API pleat_cell pleat_cell_bool(bool value) {
    return {PLEAT_CELL_BOOL, {.boolean = value}};
}

PLEAT_API pleat_cell pleat_cell_text(const char* text) {
    return {text != nullptr ? PLEAT_CELL_TEXT : PLEAT_CELL_MISSING, {.bytes = pleat_text(text)}};
}

PLEAT_API pleat_cell pleat_cell_bytes(const void* data, size_t size) {
    return {PLEAT_CELL_BYTES, {.bytes = {data, size}}};
}

PLEAT_API pleat_cell pleat_cell_decimal(int64_t digits, int32_t exponent) {
    return {PLEAT_CELL_DECIMAL, {.decimal = decimal_to_c({digits, exponent})}};
}

PLEAT_API pleat_cell pleat_cell_time(int64_t ns) {
    return {PLEAT_CELL_TIME, {.time = seconds_to_c(ns)}};
}

PLEAT_API pleat_cell pleat_cell_duration(int64_t ns) {
    return {PLEAT_CELL_DURATION, {.duration = seconds_to_c(ns)}};
}

PLEAT_API pleat_cell pleat_cell_date(int32_t days) {
    return {PLEAT_CELL_DATE, {.date = days}};
}

PLEAT_API pleat_status pleat_cell_convert(pleat_cell cell, pleat_cell_type type,
                                          pleat_cell* result) {
    return guarded([&] {
        const CellValue value = cell_from_c(cell);
        const ColumnType wanted = column_type_from_c(type);
        const std::optional<CellValue> cast = wanted == ColumnType::f64
                                                  ? std::optional(CellValue(value.get<double>()))
                                                  : value.cast(wanted);
        if (!cast) {
            engine::fail_with(ErrorCode::invalid_argument, "the type {} cannot hold {} exactly",
                              to_string(wanted), engine::shown(value));
        }
        *given(result, "the place for the result") = cell_to_c(*cast);
    });
}

PLEAT_API pleat_status pleat_row_get(const pleat_row* row, const char* column, pleat_cell* cell) {
    return guarded([&] {
        *given(cell, "the place for the cell") =
            cell_to_c(row_of(row).cell(given(column, "the column's name")));
    });
}

PLEAT_API pleat_status pleat_row_at(const pleat_row* row, size_t index, pleat_cell* cell) {
    return guarded(
        [&] { *given(cell, "the place for the cell") = cell_to_c(row_of(row).cell(index)); });
}

PLEAT_API pleat_status pleat_row_size(const pleat_row* row, size_t* cells) {
    return guarded([&] { *given(cells, "the place for the size") = row_of(row).size(); });
}

PLEAT_API pleat_status pleat_row_group(const pleat_row* row, pleat_bytes* name) {
    return guarded([&] { *given(name, "the place for the name") = to_c(row_of(row).group()); });
}

PLEAT_API pleat_status pleat_row_text(const pleat_row* row, size_t index, char* text, size_t size) {
    return guarded([&] { copy_to_c(row_of(row).text(index), text, size, "the cell's text"); });
}

}  // extern "C"
}  // namespace pleat::c
