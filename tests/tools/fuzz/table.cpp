// Any bytes as a text file: they are refused, or give rows that read back cell for cell.
#include <cstdlib>

#include "text/csv.hpp"
#include "text/failure.hpp"
#include "text/input_table.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace pleat::cli;
    StringSource source({reinterpret_cast<const char*>(data), size});
    try {
        InputTable input(
            source, {.key_column = std::array{"1", "2", "k"}[size % 3], .skip_bad_rows = true});
        std::vector<std::string> cells;
        for (input.start(); input.next();) {
            std::string row;
            const std::size_t count = input.append_row(row);
            if (count_cells(row) != count || utf8_prefix(row) != row.size()) std::abort();
            split_cells(row, cells);
            if (csv_of(cells) != row) std::abort();
        }
        input.describe();
        input.remarks();
    } catch (const Failure&) {
        return 0;
    }
    return 0;
}
