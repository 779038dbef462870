// Any bytes as a text file, under options that their number chooses: they are refused, or give rows
// of UTF-8 that read back cell for cell, on rising lines.
#include <cstdlib>

#include <pleat/text/csv.hpp>

#include "engine/ingest/input/input_table.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace pleat;
    using namespace pleat::ingest;
    StringSource source({reinterpret_cast<const char*>(data), size});
    InputOptions options{.key_column = std::array{"1", "2", "k", "1+2", "a+b"}[size % 5],
                         .skip_bad_rows = true,
                         .keep_empty_keys = size % 2 == 0,
                         .threads = 1};
    if (size % 7 == 0) options.group_columns = {"1", "2"};
    if (size % 7 == 1) options.end_column = "2";
    if (size % 7 == 2) options.value_columns = {"2"};
    try {
        InputTable input(source, options);
        std::vector<std::string> cells;
        std::uint64_t line = 0;
        for (input.start(); input.next(); line = input.line()) {
            std::string row;
            const std::size_t count = input.append_row(row);
            if (count_cells(row) != count || utf8_prefix(row) != row.size()) std::abort();
            split_cells(row, cells);
            if (csv_of(cells) != row || input.line() <= line) std::abort();
            if (input.key_columns().size() == 1 &&
                input.cell(input.key_column()) != input.key_cell()) {
                std::abort();
            }
        }
        input.describe();
        input.remarks();
    } catch (const Failure&) {
        return 0;
    }
    return 0;
}
