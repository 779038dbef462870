// Tables of intervals and of points. The two keys of a record travel as their codes.
#include <array>

#include "line.hpp"

namespace pleat::python {
namespace {

using Codes = std::pair<std::uint64_t, std::uint64_t>;

/// How the library's two kinds of table spell what they have in common.
struct Intervals {
    using Table = IntervalTable<std::uint64_t>;
    using Writer = IntervalWriter<std::uint64_t>;

    static Writer open(Transaction& txn, const LineName& name) {
        if (!name.setting) return txn.interval_codes(name.table, name.type);
        return txn.interval_codes(name.table, name.type,
                                  *name.setting ? Ends::half_open : Ends::closed);
    }
    static Table open(const Snapshot& snapshot, const LineName& name) {
        return snapshot.interval_codes(name.table, name.type);
    }
    static bool setting(const Table& table) { return table.ends() == Ends::half_open; }
    static Interval<std::uint64_t> place(Codes codes) { return {codes.first, codes.second}; }
    static Codes codes(const IntervalRecord<std::uint64_t>& record) {
        return {record.start, record.end};
    }
    static void check(const Table& /*table*/, Codes codes) {
        if (codes.first <= codes.second) return;
        throw Error(ErrorCode::invalid_argument, "the interval ends before it starts");
    }
    /// Includes the records that are just there.
    static auto around(const Table& table, Codes codes) { return table.overlapping(codes.first); }
};

struct Points {
    using Table = PointTable;
    using Writer = PointWriter;

    static Writer open(Transaction& txn, const LineName& name) {
        if (!name.setting) return txn.points(name.table);
        return txn.points(name.table, *name.setting ? Surface::sphere : Surface::plane);
    }
    static Table open(const Snapshot& snapshot, const LineName& name) {
        return snapshot.points(name.table);
    }
    static bool setting(const Table& table) { return table.surface() == Surface::sphere; }
    static Point place(Codes codes) {
        return {KeyCodec<double>::decode(codes.first), KeyCodec<double>::decode(codes.second)};
    }
    static Codes codes(const PointRecord& record) {
        return {KeyCodec<double>::encode(record.point.x), KeyCodec<double>::encode(record.point.y)};
    }
    static void check(const Table& table, Codes codes) {
        check_point(table.surface(), place(codes));
    }
    static auto around(const Table& table, Codes codes) {
        return table.in_box({place(codes), place(codes)});
    }
};

Codes codes_from_python(KeyType type, Object pair) {
    const auto code = [&](int i) {
        const py::object key = pair[py::int_(i)];
        if (type == KeyType::f64) return KeyCodec<double>::encode(key.cast<double>());
        if (type == KeyType::u64) return key.cast<std::uint64_t>();
        return KeyCodec<std::int64_t>::encode(key.cast<std::int64_t>());
    };
    return {code(0), code(1)};
}

class ShapeReader : public Reader {
public:
    using Reader::Reader;

    /// The values of the records with just these two keys.
    virtual std::vector<py::bytes> values_at(Object pair) const = 0;
    /// Only for points. The corners are the low x and y, and then the high ones.
    virtual py::tuple in_box(const std::array<double, 4>& corners, const Parts& parts) const = 0;
};

template <class Kind>
class ShapeReaderOf final : public ReaderOver<ShapeReader, typename Kind::Table> {
public:
    ShapeReaderOf(const SessionPtr& session, const LineName& name)
        : Base(session, name, [&]() -> typename Kind::Table {
              if (session->writable()) return Kind::open(session->transaction(), name);
              return Kind::open(session->snapshot(), name);
          }) {}

    bool setting() const override {
        return session_->run([&] { return Kind::setting(table_); });
    }
    Matcher matcher(const MatchOptions& options) const override { return {table_, options}; }
    std::vector<py::bytes> values_at(Object pair) const override {
        std::vector<std::string> values;
        session_->run([&, codes = codes_from_python(this->type_, pair)] {
            for (const auto& record : Kind::around(table_, codes)) {
                if (Kind::codes(record) == codes) values.emplace_back(record.value);
            }
        });
        return {values.begin(), values.end()};
    }
    py::tuple in_box([[maybe_unused]] const std::array<double, 4>& corners,
                     const Parts& parts) const override {
        Found found = this->new_found(parts, 0);
        if constexpr (std::same_as<Kind, Points>) {
            const Box box{{corners[0], corners[1]}, {corners[2], corners[3]}};
            session_->run([&] {
                for (const PointRecord& record : table_.in_box(box)) add(found, 0, record);
            });
        }
        return std::move(found).to_python();
    }

private:
    using Base = ReaderOver<ShapeReader, typename Kind::Table>;
    using Base::session_;
    using Base::table_;

    static void add(Found& found, std::uint64_t query, const auto& record) {
        const auto [first, second] = Kind::codes(record);
        found.add(query, first, second, record.value);
    }
    void scan_group(const std::string* group, std::uint64_t place, std::uint64_t limit,
                    Found& found) const override {
        struct Enough {};
        try {
            (group ? table_.group(*group) : table_).for_each([&](const auto& record) {
                if (limit-- == 0) throw Enough{};
                add(found, place, record);
            });
        } catch (const Enough&) {  // The one way to end for_each() early.
            return;
        }
    }
};

template <class Kind>
class ShapeWriterOf final : public WriterOver<typename Kind::Writer> {
public:
    ShapeWriterOf(const SessionPtr& session, const LineName& name)
        : Base(session, name, [&] { return Kind::open(session->transaction(), name); }),
          type_(name.type) {}

    void insert(Object pair, std::string_view value) override {
        const auto place = Kind::place(codes_from_python(type_, pair));
        session_->run([&] { table_.insert(place, value); });
    }
    std::uint64_t erase(Object pair, std::optional<std::string_view> value) override {
        const auto place = Kind::place(codes_from_python(type_, pair));
        return session_->run([&] {
            return value ? std::uint64_t{table_.erase(place, *value)} : table_.erase(place);
        });
    }
    std::uint64_t bulk_load(const py::tuple& key_columns, Object value_source,
                            Object group_source) override {
        const InputColumn firsts(key_columns[0]);
        const InputColumn seconds(key_columns[1]);
        const InputColumn values(value_source);
        const std::size_t rows = firsts.size();
        const GroupColumn groups(group_source, rows);
        firsts.expect<std::uint64_t>(rows);
        seconds.expect<std::uint64_t>(rows);
        values.expect<std::string_view>(rows);
        const auto codes_at = [&](std::size_t row) {
            return Codes{code_of_bits(type_, firsts.at<std::uint64_t>(row)),
                         code_of_bits(type_, seconds.at<std::uint64_t>(row))};
        };
        return session_->run([&] {
            // A loader that has taken some rows cannot give them back.
            for (std::size_t row = 0; row < rows; ++row) check_row(row, codes_at(row));
            auto loader = table_.loader();
            groups.for_each_row(
                table_,
                [&](const auto& group, std::size_t row) {
                    loader.add(group, Kind::place(codes_at(row)), values[row]);
                },
                firsts, seconds, values);
            return loader.finish();
        });
    }

private:
    using Base = WriterOver<typename Kind::Writer>;
    using Base::session_;
    using Base::table_;

    void check_row(std::size_t row, Codes codes) const {
        try {
            Kind::check(table_, codes);
        } catch (const Error& error) {
            throw Error(error.code(), "row " + std::to_string(row) + ": " + error.what());
        }
    }

    KeyType type_;
};

template <class Base, template <class> class Of>
std::unique_ptr<Base> open_shapes(const SessionPtr& session, const LineName& name) {
    if (name.kind == TableKind::points) return std::make_unique<Of<Points>>(session, name);
    return std::make_unique<Of<Intervals>>(session, name);
}

}  // namespace

std::unique_ptr<Reader> open_shape_reader(const SessionPtr& session, const LineName& name) {
    return open_shapes<Reader, ShapeReaderOf>(session, name);
}

void bind_shapes(py::module_& module) {
    py::class_<ShapeReader, Reader>(module, "ShapeReader")
        .def(py::init(&open_shapes<ShapeReader, ShapeReaderOf>))
        .def("values_at", &ShapeReader::values_at)
        .def("in_box", &ShapeReader::in_box);
    module.def("shape_writer", &open_shapes<Writer, ShapeWriterOf>);
    module.def("parse_point_tolerance", [](const std::string& text, bool sphere) {
        const auto read = parse_point_tolerance(text, sphere ? Surface::sphere : Surface::plane);
        return std::tuple(read.x, read.y, read.unit);
    });
    module.attr("degrees_in_km") = arc::km;
}

}  // namespace pleat::python
