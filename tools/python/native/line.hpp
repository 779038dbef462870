// One group of a table, with the table's kind and key type hidden. The package's Python code has
// already converted the arguments: a time is an int, a byte key or a value is bytes, and an
// interval or a point is a pair of keys.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "output.hpp"
#include "session.hpp"

namespace pleat::python {

using SessionPtr = std::shared_ptr<Session>;

[[noreturn]] inline void no_order() {
    throw Error(ErrorCode::wrong_key_type, "byte keys have no order; use get() or all()");
}

/// The calls that return a tuple return that of Found.
class Span {
public:
    virtual ~Span() = default;
    virtual std::unique_ptr<Span> restart(bool reversed) const = 0;
    /// (key, value), or None at the end.
    virtual py::object next() = 0;
    virtual std::uint64_t count() const = 0;
    virtual py::tuple collect(const Parts& parts) const = 0;
};

/// Names a group of a table. `setting` is for intervals that are half-open, and points on the
/// sphere; unset, it is as the table has it.
struct LineName {
    std::string table;
    TableKind kind;
    KeyType type;
    std::string group;
    std::optional<bool> setting;
};

/// What every kind of table answers.
class Reader {
public:
    Reader(SessionPtr session, const LineName& name)
        : session_(std::move(session)), kind_(name.kind), type_(name.type) {}
    virtual ~Reader() = default;

    virtual std::uint64_t size() const = 0;
    virtual py::bytes metadata() const = 0;
    virtual py::bytes attribute(const std::string& name) const = 0;
    virtual std::vector<py::bytes> groups() const = 0;
    virtual bool setting() const { return false; }
    /// At most `limit` records of each of these groups, or of this one if there are none. A
    /// record's query is the place of its group.
    py::tuple scan(const std::vector<std::string>& groups, std::uint64_t limit,
                   const Parts& parts) const;

    Session& session() const { return *session_; }
    Found new_found(const Parts& parts, std::size_t expected) const {
        return {type_, kind_ != TableKind::keys, parts, expected};
    }
    /// For use inside Session::run().
    virtual Matcher matcher(const MatchOptions& options) const = 0;

protected:
    /// Runs inside Session::run(). `group` is null for this one.
    virtual void scan_group(const std::string* group, std::uint64_t place, std::uint64_t limit,
                            Found& found) const = 0;

    SessionPtr session_;
    TableKind kind_;
    KeyType type_;
};

/// The calls of Reader that every kind of table spells alike.
template <class Base, class Line>
class ReaderOver : public Base {
public:
    template <class Open>
    ReaderOver(const SessionPtr& session, const LineName& name, Open open)
        : Base(session, name), table_(session->run([&] { return open().group(name.group); })) {}

    std::uint64_t size() const override {
        return this->session_->run([&] { return table_.size(); });
    }
    py::bytes metadata() const override {
        return this->session_->run([&] { return std::string(table_.metadata()); });
    }
    py::bytes attribute(const std::string& name) const override {
        return this->session_->run(
            [&] { return std::string(table_.attribute(name).value_or("")); });
    }
    std::vector<py::bytes> groups() const override {
        const auto names = this->session_->run([&] { return table_.groups(); });
        return {names.begin(), names.end()};
    }

protected:
    Line table_;
};

/// Bounds and probes are any numbers: they may lie between two keys, or beyond them all.
class KeyReader : public Reader {
public:
    using Reader::Reader;

    virtual py::object get(Object key) const = 0;
    virtual std::vector<py::bytes> get_all(Object key) const = 0;
    virtual std::unique_ptr<Span> all() const = 0;

    // Only ordered keys answer the rest.
    virtual std::unique_ptr<Span> between(Number /*low*/, Number /*high*/) const { no_order(); }
    virtual std::unique_ptr<Span> near(Number /*x*/, const Tolerance&) const { no_order(); }
    virtual py::tuple between_many(Object /*lows*/, Object /*highs*/, Object /*groups*/,
                                   const Parts&) const {
        no_order();
    }
};

class Writer {
public:
    virtual ~Writer() = default;
    virtual void insert(Object key, std::string_view value) = 0;
    virtual std::uint64_t erase(Object key, std::optional<std::string_view> value) = 0;
    virtual std::uint64_t clear() = 0;
    virtual void set_metadata(std::string_view bytes) = 0;
    virtual void set_attribute(std::string_view name, std::string_view bytes) = 0;
    /// `keys` has two columns for intervals and points, and else one.
    virtual std::uint64_t bulk_load(const py::tuple& keys, Object values, Object groups) = 0;

    // Only tables of keys take the rest.
    virtual void put(Object /*key*/, std::string_view /*value*/) { no_order(); }
    virtual std::uint64_t erase_between(Number /*low*/, Number /*high*/) { no_order(); }
};

/// The calls of Writer that every kind of table spells alike.
template <class Line>
class WriterOver : public Writer {
public:
    template <class Open>
    WriterOver(const SessionPtr& session, const LineName& name, Open open)
        : session_(session), table_(session->run([&] { return open().group(name.group); })) {}

    std::uint64_t clear() override {
        return session_->run([&] { return table_.clear(); });
    }
    void set_metadata(std::string_view bytes) override {
        session_->run([&] { table_.set_metadata(bytes); });
    }
    void set_attribute(std::string_view name, std::string_view bytes) override {
        session_->run([&] { table_.set_attribute(name, bytes); });
    }

protected:
    SessionPtr session_;
    Line table_;
};

std::unique_ptr<KeyReader> open_key_reader(const SessionPtr& session, const LineName& name);
std::unique_ptr<Reader> open_shape_reader(const SessionPtr& session, const LineName& name);
std::unique_ptr<Writer> open_key_writer(const SessionPtr& session, const LineName& name);

/// Makes an Of<Key> for the key type.
template <class Base, template <class> class Of>
std::unique_ptr<Base> open_as(const SessionPtr& session, const LineName& name) {
    switch (name.type) {
        case KeyType::u64:
            return std::make_unique<Of<std::uint64_t>>(session, name);
        case KeyType::i64:
            return std::make_unique<Of<std::int64_t>>(session, name);
        case KeyType::f64:
            return std::make_unique<Of<double>>(session, name);
        case KeyType::time:
            return std::make_unique<Of<Time>>(session, name);
        default:
            return std::make_unique<Of<std::string_view>>(session, name);
    }
}

/// The keys of a range of codes. For an empty range, the low one is above the high one.
template <OrderedKey Key>
Interval<Key> keys_of(CodeRange codes) {
    if (codes.empty()) return {std::bit_cast<Key>(std::uint64_t{1}), Key{}};
    return {KeyCodec<Key>::decode(codes.low), KeyCodec<Key>::decode(codes.high)};
}

template <OrderedKey Key>
Interval<Key> keys_between(const Number& low, const Number& high) {
    const KeyCodes codes(KeyCodec<Key>::type, Boundaries::binary);
    return keys_of<Key>(codes.range(codes.at_least(low), codes.at_most(high)));
}

/// Messages quote paths and names, which need not be UTF-8.
inline py::object text_of(const std::string& bytes) {
    return py::bytes(bytes).attr("decode")("utf-8", "backslashreplace");
}

// Each file adds its own part of the module.
void bind_lines(py::module_& module);
void bind_shapes(py::module_& module);
void bind_joins(py::module_& module);
void bind_object_loops(py::module_& module);
void bind_imported_rows(py::module_& module);

}  // namespace pleat::python
