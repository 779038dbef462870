// Changes to tables of keys, for each key type.
#include "line.hpp"

namespace pleat::python {
namespace {

template <TableKey Key>
class KeyWriter final : public WriterOver<TableWriter<Key>> {
public:
    KeyWriter(const SessionPtr& session, const LineName& name)
        : Base(session, name, [&] { return session->transaction().table<Key>(name.table); }) {}

    void insert(Object key, std::string_view value) override {
        session_->run([&, x = key_from_python<Key>(key)] { table_.insert(x, value); });
    }
    void put(Object key, std::string_view value) override {
        session_->run([&, x = key_from_python<Key>(key)] { table_.put(x, value); });
    }
    std::uint64_t erase(Object key, std::optional<std::string_view> value) override {
        return session_->run([&, x = key_from_python<Key>(key)] {
            return value ? std::uint64_t{table_.erase(x, *value)} : table_.erase(x);
        });
    }
    std::uint64_t erase_between([[maybe_unused]] Number low,
                                [[maybe_unused]] Number high) override {
        if constexpr (OrderedKey<Key>) {
            const Interval<Key> keys = keys_between<Key>(low, high);
            return session_->run([&] { return table_.erase_between(keys.low, keys.high); });
        } else {
            no_order();
        }
    }
    std::uint64_t bulk_load(const py::tuple& key_columns, Object value_source,
                            Object group_source) override {
        const InputColumn keys(key_columns[0]);
        const InputColumn values(value_source);
        const GroupColumn groups(group_source, keys.size());
        keys.expect<Key>(keys.size());
        values.expect<std::string_view>(keys.size());
        return session_->run([&] {
            Loader<Key> loader = table_.loader();
            groups.for_each_row(
                table_,
                [&](const TableWriter<Key>& group, std::size_t row) {
                    loader.add(group, keys.at<Key>(row), values[row]);
                },
                keys, values);
            return loader.finish();
        });
    }

private:
    using Base = WriterOver<TableWriter<Key>>;
    using Base::session_;
    using Base::table_;
};

}  // namespace

std::unique_ptr<Writer> open_key_writer(const SessionPtr& session, const LineName& name) {
    return open_as<Writer, KeyWriter>(session, name);
}

}  // namespace pleat::python
