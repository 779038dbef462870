// Queries, for each key type.
#include <array>

#include "span_of.hpp"

namespace pleat::python {
namespace {

template <OrderedKey Key>
Delta<Key> delta_from_python(Object delta) {
    const auto amount = delta.cast<typename Delta<Key>::Amount>();
    if constexpr (std::same_as<Key, Time>) {
        return std::chrono::duration<std::uint64_t, std::nano>(amount);
    } else {
        return amount;
    }
}

template <OrderedKey Key>
NearestOptions<Key> nearest_from_python(const Nearest& from) {
    const auto& [direction, within, exact] = from;
    NearestOptions<Key> options{.direction = direction, .exact = exact};
    if (!within.is_none()) options.within = delta_from_python<Key>(within);
    return options;
}

/// What every key type can answer.
template <TableKey Key>
class ExactReader : public Reader {
public:
    ExactReader(const std::shared_ptr<Session>& session, const LineName& name)
        : session_(session), table_(session->run([&] {
              return (session->writable() ? session->transaction().table<Key>(name.table)
                                          : session->snapshot().table<Key>(name.table))
                  .group(name.group);
          })) {}

    std::uint64_t size() const override {
        return session_->run([&] { return table_.size(); });
    }
    py::bytes metadata() const override {
        return session_->run([&] { return std::string(table_.metadata()); });
    }
    std::vector<py::bytes> groups() const override {
        const auto names = session_->run([&] { return table_.groups(); });
        return {names.begin(), names.end()};
    }
    py::object get(Object key) const override {
        const auto value = session_->run([&, x = key_from_python<Key>(key)] {
            return std::optional<std::string>(table_.get(x));
        });
        return value ? py::object(py::bytes(*value)) : py::none();
    }
    std::vector<py::bytes> get_all(Object key) const override {
        const auto values = session_->run([&, x = key_from_python<Key>(key)] {
            const auto views = table_.get_all(x);
            return std::vector<std::string>(views.begin(), views.end());
        });
        return {values.begin(), values.end()};
    }
    std::unique_ptr<Span> all() const override { return span(table_.all()); }

protected:
    std::unique_ptr<Span> span(Range<Key> range) const {
        return std::make_unique<SpanOf<Key>>(session_, range);
    }

    std::shared_ptr<Session> session_;
    Table<Key> table_;
};

template <class Key>
class ReaderOf final : public ExactReader<Key> {
public:
    using ExactReader<Key>::ExactReader;

    std::unique_ptr<Span> between(Object low, Object high) const override {
        return this->span(table_.between(key_from_python<Key>(low), key_from_python<Key>(high)));
    }
    std::unique_ptr<Span> near(Object x, Object delta) const override {
        return this->span(table_.near(key_from_python<Key>(x), delta_from_python<Key>(delta)));
    }
    py::tuple k_nearest(Object x, std::size_t k, const Nearest& nearest,
                        Width width) const override {
        Matches found(KeyCodec<Key>::type, width, 0);
        session_->run(
            [&, key = key_from_python<Key>(x), options = nearest_from_python<Key>(nearest)] {
                for (const Record<Key>& record : table_.k_nearest(key, k, options))
                    found.add(0, record);
            });
        return std::move(found).to_python();
    }
    py::tuple near_many(Object xs, Object delta, const Groups& groups, Width width) const override {
        const Delta<Key> distance = delta_from_python<Key>(delta);
        return batch(xs, groups, width, [&](Table<Key> line, Part part, auto& visit) {
            line.near_many(part.keys, distance, visit);
        });
    }
    py::tuple between_many(Object lows, Object highs, const Groups& groups,
                           Width width) const override {
        const InputColumn ends(highs);
        ends.expect<Key>(py::len(lows));
        return batch(lows, groups, width, [&](Table<Key> line, Part part, auto& visit) {
            std::vector<Interval<Key>> intervals;
            for (const Key low : part.keys) intervals.push_back({low, ends.at<Key>(part.first++)});
            line.between_many(intervals, visit);
        });
    }
    py::tuple nearest_many(Object xs, const Nearest& nearest, const Groups& groups, Width width,
                           const py::tuple& arrays) const override {
        const NearestOptions<Key> options = nearest_from_python<Key>(nearest);
        const InputColumn keys(xs);
        Answers answers(arrays, keys.size(), width);
        each_group(keys, groups, [&](Table<Key> line, std::size_t first, std::size_t last) {
            each_part(keys, first, last, [&](Part part) {
                line.nearest_many(part.keys, options, [&](std::size_t i, Record<Key> record) {
                    answers(part.first + i, record);
                });
            });
        });
        return std::move(answers).collected();
    }

private:
    using ExactReader<Key>::session_;
    using ExactReader<Key>::table_;

    struct Part {
        std::span<const Key> keys;
        std::size_t first;
    };

    template <class Use>
    void each_group(const InputColumn& keys, const Groups& groups, Use use) const {
        keys.expect<Key>(keys.size());
        session_->run([&] { for_each_group(table_, groups, keys.size(), use); });
    }

    /// The parts are copies: the array may be unaligned, and another thread may write to it.
    template <class Use>
    static void each_part(const InputColumn& keys, std::size_t first, std::size_t last, Use use) {
        std::array<Key, 1024> copies;
        for (; first < last; first += copies.size()) {
            const std::size_t count = std::min(copies.size(), last - first);
            for (std::size_t i = 0; i < count; ++i) copies[i] = keys.at<Key>(first + i);
            use(Part{{copies.data(), count}, first});
        }
    }

    /// Collects what ask(line, part, visit) finds for each part of the batch.
    template <class Ask>
    py::tuple batch(Object xs, const Groups& groups, Width width, Ask ask) const {
        const InputColumn keys(xs);
        Matches found(KeyCodec<Key>::type, width, keys.size());
        each_group(keys, groups, [&](Table<Key> line, std::size_t first, std::size_t last) {
            each_part(keys, first, last, [&](Part part) {
                const auto visit = [&](std::size_t i, Record<Key> record) {
                    found.add(part.first + i, record);
                };
                ask(line, part, visit);
            });
        });
        return std::move(found).to_python();
    }
};

template <class Key>
using AnyReader = std::conditional_t<OrderedKey<Key>, ReaderOf<Key>, ExactReader<Key>>;

}  // namespace

std::unique_ptr<Reader> open_reader(const std::shared_ptr<Session>& session, const LineName& name) {
    return open_as<Reader, AnyReader>(session, name);
}

}  // namespace pleat::python
