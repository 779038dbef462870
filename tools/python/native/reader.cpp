// The queries that return records. Those that return a tuple return that of Found.
#include <array>

#include "tables.hpp"
#include "walk.hpp"

namespace pleat::python {
namespace {

/// A range of a table of keys, walked one record at a time or collected.
class Span {
public:
    Span(Reader reader, CodeRange codes, bool backward = false)
        : reader_(std::move(reader)), codes_(codes), backward_(backward) {}

    std::unique_ptr<Span> restart(bool reversed) const {
        return std::make_unique<Span>(reader_, codes_, backward_ != reversed);
    }
    /// (key, value), or None at the end.
    py::object next() {
        const AnyTable& table = reader_.table;
        std::optional<std::string> value;
        std::string key;
        std::uint64_t code = 0;
        reader_.session->run([&] {
            if (table.type() == KeyType::bytes) {
                return by_bytes_.take(
                    1, [&] { return turned(table.byte_keys().all()); },
                    [&](Record<std::string_view> record) {
                        key = record.key;
                        value = record.value;
                    });
            }
            by_code_.take(
                1, [&] { return turned(table.codes().between(codes_.low, codes_.high)); },
                [&](Record<std::uint64_t> record) {
                    code = record.key;
                    value = record.value;
                });
        });
        if (!value) return py::none();
        return py::make_tuple(key_to_python(code, key), py::bytes(*value));
    }
    std::uint64_t count() const {
        return reader_.session->run([&] { return reader_.table.count(codes_); });
    }
    py::tuple collect(const Parts& parts) const {
        Found found = reader_.new_found(parts, 0);
        reader_.session->run([&] {
            reader_.table.scan(codes_, [&](const AnyRecord& record) { found.add(0, record); });
            found.finish();
        });
        return std::move(found).to_python();
    }

private:
    template <class Key>
    Range<Key> turned(Range<Key> range) const {
        return backward_ ? range.reversed() : range;
    }
    py::object key_to_python(std::uint64_t code, const std::string& bytes) const {
        const KeyType type = reader_.table.type();
        if (type == KeyType::bytes) return py::bytes(bytes);
        if (type == KeyType::f64) return py::float_(KeyCodec<double>::decode(code));
        return type == KeyType::u64 ? py::int_(code)
                                    : py::int_(KeyCodec<std::int64_t>::decode(code));
    }

    Reader reader_;
    CodeRange codes_;
    bool backward_;
    // One of these is in use.
    Walk<Range<std::uint64_t>> by_code_;
    Walk<Range<std::string_view>> by_bytes_;
};

py::object first_value(const Reader& reader, Object source) {
    const AnyTable& table = reader.table;
    const auto value = reader.session->run([&, key = key_from_python(table.form(), source)] {
        return std::optional<std::string>(table.type() == KeyType::bytes
                                              ? table.byte_keys().get(key.bytes)
                                              : table.codes().get(key.code));
    });
    return value ? py::object(py::bytes(*value)) : py::none();
}

std::vector<py::bytes> all_values(const Reader& reader, Object source) {
    const auto values =
        reader.session->run([&, key = key_from_python(reader.table.form(), source)] {
            const auto views = reader.table.get_all(key);
            return std::vector<std::string>(views.begin(), views.end());
        });
    return {values.begin(), values.end()};
}

/// The records of each of these groups, or of the reader's own if there are none. A record's query
/// is the place of its group.
py::tuple scan_groups(const Reader& reader, const std::vector<std::string>& groups,
                      const Parts& parts) {
    Found found = reader.new_found(parts, 0);
    found.name_groups(groups);
    // A transaction may show an interval or a point as a copy, which lasts only for the visit.
    const bool views_pass =
        reader.session->writable() && reader.table.form().kind != TableKind::keys;
    reader.session->run([&] {
        for (std::size_t i = 0; i < std::max<std::size_t>(groups.size(), 1); ++i) {
            (groups.empty() ? reader.table : reader.table.group(groups[i]))
                .scan({}, [&](const AnyRecord& record) {
                    found.add(i, record);
                    if (views_pass) found.flush();
                });
        }
        found.finish();
    });
    return std::move(found).to_python();
}

py::tuple between_many(const Reader& reader, Object low_source, Object high_source,
                       Object group_source, const Parts& parts) {
    constexpr std::size_t bounds_at_once = 1024;  // Few enough to stay in the cache.
    using Codes = Table<std::uint64_t>;
    const Codes own = reader.table.codes();
    const ProbeColumn low_column(low_source);
    const ProbeColumn high_column(high_source);
    const Column lows = low_column.view();
    const Column highs = high_column.view();
    if (lows.size() != highs.size())
        throw Error(ErrorCode::invalid_argument, "each low bound needs one high bound");
    const GroupColumn groups(group_source, lows.size());
    Found found = reader.new_found(parts, lows.size());
    found.name_groups(groups.names(), groups.places());
    reader.session->run([&] {
        const Codes* asked = nullptr;
        Codes line = own;  // A copy of *asked, which outlives the loop.
        std::vector<Interval<std::uint64_t>> bounds;
        std::vector<std::size_t> rows;
        const auto ask = [&] {
            line.between_many(bounds, [&](std::size_t i, Record<std::uint64_t> record) {
                found.add(rows[i], {{record.key}, record.value});
            });
            bounds.clear();
            rows.clear();
        };
        groups.for_each_row(own, [&](const Codes& group, std::size_t row) {
            if (&group != asked || rows.size() == bounds_at_once) {
                ask();
                line = *(asked = &group);
            }
            const CodeRange codes = codes_between(reader.table.type(), lows[row], highs[row]);
            bounds.push_back({codes.low, codes.high});
            rows.push_back(row);
        });
        ask();
        found.finish();
    });
    return std::move(found).to_python();
}

/// The corners are the low x and y, and then the high ones.
py::tuple points_in_box(const Reader& reader, const std::array<double, 4>& corners,
                        const Parts& parts) {
    Found found = reader.new_found(parts, 0);
    reader.session->run([&] {
        const Box box{{corners[0], corners[1]}, {corners[2], corners[3]}};
        for (const auto& [point, value] : reader.table.points().in_box(box)) {
            const RecordKey key{
                KeyCodec<double>::encode(point.x), {}, KeyCodec<double>::encode(point.y)};
            found.add(0, {key, value});
        }
        found.finish();
    });
    return std::move(found).to_python();
}

}  // namespace

void bind_reader(py::module_& module) {
    py::class_<LineName>(module, "LineName")
        .def(py::init<std::string, TableKind, KeyType, std::string, std::optional<bool>>());
    py::class_<Parts>(module, "Parts")
        .def(py::init<std::size_t, bool, std::vector<Parts::Slice>, bool>())
        .def_readwrite("cells", &Parts::cells);
    py::class_<Span>(module, "Span")
        .def("restart", &Span::restart)
        .def("next", &Span::next)
        .def("count", &Span::count)
        .def("collect", &Span::collect);
    py::class_<Reader>(module, "Reader")
        .def(py::init<SessionPtr, const LineName&>())
        .def(
            "size",
            [](const Reader& self) { return self.session->run([&] { return self.table.size(); }); })
        .def("metadata",
             [](const Reader& self) {
                 return py::bytes(
                     self.session->run([&] { return std::string(self.table.metadata()); }));
             })
        .def("groups",
             [](const Reader& self) {
                 const auto names = self.session->run([&] { return self.table.groups(); });
                 return std::vector<py::bytes>(names.begin(), names.end());
             })
        .def("setting",
             [](const Reader& self) {
                 const TableForm& form = self.table.form();
                 return self.session->run([&] { return form.half_open || form.sphere; });
             })
        .def("scan", scan_groups)
        .def("get", first_value)
        .def("get_all", all_values)
        .def("all", [](const Reader& self) { return std::make_unique<Span>(self, CodeRange{}); })
        .def("between",
             [](const Reader& self, Number low, Number high) {
                 return std::make_unique<Span>(self, codes_between(self.table.type(), low, high));
             })
        .def("near",
             [](const Reader& self, Number x, const Tolerance& delta) {
                 const KeyCodes codes(self.table.type(), Boundaries::binary);
                 return std::make_unique<Span>(self, codes.around(x, delta));
             })
        .def("between_many", between_many)
        .def("in_box", points_in_box);
}

}  // namespace pleat::python
