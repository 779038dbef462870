// Any bytes as a table's description and as its rows: reading them gives cells or an Error. Cells
// that were read are then written again, and must read back the same.
#include <cstdlib>

#include <pleat/text/chars.hpp>

#include "engine/rows/encoder.hpp"

namespace pleat::engine {
namespace {

std::vector<CellValue> cells_in(const RowFormat& format, const RowBytes& row) {
    std::vector<CellValue> cells(format.description().columns.size());
    format.cells(row, cells);
    return cells;
}

void read_and_write(const RowFormat& format, std::string_view value) {
    const AnyRecord record{{1, "key", 2}, value};
    GroupName group;
    group.assign("7", format.description().by.size());
    std::shared_ptr<RowScratch> scratch;
    const RowBytes row{record, group, scratch};
    is_binary_row(format.description(), value);
    std::string text;
    format.append_csv(row, {}, text);
    const std::vector<CellValue> cells = cells_in(format, row);
    for (std::size_t i = 0; i < cells.size(); ++i) {
        if (format.cell(row, i) != cells[i]) std::abort();
        if (!cells[i].is_missing() && cells[i].type() != format.description().columns[i].type)
            return;
    }
    if (format.description().encoding != RowEncoding::typed) return;

    const std::unique_ptr<Encoder> encoder = typed_encoder(format.description(), 0);
    encoder->encode(record.key, group, cells, text);
    const Description saved = parse_description(format.description().form, RowEncoding::typed,
                                                description_text(encoder->description()));
    const AnyRecord written{record.key, text};
    if (!is_binary_row(saved, text) ||
        cells_in(*binary_format(saved, {}), {written, group, scratch}) != cells)
        std::abort();
}

/// A byte for the table's form, its description, and then its values, with a byte 1 before each.
void read_table(std::string_view input) {
    const auto choice = static_cast<unsigned char>(input[0]);
    input.remove_prefix(1);
    const TableForm form{static_cast<KeyType>(1 + choice % 5),
                         choice % 10 < 4 ? TableKind::intervals : TableKind::keys};
    const std::string_view text = take_until(input, '\1');
    std::optional<Description> description =
        text.starts_with('{') ? python_description(form, text)
                              : parse_description(form, RowEncoding::typed, text);
    if (!description) return;
    description->words.resize(description->columns.size());
    description->assign_roles();
    const auto format = binary_format(*description, {});
    while (!input.empty()) read_and_write(*format, std::string(take_until(input, '\1')));
}

}  // namespace
}  // namespace pleat::engine

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    try {
        if (size > 0) pleat::engine::read_table({reinterpret_cast<const char*>(data), size});
    } catch (const pleat::Error&) {
        return 0;
    }
    return 0;
}
