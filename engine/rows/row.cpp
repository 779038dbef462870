// The calls of Row that are not inlined.
#include <pleat/text/escape.hpp>

#include "engine/rows/row_source.hpp"

namespace pleat {
namespace engine {

ColumnChoice::ColumnChoice(std::shared_ptr<const RowFormat> format, std::vector<std::size_t> chosen)
    : format_(std::move(format)), chosen_(std::move(chosen)) {
    for (std::size_t i = 0; i < size(); ++i) {
        const auto [found, is_new] = indices_.emplace(column(i).name, i);
        if (!is_new && found->second != SIZE_MAX && place(found->second) != place(i))
            found->second = SIZE_MAX;
    }
}

std::size_t ColumnChoice::index_of(std::string_view name) const {
    constexpr std::size_t most_listed = 30;
    const auto found = indices_.find(name);
    if (found != indices_.end() && found->second != SIZE_MAX) return found->second;
    if (found != indices_.end()) {
        fail_with(ErrorCode::invalid_argument,
                  "the table has several columns {}; choose one by its number", in_quotes(name));
    }
    std::string names;
    for (std::size_t i = 0; i < std::min(size(), most_listed); ++i) {
        names += (i > 0 ? ", " : "") + in_quotes(column(i).name);
    }
    fail_with(ErrorCode::not_found, "the table has no column {}; its columns are {}{}",
              in_quotes(name), names, size() > most_listed ? " and more" : "");
}

void ColumnChoice::fail_no_column(std::size_t index) const {
    fail_with(ErrorCode::not_found, "the table has {}, so none has the index {}",
              counted(size(), "column"), index);
}

std::shared_ptr<const RowSource> RowSource::of(std::shared_ptr<const ColumnChoice> columns,
                                               std::string_view group) {
    auto source = std::make_shared<RowSource>();
    source->columns = std::move(columns);
    source->group.assign(group, source->description().by.size());
    return source;
}

}  // namespace engine

using detail::reporting_no_memory;

const engine::RowSource& Row::source() const {
    if (!source_) detail::fail(ErrorCode::stale, "this row shows no record");
    return *source_;
}

void Row::find_layout() {
    const engine::ColumnChoice& columns = *source().columns;
    quick_ = columns.chosen().empty() ? columns.format().quick_row(record_.value)
                                      : detail::QuickRow{.least_bytes = 1};
}

std::size_t Row::size() const {
    return source().columns->size();
}

const ColumnInfo& Row::column(std::size_t index) const {
    return source().columns->column(index);
}

std::size_t Row::look_up(std::string_view name) const {
    return reporting_no_memory([&] { return source().columns->index_of(name); });
}

std::string_view Row::group() const {
    return source().group.name();
}

CellValue Row::cell(std::size_t index) const {
    const auto& [columns, own_group] = source();
    const engine::RowBytes bytes{record_, own_group, scratch_};
    const engine::ColumnChoice& choice = *columns;
    return reporting_no_memory([&] { return choice.format().cell(bytes, choice.place(index)); });
}

void Row::cells(std::vector<CellValue>& all) const {
    const engine::ColumnChoice& columns = *source().columns;
    reporting_no_memory([&] {
        all.resize(columns.size());
        if (columns.chosen().empty())
            return columns.format().cells({record_, source_->group, scratch_}, all);
        for (std::size_t i = 0; i < all.size(); ++i) all[i] = cell(i);
    });
}

template <CellType T>
bool Row::convert(std::size_t index, T& value) const {
    const CellValue found = cell(index);
    if (found.is_missing()) return false;
    reporting_no_memory([&] {
        try {
            value = *found.get<T>();
        } catch (const Error& error) {
            engine::fail_with(error.code(), "column {}: {}", in_quotes(column(index).name),
                              error.what());
        }
    });
    return true;
}

template PLEAT_API bool Row::convert(std::size_t, double&) const;
template PLEAT_API bool Row::convert(std::size_t, std::int64_t&) const;
template PLEAT_API bool Row::convert(std::size_t, std::uint64_t&) const;
template PLEAT_API bool Row::convert(std::size_t, bool&) const;
template PLEAT_API bool Row::convert(std::size_t, Time&) const;
template PLEAT_API bool Row::convert(std::size_t, std::string_view&) const;
template PLEAT_API bool Row::convert(std::size_t, Decimal&) const;
template PLEAT_API bool Row::convert(std::size_t, std::chrono::nanoseconds&) const;
template PLEAT_API bool Row::convert(std::size_t, std::chrono::sys_days&) const;

std::string Row::text(std::size_t index) const {
    const engine::ColumnChoice& columns = *source().columns;
    return reporting_no_memory([&] {
        std::string out;
        columns.format().append_text({record_, source_->group, scratch_}, columns.place(index),
                                     out);
        return out;
    });
}

std::size_t Row::append_csv(std::string& out) const {
    const engine::ColumnChoice& columns = *source().columns;
    return reporting_no_memory([&] {
        return columns.format().append_csv({record_, source_->group, scratch_}, columns.chosen(),
                                           out);
    });
}

}  // namespace pleat
