// One row of a table, and the lazy ranges of rows that queries return.
#pragma once

#include <algorithm>
#include <iterator>
#include <memory>
#include <ranges>
#include <vector>

#include <pleat/any_table.hpp>
#include <pleat/columns.hpp>
#include <pleat/detail/quick_cell.hpp>

namespace pleat {

namespace engine {
struct RowSource;
struct RowScratch;
class RowFeed;
}  // namespace engine

/// A view of a record, which lives as long as the record's value does. Text that it gives lives as
/// long too, except for text that had to be unquoted or converted: that goes with the Row. Reading
/// throws not_found for an unknown column, and damaged for a value that is not a row of the table.
class PLEAT_API Row {
public:
    Row() = default;

    std::size_t size() const;
    const ColumnInfo& column(std::size_t index) const;
    [[gnu::always_inline]] std::size_t index_of(std::string_view name) const {
        const std::uint64_t word = detail::short_name(name);
        for (std::size_t i = 0; i < std::min(quick_.count, detail::most_short_names); ++i) {
            if (quick_.cells[i].name == word) return i;
        }
        return look_up(name);
    }

    /// Nothing if the cell is missing. Any number gives its nearest double. Every other conversion
    /// is exact, or throws invalid_argument.
    template <CellType T>
    [[gnu::always_inline]] std::optional<T> get(std::size_t index) const {
        if constexpr (std::same_as<T, double> || std::same_as<T, std::int64_t>) {
            if (index < quick_.count && quick_.cells[index].gives<T>()) [[likely]] {
                const detail::QuickCell& quick = quick_.cells[index];
                if (quick.flag_mask != 0 && quick.is_missing(record_.value.data()))
                    return std::nullopt;
                return quick.read<T>(record_.value.data());
            }
        }
        T value{};
        if (!convert(index, value)) return std::nullopt;
        return value;
    }
    template <CellType T>
    [[gnu::always_inline]] std::optional<T> get(std::string_view name) const {
        return get<T>(index_of(name));
    }
    CellValue cell(std::size_t index) const;
    CellValue cell(std::string_view name) const { return cell(index_of(name)); }
    /// Every cell, in place of what `all` holds. For a wide row this is quicker than a loop.
    void cells(std::vector<CellValue>& all) const;

    /// The cell as `pleat` prints it, with no quotes. A text table gives it as it was written.
    std::string text(std::size_t index) const;
    /// Appends the row as `pleat` prints it, with no line end. A text table's row may have cells
    /// beyond the table's columns, so this returns the place in `out` at which those begin.
    std::size_t append_csv(std::string& out) const;

    /// The name of the row's group; empty for none.
    std::string_view group() const;
    /// The key and the bytes that are stored.
    const AnyRecord& record() const noexcept { return record_; }

private:
    friend engine::RowSource;
    friend class RowRange;

    /// The record must be a view of the store.
    void show(std::string_view value) {
        record_.value = value;
        if (!quick_.suits(value.data(), value.size())) [[unlikely]]
            find_layout();
    }
    void find_layout();
    std::size_t look_up(std::string_view name) const;
    /// False if the cell is missing. An optional that a call returns would pass through memory.
    template <CellType T>
    bool convert(std::size_t index, T& value) const;
    const engine::RowSource& source() const;

    AnyRecord record_;
    detail::QuickRow quick_;
    std::shared_ptr<const engine::RowSource> source_;
    mutable std::shared_ptr<engine::RowScratch> scratch_;
};

/// Rows by key, then by the name of their group, then in the order of their insertion. It follows
/// the rules of Range, and may outlive the Rows that made it.
class PLEAT_API RowRange : public std::ranges::view_base {
public:
    class iterator {
    public:
        using value_type = Row;
        using difference_type = std::ptrdiff_t;
        using iterator_concept = std::input_iterator_tag;

        iterator() noexcept { cursor_.finish(); }

        [[gnu::always_inline]] const Row& operator*() const {
            const detail::Run& run = cursor_.run;
            const auto at = static_cast<std::size_t>(cursor_.slot);
            const char* value = run.values + run.starts[at];
            if (cursor_.line->epoch.load(std::memory_order_relaxed) == cursor_.epoch &&
                row_.quick_.suits(value, run.sizes[at])) [[likely]] {
                row_.record_.key.code = run.keys[at];
                row_.record_.value = {value, run.sizes[at]};
            } else {
                fetch();
            }
            return row_;
        }
        const Row* operator->() const { return &**this; }
        iterator& operator++() {
            cursor_.slot += cursor_.step;
            if (cursor_.slot == cursor_.stop) [[unlikely]]
                step();
            return *this;
        }
        void operator++(int) { ++*this; }
        friend bool operator==(const iterator& it, std::default_sentinel_t) noexcept {
            return it.cursor_.done();
        }

    private:
        friend RowRange;
        PLEAT_API explicit iterator(const RowRange& range);
        PLEAT_API void fetch() const;
        PLEAT_API void step();

        /// It reads one group of ordered keys. Any other rows come from the feed, and the cursor is
        /// then set so that every step and every read goes out of line.
        mutable detail::Cursor cursor_;
        std::shared_ptr<engine::RowFeed> feed_;
        mutable Row row_;
    };

    iterator begin() const { return iterator(*this); }
    std::default_sentinel_t end() const noexcept { return {}; }
    /// The same rows, last first.
    RowRange reversed() const;
    bool empty() const { return begin() == end(); }
    std::uint64_t count() const;

private:
    friend class Rows;
    struct Query;
    explicit RowRange(std::shared_ptr<const Query> query) noexcept : query_(std::move(query)) {}
    RowRange(std::shared_ptr<const engine::RowSource> source, detail::Line line,
             CodeRange codes) noexcept
        : source_(std::move(source)), line_(line), codes_(codes) {}

    /// Null for one key line of a snapshot, which needs only the next three.
    std::shared_ptr<const Query> query_;
    std::shared_ptr<const engine::RowSource> source_;
    detail::Line line_;
    CodeRange codes_;
    bool backward_ = false;
};

}  // namespace pleat
