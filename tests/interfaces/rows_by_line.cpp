// Writes or reads the table "main" through C or through C++, for test_interfaces.py.
//
//     rows_by_line c|cpp STORE read
//     rows_by_line c|cpp STORE append
//     rows_by_line c|cpp STORE create keys|intervals|points NAME:TYPE...
//
// A table is filed by its first column or two, and grouped by the column "g". A row is a line of
// cells, each the five words TYPE HIGH LOW EXPONENT xHEX: the number of its type, or 0 if it is
// missing; then a decimal, or in LOW the bits of a double; then its text.
#include <pleat/pleat.h>

#include <bit>
#include <iostream>
#include <sstream>

#include <pleat/pleat.hpp>
#include <pleat/text/escape.hpp>

namespace {

using pleat::ColumnType;
using pleat::Int128;

constexpr Int128 second = 1'000'000'000;
constexpr Int128 day = 86'400 * second;

struct Word {
    int type = 0;
    Int128 digits = 0;
    int exponent = 0;
    std::string text{};

    double real() const { return std::bit_cast<double>(static_cast<std::uint64_t>(digits)); }
};

struct Job {
    const char* store;
    std::string action;
    std::string kind;
    std::vector<pleat::ColumnInfo> columns;
    std::vector<std::vector<Word>> rows;
};

std::vector<Word> parse_row(const std::string& line) {
    std::vector<Word> row;
    std::istringstream in(line);
    Word word;
    std::int64_t high = 0;
    std::uint64_t low = 0;
    for (std::string hex; in >> word.type >> high >> low >> word.exponent >> hex;) {
        word.digits = Int128{high} << 64 | low;
        word.text.clear();
        for (std::size_t at = 1; at < hex.size(); at += 2)
            word.text += static_cast<char>(std::stoi(hex.substr(at, 2), nullptr, 16));
        row.push_back(word);
    }
    return row;
}

void print(const Word& word) {
    std::string hex;
    pleat::append_hex(hex, word.text);
    std::cout << word.type << ' ' << static_cast<std::int64_t>(word.digits >> 64) << ' '
              << static_cast<std::uint64_t>(word.digits) << ' ' << word.exponent << " x" << hex
              << ' ';
}

pleat::CellValue cpp_cell(const Word& word) {
    const auto type = static_cast<ColumnType>(word.type);
    if (word.type == 0) return std::nullopt;
    if (type == ColumnType::text) return word.text;
    if (type == ColumnType::bytes) return pleat::CellValue::of_bytes(word.text);
    if (type == ColumnType::f64) return word.real();
    if (type == ColumnType::f32) return static_cast<float>(word.real());
    return pleat::CellValue::of(type, {word.digits, word.exponent});
}

Word word_of(const pleat::CellValue& cell) {
    const int type = static_cast<int>(cell.type());
    if (cell.is_text()) return {type, 0, 0, std::string(cell.text())};
    if (cell.is_real()) return {type, std::bit_cast<std::uint64_t>(cell.real())};
    return {type, cell.exact().digits, cell.exact().exponent};
}

void run_in_cpp(const Job& job) {
    auto store = pleat::Store::open(job.store, {.sync = pleat::Sync::none});
    if (job.action == "read") {
        const auto snapshot = store.read();
        for (const pleat::Row& row : snapshot.rows("main").all()) {
            for (std::size_t i = 0; i < row.size(); ++i) print(word_of(row.cell(i)));
            std::cout << '\n';
        }
        return;
    }
    auto txn = store.write();
    if (job.action == "create") {
        pleat::RowOptions options{.columns = job.columns, .by = {"g"}};
        (job.kind == "points" ? options.x : options.key) = job.columns[0].name;
        if (job.kind != "keys")
            (job.kind == "points" ? options.y : options.end) = job.columns[1].name;
        txn.rows("main", options);
    }
    pleat::RowWriter rows = txn.rows("main");
    for (const std::vector<Word>& row : job.rows) {
        std::vector<pleat::CellValue> cells;
        for (const Word& word : row) cells.push_back(cpp_cell(word));
        rows.append(cells);
    }
    txn.commit();
}

pleat_cell c_cell(const Word& word) {
    const auto type = static_cast<pleat_cell_type>(word.type);
    const auto low = static_cast<std::uint64_t>(word.digits);
    const pleat_seconds seconds{static_cast<std::int64_t>(word.digits / second),
                                static_cast<std::int32_t>(word.digits % second)};
    pleat_cell cell{type, {}};
    if (type == PLEAT_CELL_U64) cell = pleat_cell_u64(low);
    if (type == PLEAT_CELL_I64) cell = pleat_cell_i64(static_cast<std::int64_t>(low));
    if (type == PLEAT_CELL_BOOL) cell = pleat_cell_bool(low != 0);
    if (type == PLEAT_CELL_F64) cell = pleat_cell_f64(word.real());
    if (type == PLEAT_CELL_F32) cell = pleat_cell_f32(static_cast<float>(word.real()));
    if (type == PLEAT_CELL_DATE) cell = pleat_cell_date(static_cast<int>(word.digits / day));
    if (type == PLEAT_CELL_TIME) cell.as.time = seconds;
    if (type == PLEAT_CELL_DURATION) cell.as.duration = seconds;
    if (type == PLEAT_CELL_DECIMAL)
        cell.as.decimal = {static_cast<std::int64_t>(word.digits >> 64), low, word.exponent};
    if (type == PLEAT_CELL_TEXT || type == PLEAT_CELL_BYTES)
        cell.as.bytes = {word.text.data(), word.text.size()};
    return cell;
}

Word word_of(const pleat_cell& cell) {
    const auto& as = cell.as;
    const int type = cell.type;
    if (type == PLEAT_CELL_U64) return {type, as.u64};
    if (type == PLEAT_CELL_I64) return {type, as.i64};
    if (type == PLEAT_CELL_BOOL) return {type, as.boolean};
    if (type == PLEAT_CELL_F64) return {type, std::bit_cast<std::uint64_t>(as.f64)};
    if (type == PLEAT_CELL_F32) return {type, std::bit_cast<std::uint64_t>(double{as.f32})};
    if (type == PLEAT_CELL_DATE) return {type, as.date * day};
    if (type == PLEAT_CELL_TIME) return {type, as.time.seconds * second + as.time.nanoseconds};
    if (type == PLEAT_CELL_DURATION)
        return {type, as.duration.seconds * second + as.duration.nanoseconds};
    if (type == PLEAT_CELL_DECIMAL)
        return {type, Int128{as.decimal.high} << 64 | as.decimal.low, as.decimal.exponent};
    if (type == PLEAT_CELL_MISSING) return {};
    return {type, 0, 0, {static_cast<const char*>(as.bytes.data), as.bytes.size}};
}

/// Returns whether there was a record.
bool must(pleat_status status) {
    if (status > PLEAT_OK) throw std::runtime_error(pleat_error_message());
    return status == PLEAT_OK;
}

pleat_rows* open_in_c(const Job& job, pleat_txn* txn) {
    pleat_rows* rows = nullptr;
    if (job.action != "create") {
        must(pleat_rows_open(txn, "main", &rows));
        return rows;
    }
    std::vector<pleat_column_info> columns;
    for (const pleat::ColumnInfo& column : job.columns)
        columns.push_back(
            {column.name.c_str(), static_cast<pleat_cell_type>(column.type), nullptr, {}});
    const char* by = "g";
    pleat_row_options options{};
    options.columns = columns.data();
    options.column_count = columns.size();
    options.by = &by;
    options.by_count = 1;
    (job.kind == "points" ? options.x : options.key) = columns[0].name;
    if (job.kind != "keys") (job.kind == "points" ? options.y : options.end) = columns[1].name;
    must(pleat_rows_create(txn, "main", &options, &rows));
    return rows;
}

void print_in_c(const pleat_rows* rows) {
    pleat_row_cursor* cursor = nullptr;
    must(pleat_rows_all(rows, &cursor));
    for (const pleat_row* row = nullptr; must(pleat_row_next(cursor, &row)); std::cout << '\n') {
        std::size_t size = 0;
        must(pleat_row_size(row, &size));
        for (std::size_t i = 0; i < size; ++i) {
            pleat_cell cell{};
            must(pleat_row_at(row, i, &cell));
            print(word_of(cell));
        }
    }
    pleat_row_cursor_close(cursor);
}

void load_in_c(const Job& job, pleat_rows* rows) {
    pleat_row_loader* loader = nullptr;
    must(pleat_row_loader_open(rows, &loader));
    for (const std::vector<Word>& row : job.rows) {
        std::vector<pleat_cell> cells;
        for (const Word& word : row) cells.push_back(c_cell(word));
        must(pleat_row_loader_add(loader, cells.data(), cells.size()));
    }
    must(pleat_row_loader_finish(loader, nullptr));
    pleat_row_loader_close(loader);
}

void run_in_c(const Job& job) {
    pleat_options options{};
    options.no_sync = true;
    pleat_store* store = nullptr;
    pleat_txn* txn = nullptr;
    const bool reads = job.action == "read";
    must(pleat_open(job.store, &options, &store));
    must(reads ? pleat_read(store, &txn) : pleat_write(store, &txn));
    pleat_rows* rows = open_in_c(job, txn);
    reads ? print_in_c(rows) : load_in_c(job, rows);
    if (!reads) must(pleat_commit(txn));
    pleat_rows_close(rows);
    pleat_txn_close(txn);
    pleat_close(store);
}

}  // namespace

int main(int count, char** words) try {
    if (count < 4) throw std::runtime_error("usage: rows_by_line c|cpp STORE read|append|create");
    Job job{words[2], words[3], count > 4 ? words[4] : "", {}, {}};
    for (int i = 5; i < count; ++i) {
        const std::string column = words[i];
        const std::size_t colon = column.find(':');
        job.columns.push_back(
            {column.substr(0, colon), pleat::column_type_named(column.substr(colon + 1)).value()});
    }
    for (std::string line; std::getline(std::cin, line);) job.rows.push_back(parse_row(line));
    std::string_view(words[1]) == "c" ? run_in_c(job) : run_in_cpp(job);
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
