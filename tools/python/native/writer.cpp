// The changes that take records.
#include "tables.hpp"

namespace pleat::python {
namespace {

/// The keys of a batch: one column, or two for intervals and points.
class KeyColumns {
public:
    KeyColumns(const TableForm& form, const py::tuple& columns)
        : type_(form.type), firsts_(columns[0]) {
        if (type_ != KeyType::bytes) firsts_.expect_numbers(size());
        if (form.kind != TableKind::keys) seconds_.emplace(columns[1]).expect_numbers(size());
    }

    std::size_t size() const noexcept { return firsts_.size(); }
    RecordKey operator[](std::size_t row) const {
        if (type_ == KeyType::bytes) return {0, firsts_[row]};
        return {code_of_bits(type_, firsts_.bits(row)),
                {},
                seconds_ ? code_of_bits(type_, seconds_->bits(row)) : 0};
    }
    void prefetch(std::size_t soon, std::size_t later) const noexcept {
        firsts_.prefetch(soon, later);
        if (seconds_) seconds_->prefetch(soon, later);
    }

private:
    KeyType type_;
    InputColumn firsts_;
    std::optional<InputColumn> seconds_;
};

class Writer {
public:
    Writer(SessionPtr session, const LineName& name)
        : session_(std::move(session)),
          table_(session_->run([&] { return open_writer(session_->transaction(), name); })) {}

    void insert(Object source, std::string_view value) {
        session_->run([&, key = key_of(source)] { table_.insert(key, value); });
    }
    void put(Object source, std::string_view value) {
        session_->run([&, key = key_of(source)] { table_.put(key, value); });
    }
    std::uint64_t erase(Object source, std::optional<std::string_view> value) {
        return session_->run([&, key = key_of(source)] {
            return value ? std::uint64_t{table_.erase(key, *value)} : table_.erase(key);
        });
    }
    std::uint64_t erase_between(Number low, Number high) {
        return session_->run(
            [&] { return table_.erase_between(codes_between(table_.type(), low, high)); });
    }
    std::uint64_t clear() {
        return session_->run([&] { return table_.clear(); });
    }
    void set_metadata(std::string_view bytes) {
        session_->run([&] { table_.set_metadata(bytes); });
    }
    void set_attribute(std::string_view name, std::string_view bytes) {
        session_->run([&] { table_.set_attribute(name, bytes); });
    }
    std::uint64_t bulk_load(const py::tuple& key_source, Object value_source, Object group_source) {
        const KeyColumns keys(table_.form(), key_source);
        const InputColumn values(value_source);
        const GroupColumn groups(group_source, keys.size());
        values.expect(keys.size());
        return session_->run([&] {
            // A loader that has taken some rows cannot give them back.
            if (table_.form().kind != TableKind::keys)
                for_each_numbered(keys.size(), [&](std::size_t row) { table_.check(keys[row]); });
            AnyLoader loader = table_.loader();
            groups.for_each_row(
                table_,
                [&](const AnyWriter& group, std::size_t row) {
                    loader.add(group, keys[row], values[row]);
                },
                keys, values);
            return loader.finish();
        });
    }

private:
    RecordKey key_of(Object source) const { return key_from_python(table_.form(), source); }

    SessionPtr session_;
    AnyWriter table_;
};

}  // namespace

void bind_writer(py::module_& module) {
    py::class_<Writer>(module, "Writer")
        .def(py::init<SessionPtr, const LineName&>())
        .def("insert", &Writer::insert)
        .def("put", &Writer::put)
        .def("erase", &Writer::erase)
        .def("erase_between", &Writer::erase_between)
        .def("clear", &Writer::clear)
        .def("set_metadata", &Writer::set_metadata)
        .def("set_attribute", &Writer::set_attribute)
        .def("bulk_load", &Writer::bulk_load);
}

}  // namespace pleat::python
