// Queries of tables of keys, for each key type.
#include "span_of.hpp"

namespace pleat::python {
namespace {

/// What every key type can answer.
template <TableKey Key>
class ExactReader : public ReaderOver<KeyReader, Table<Key>> {
public:
    ExactReader(const SessionPtr& session, const LineName& name)
        : ReaderOver<KeyReader, Table<Key>>(session, name, [&]() -> Table<Key> {
              if (session->writable()) return session->transaction().table<Key>(name.table);
              return session->snapshot().table<Key>(name.table);
          }) {}

    py::object get(Object key) const override {
        const auto value = this->session_->run([&, x = key_from_python<Key>(key)] {
            return std::optional<std::string>(this->table_.get(x));
        });
        return value ? py::object(py::bytes(*value)) : py::none();
    }
    std::vector<py::bytes> get_all(Object key) const override {
        const auto values = this->session_->run([&, x = key_from_python<Key>(key)] {
            const auto views = this->table_.get_all(x);
            return std::vector<std::string>(views.begin(), views.end());
        });
        return {values.begin(), values.end()};
    }
    std::unique_ptr<Span> all() const override { return span(this->table_.all()); }
    Matcher matcher(const MatchOptions& options) const override { return {this->table_, options}; }

protected:
    std::unique_ptr<Span> span(Range<Key> range) const {
        return std::make_unique<SpanOf<Key>>(this->session_, range);
    }
    void scan_group(const std::string* group, std::uint64_t place, std::uint64_t limit,
                    Found& found) const override {
        for (const Record<Key> record : (group ? this->table_.group(*group) : this->table_).all()) {
            if (limit-- == 0) return;
            found.add(place, record);
        }
    }
};

template <class Key>
class OrderedReader final : public ExactReader<Key> {
public:
    using ExactReader<Key>::ExactReader;

    std::unique_ptr<Span> between(Number low, Number high) const override {
        return span_of(keys_between<Key>(low, high));
    }
    std::unique_ptr<Span> near(Number x, const Tolerance& delta) const override {
        const KeyCodes codes(KeyCodec<Key>::type, Boundaries::binary);
        return span_of(keys_of<Key>(codes.around(x, delta)));
    }
    py::tuple between_many(Object low_source, Object high_source, Object group_source,
                           const Parts& parts) const override {
        const ProbeColumn low_column(low_source);
        const ProbeColumn high_column(high_source);
        const Column lows = low_column.view();
        const Column highs = high_column.view();
        if (lows.size() != highs.size()) {
            throw Error(ErrorCode::invalid_argument, "each low bound needs one high bound");
        }
        const GroupColumn groups(group_source, lows.size());
        Found found = this->new_found(parts, lows.size());
        this->session_->run([&] {
            const Table<Key>* asked = nullptr;
            std::optional<Table<Key>> line;  // A copy of *asked, which outlives the loop.
            std::vector<Interval<Key>> bounds;
            std::vector<std::size_t> rows;
            const auto ask = [&] {
                if (!line) return;
                line->between_many(
                    bounds, [&](std::size_t i, Record<Key> record) { found.add(rows[i], record); });
                bounds.clear();
                rows.clear();
            };
            groups.for_each_row(this->table_, [&](const Table<Key>& group, std::size_t row) {
                if (&group != asked || rows.size() == bounds_at_once) {
                    ask();
                    line = *(asked = &group);
                }
                bounds.push_back(keys_between<Key>(lows[row], highs[row]));
                rows.push_back(row);
            });
            ask();
        });
        return std::move(found).to_python();
    }

private:
    /// Few enough to stay in the cache.
    static constexpr std::size_t bounds_at_once = 1024;

    std::unique_ptr<Span> span_of(Interval<Key> keys) const {
        return this->span(this->table_.between(keys.low, keys.high));
    }
};

template <class Key>
using AnyReader = std::conditional_t<OrderedKey<Key>, OrderedReader<Key>, ExactReader<Key>>;

}  // namespace

std::unique_ptr<KeyReader> open_key_reader(const SessionPtr& session, const LineName& name) {
    return open_as<KeyReader, AnyReader>(session, name);
}

}  // namespace pleat::python
