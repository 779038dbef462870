// Rows in order of key: from one group, merged from many, or from a list that a search has made.
#include <algorithm>

#include "engine/rows/access.hpp"
#include "engine/rows/row_source.hpp"

namespace pleat {

struct RowRange::Query {
    Rows rows;
    CodeRange codes;
    /// If set, these are the rows.
    std::optional<std::vector<Row>> found;
};

namespace engine {

class RowFeed {
public:
    virtual ~RowFeed() = default;
    /// Moves to the next row, or at first to the first, and returns whether there is one.
    virtual bool step() = 0;
    virtual void fetch(Row& row) = 0;
};

namespace {

class ListFeed final : public RowFeed {
public:
    ListFeed(std::shared_ptr<const std::vector<Row>> rows, const AnyTable& table, bool backward)
        : rows_(std::move(rows)), line_(RowAccess::line(table)), backward_(backward) {}

    bool step() override { return ++passed_ <= rows_->size(); }
    void fetch(Row& row) override {
        line_.size();  // Throws stale once the views have ended.
        row = (*rows_)[backward_ ? rows_->size() - passed_ : passed_ - 1];
    }

private:
    std::shared_ptr<const std::vector<Row>> rows_;
    detail::Line line_;
    bool backward_;
    std::size_t passed_ = 0;
};

/// Only the group whose turn it is has a cursor. The others wait with just their next key, which is
/// enough, since a group's records of one key all come together.
class MergeFeed final : public RowFeed {
public:
    MergeFeed(std::shared_ptr<const RowSource> source, CodeRange codes, bool backward)
        : first_source_(std::move(source)), codes_(codes), backward_(backward) {}

    /// In order of name.
    void add_group(std::string_view name, const AnyTable& table) {
        const detail::Line line = RowAccess::line(table);
        const Iterator first = seek(line, backward_ ? codes_.high : codes_.low);
        if (first == Iterator()) return;
        waiting_.push_back(turn_of(first->key, groups_.size()));
        std::ranges::push_heap(waiting_, std::greater());
        groups_.push_back({line, std::string(name), nullptr});
    }

    bool step() override {
        if (at_ != Iterator() && ++at_ != Iterator()) {
            const Turn next = turn_of(at_->key, group_);
            if (waiting_.empty() || next < waiting_.front()) return true;
            waiting_.push_back(next);
            std::ranges::push_heap(waiting_, std::greater());
        }
        for (at_ = {}; at_ == Iterator(); waiting_.pop_back()) {
            if (waiting_.empty()) return false;
            std::ranges::pop_heap(waiting_, std::greater());
            const Turn turn = turn_of(waiting_.back().first, waiting_.back().second);
            group_ = turn.second;
            at_ = seek(groups_[group_].line, turn.first);
        }
        constexpr std::size_t most_kept_sources = 4096;
        Group& group = groups_[group_];
        source_ = group.source ? group.source : first_source_->in_group(group.name);
        if (group_ < most_kept_sources) group.source = source_;
        return true;
    }

    void fetch(Row& row) override {
        RowSource::show(row, source_, any_record(source_->description().form.type, *at_));
    }

private:
    using Iterator = Range<std::uint64_t>::iterator;
    /// A key and a group, of which the least comes next.
    using Turn = std::pair<std::uint64_t, std::size_t>;
    struct Group {
        detail::Line line;
        std::string name;
        std::shared_ptr<const RowSource> source;
    };

    /// It is its own inverse.
    Turn turn_of(std::uint64_t code, std::size_t group) const noexcept {
        return backward_ ? Turn{~code, ~group} : Turn{code, group};
    }
    Iterator seek(detail::Line line, std::uint64_t from) const {
        return backward_ ? Range<std::uint64_t>(line, {codes_.low, from}).rbegin()
                         : Range<std::uint64_t>(line, {from, codes_.high}).begin();
    }

    std::shared_ptr<const RowSource> first_source_;
    CodeRange codes_;
    bool backward_;
    std::vector<Group> groups_;
    std::vector<Turn> waiting_;
    std::size_t group_ = 0;
    std::shared_ptr<const RowSource> source_;
    Iterator at_;
};

}  // namespace
}  // namespace engine

using detail::reporting_no_memory;

RowRange Rows::range_of(CodeRange codes) const {
    if (is_one_line_) return {source_, engine::RowAccess::line(table_), codes};
    return RowRange(reporting_no_memory([&] {
        return std::make_shared<const RowRange::Query>(RowRange::Query{*this, codes, {}});
    }));
}

RowRange Rows::range_of(std::vector<Row> found) const {
    return RowRange(reporting_no_memory([&] {
        return std::make_shared<const RowRange::Query>(
            RowRange::Query{*this, {}, std::move(found)});
    }));
}

RowRange::iterator::iterator(const RowRange& range) {
    if (!range.query_) {
        range.line_.seek({range.codes_.low, range.codes_.high}, range.backward_, cursor_);
        row_.source_ = range.source_;
        return;
    }
    reporting_no_memory([&] {
        const Query& query = *range.query_;
        if (query.found) {
            feed_ = std::make_shared<engine::ListFeed>(
                std::shared_ptr<const std::vector<Row>>(range.query_, &*query.found),
                query.rows.table_, range.backward_);
            return;
        }
        auto merge =
            std::make_shared<engine::MergeFeed>(query.rows.source(), query.codes, range.backward_);
        query.rows.for_each_group(std::bind_front(&engine::MergeFeed::add_group, merge.get()));
        feed_ = std::move(merge);
    });
    static detail::Guard never_current;
    cursor_ = {};
    cursor_.line = &never_current;
    cursor_.epoch = 1;
    cursor_.step = cursor_.stop = 1;
    cursor_.run.values = "";
    step();
}

void RowRange::iterator::step() {
    if (!feed_) return cursor_.more ? cursor_.advance() : cursor_.finish();
    cursor_.slot = 0;
    if (!reporting_no_memory([&] { return feed_->step(); })) cursor_.finish();
}

void RowRange::iterator::fetch() const {
    if (feed_) return feed_->fetch(row_);
    const Record<std::uint64_t> record = detail::record_at<std::uint64_t>(cursor_);
    row_.record_.key.code = record.key;
    row_.show(record.value);
}

RowRange RowRange::reversed() const {
    RowRange other = *this;
    other.backward_ = !backward_;
    return other;
}

std::uint64_t RowRange::count() const {
    if (!query_) return line_.count({codes_.low, codes_.high});
    if (query_->found) return query_->found->size();
    std::uint64_t total = 0;
    query_->rows.for_each_group(
        [&](std::string_view, const AnyTable& table) { total += table.count(query_->codes); });
    return total;
}

}  // namespace pleat
