// A piece of a file with its rows parsed, and the parser that makes one. Parsers share nothing that
// changes, so each thread has its own.
#pragma once

#include <exception>
#include <memory>
#include <string>
#include <vector>

#include <pleat/text/key_format.hpp>

#include "engine/ingest/input/angles.hpp"
#include "engine/ingest/input/cell_plan.hpp"
#include "engine/ingest/input/cell_survey.hpp"
#include "engine/ingest/layout/layout.hpp"
#include "engine/ingest/split/lines.hpp"
#include "engine/ingest/split/row_splitter.hpp"

namespace pleat::ingest {

/// A column other than the key that is read as numbers or times.
struct NumberColumn {
    std::size_t column = 0;
    /// An interval's end or a point's y is surveyed with the key, and a row must have it.
    bool is_part_of_key = false;
    KeyFormat format{};
};

/// All that is known of the file when its rows are parsed.
struct RowPlan {
    Layout layout;
    std::vector<std::size_t> key_columns;
    KeyFormat format;
    std::vector<std::size_t> group_columns;
    std::vector<NumberColumn> numbers;
    bool keeps_empty_keys = false;
    /// Set if the key and the end are those of a row in this format.
    std::optional<GenomeFormat> genome;
    /// Set if the key and the y are coordinates on the sphere.
    std::optional<AngleFormat> x_angles;
    /// One column, or those of an angle's degrees, minutes and seconds.
    std::vector<std::size_t> y_columns;

    /// Why a cell was refused. `number` is 0 for the key, or 1 more than a place in `numbers`.
    KeyFormat::Refusal explain(std::size_t number, std::string_view cell) const;
};

/// What the cells of some rows show.
struct Survey {
    /// The plan's formats must hold only what the user gave.
    explicit Survey(const RowPlan& given);
    void merge(const Survey& other);

    KeySurvey key;
    /// One for each of RowPlan::numbers.
    std::vector<KeySurvey> numbers;
    std::size_t widest = 0;
    std::uint64_t rows = 0;
};

/// It takes one cache line.
struct ParsedRow {
    enum class Kind : std::uint8_t {
        keyed,
        keyless,
        comment,
        rule,
        empty,
        repeated_header,
        unmapped,  ///< A read of a SAM file that has no position.
        end_of_table,
        bad_number,  ///< `key_text` is the cell, and `column` says whose.
        bad_cell,    ///< The same, where `column` is a place in the CellPlan.
        malformed,   ///< `key_text` says why, as it does for the next.
        broken,
        stray_quote,
    };
    /// Bytes of Batch::lines, or of Batch::made.
    struct Text {
        std::uint32_t start = 0;
        std::uint32_t size = 0;
    };

    Int128 key_digits = 0;
    int key_exponent = 0;
    /// From the batch's first line, which is 0.
    std::uint32_t line = 0;
    /// A row of data as CSV, and any other as it stands in the file.
    Text text;
    Text key_text;
    Text group;
    /// The part of `text` that lies within the table's width.
    std::uint32_t table_bytes = 0;
    std::uint32_t table_cells = 0;
    /// 0 for the key, or 1 more than a place in RowPlan::numbers. For a row that has values,
    /// the place of the first in Batch::cells.
    std::uint32_t column = 0;
    std::uint16_t value_count = 0;
    Kind kind = Kind::keyed;
};

struct Batch {
    /// Marks a Text as one in `made`.
    static constexpr std::uint32_t made_bit = std::uint32_t{1} << 31;

    std::string_view view(ParsedRow::Text text) const {
        const char* base = (text.start & made_bit) != 0 ? made.data() : lines.text().data();
        return {base + (text.start & ~made_bit), text.size};
    }
    bool is_in_lines(std::string_view text) const {
        return reinterpret_cast<std::uintptr_t>(text.data()) -
                   reinterpret_cast<std::uintptr_t>(lines.text().data()) <
               lines.text().size();
    }
    /// What has been appended to `made` since it had `start` bytes.
    ParsedRow::Text made_since(std::size_t start) const {
        return {static_cast<std::uint32_t>(start) | made_bit,
                static_cast<std::uint32_t>(made.size() - start)};
    }
    /// Copies the text, unless it is a part of the lines.
    ParsedRow::Text keep(std::string_view text) {
        if (is_in_lines(text)) [[likely]] {
            return {static_cast<std::uint32_t>(text.data() - lines.text().data()),
                    static_cast<std::uint32_t>(text.size())};
        }
        made += text;
        return made_since(made.size() - text.size());
    }
    std::size_t bytes() const {
        return lines.text().size() + made.size() + rows.size() * sizeof(ParsedRow) +
               numbers.size() * sizeof(Number) + cells.size() * sizeof(CellValue) +
               (cell_survey ? cell_survey->bytes() : 0);
    }

    Lines lines;
    bool is_last = false;
    /// What went wrong in reading or parsing it.
    std::exception_ptr error;

    std::vector<ParsedRow> rows;
    /// For each row, one for each of RowPlan::numbers.
    std::vector<Number> numbers;
    /// The rows' values, if the pass has a CellPlan. If that is sparse, each has its column too.
    std::vector<CellValue> cells;
    std::vector<std::uint32_t> cell_columns;
    /// Text that is not in the file as it stands.
    std::string made;
    std::optional<Survey> survey;
    std::optional<CellSurvey> cell_survey;
    /// The lines that those rows took, and the bytes after them: a row that goes on in the next
    /// piece.
    std::uint64_t line_count = 0;
    std::size_t unfinished_bytes = 0;
};

/// What a pass over the file is for.
struct Pass {
    /// If not, a batch has only the rows at which the pass must stop.
    bool keeps_rows = true;
    /// An empty survey, if keys are to be surveyed.
    std::optional<Survey> survey{};
    /// The survey so far, if all the columns are to be surveyed.
    std::optional<CellSurvey> cell_survey{};
    /// Set if the cells are wanted as values.
    std::shared_ptr<const CellPlan> cells{};
};

class BatchParser {
public:
    BatchParser(const RowPlan& plan, const Pass& pass);

    /// Fills in all that follows from the batch's lines, taking them to start with a row.
    void parse(Batch& batch);

private:
    using Kind = ParsedRow::Kind;

    Kind kind_of_row();
    /// Less the empty cells at the row's end.
    std::size_t filled_width() const;
    bool repeats_header() const;
    bool may_be_comment() const;
    bool has_stray_quote();
    std::string_view key_text_of(const SplitRow& row) {
        if (plan_.key_columns.size() == 1) return row.cell(plan_.key_columns[0]);
        return join_cells(row, plan_.key_columns, joined_key_);
    }
    void survey_row(Survey& survey, std::string_view key);
    std::string_view join_cells(const SplitRow& row, const std::vector<std::size_t>& columns,
                                std::string& joined) const;
    Kind read_span(Batch& batch, ParsedRow& parsed, std::string_view& key);
    Kind read_angles(Batch& batch, ParsedRow& parsed, std::string_view& key);
    Kind read_numbers(Batch& batch, ParsedRow& parsed, std::string_view& key);
    void keep_cells(Batch& batch, ParsedRow& parsed);
    bool read_cell(Batch& batch, const ParsedRow& parsed, const CellPlan::Column& column,
                   CellValue& value);
    Kind read_cells(Batch& batch, ParsedRow& parsed, std::string_view& key);
    void name_group_by_values(Batch& batch, ParsedRow& parsed);
    void settle_made_cells(Batch& batch);

    const RowPlan& plan_;
    const Pass& pass_;
    RowSplitter splitter_;
    RowSplitter unquoted_splitter_;
    SplitRow row_;
    std::string joined_key_;
    std::string joined_y_;
    std::vector<std::string_view> group_cells_;
    std::vector<std::string> group_values_;
    /// The places in Batch::cells whose text is in Batch::made.
    std::vector<std::pair<std::size_t, ParsedRow::Text>> made_cells_;
};

}  // namespace pleat::ingest
