// What the two encodings share.
#include "engine/rows/row_format.hpp"

#include <algorithm>

#include <pleat/text/csv.hpp>
#include <pleat/text/escape.hpp>

namespace pleat::engine {

void GroupName::split(std::size_t parts) {
    if (name_ == copy_ && !parts_.empty()) return;  // It is the name that was split last.
    parts_.clear();
    own();
    if (count_cells(name_) == parts) split_cells(name_, parts_);
}

std::string_view RowBytes::keep(std::size_t column, std::string text) const {
    // A copy of the row may still be using the old scratch.
    if (!scratch || scratch->value != record.value.data()) {
        scratch = std::make_shared<RowScratch>();
        scratch->value = record.value.data();
    }
    // Looking back only so far keeps a wide row linear, and a loop over a few cells bounded.
    constexpr std::size_t recent = 64;
    auto& texts = scratch->texts;
    for (std::size_t i = texts.size() - std::min(recent, texts.size()); i < texts.size(); ++i) {
        if (texts[i].first == column && texts[i].second == text) return texts[i].second;
    }
    return texts.emplace_back(column, std::move(text)).second;
}

std::shared_ptr<const RowFormat> RowFormat::of(const AnyTable& table, StoredDescription stored,
                                               bool may_survey) {
    Description description = describe(table, stored, may_survey);
    const bool is_text = description.encoding == RowEncoding::text;
    return (is_text ? text_format : binary_format)(std::move(description), std::move(stored));
}

void refuse_field(const ColumnInfo& column) {
    fail_with(ErrorCode::invalid_argument, "the table's column {} holds text, not numbers or times",
              in_quotes(column.name));
}

}  // namespace pleat::engine
