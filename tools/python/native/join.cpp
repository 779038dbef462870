// Hands a batch of probes to the library's matcher, and collects what it visits as columns.
#include <map>

#include "tables.hpp"

namespace pleat::python {
namespace {

/// The options, and the types of the columns that they add to the result.
struct Join : MatchOptions {
    Join() { wording = Wording::python; }

    /// For each aggregate; or for the distance, and then perhaps the distance in ppm.
    std::vector<KeyType> number_types{};
    Zones probe_zones = Zones::unknown;
    Zones table_zones = Zones::unknown;
    /// If false, the matcher is asked for warnings only if unknown groups left nothing matched.
    bool always_warns = true;
};

/// A batch of probes, with all that its views point to.
class Batch {
public:
    Batch(Object keys, Object second, Object groups, const py::list& also)
        : keys_(keys), second_(second), groups_(groups, keys_.view().size()) {
        for (const py::handle column : also) also_.emplace_back(column.cast<py::object>());
    }

    std::size_t size() const { return keys_.view().size(); }
    const GroupColumn& groups() const noexcept { return groups_; }
    Probes probes_for(Matcher& matcher) {
        std::vector<GroupId> by_place;
        for (const std::string& name : groups_.names()) by_place.push_back(matcher.group_id(name));
        group_ids_.reserve(groups_.places().size());
        for (const std::uint32_t place : groups_.places()) group_ids_.push_back(by_place[place]);
        Probes probes{.keys = keys_.view(),
                      .second = second_.view(),
                      .group_ids = group_ids_,
                      .missing = keys_.missing()};
        for (const ProbeColumn& column : also_) probes.also.push_back(column.view());
        return probes;
    }

private:
    ProbeColumn keys_;
    ProbeColumn second_;
    GroupColumn groups_;
    std::vector<ProbeColumn> also_;
    std::vector<GroupId> group_ids_;
};

void add_number(NumbersOut& column, const Number& number) {
    if (column.add(number)) return;
    std::string text;
    append_number(text, number);
    throw Error(ErrorCode::too_large, "the distance or aggregate " + text +
                                          " does not fit the result's column of 64-bit integers");
}

/// (the tuple of Found, a pair for each column of numbers, warnings)
py::tuple run_join(const Reader& reader, const Join& join, Object keys, Object second,
                   Object groups, const py::list& also, const Parts& parts) {
    check_options(join);
    Batch batch(keys, second, groups, also);
    Found found = reader.new_found(parts, batch.size());
    found.name_groups(batch.groups().names(), batch.groups().places());
    std::vector<NumbersOut> numbers;
    for (const KeyType type : join.number_types) numbers.emplace_back(type, batch.size());
    const bool aggregating = !join.aggregates.empty();
    if (aggregating && numbers.size() != join.aggregates.size()) {
        throw py::index_error("each aggregate needs a type");
    }

    const std::vector<std::string> warnings = reader.session->run([&] {
        Matcher matcher = reader.table.matcher(join);
        const Probes probes = batch.probes_for(matcher);
        matcher.match(probes, [&](std::span<const Match> matches) {
            aggregating ? found.add_queries(matches) : found.add(matches, probes.keys);
            for (const Match& match : matches) {
                for (std::size_t i = 0; i < numbers.size(); ++i) {
                    add_number(numbers[i], aggregating    ? match.aggregates[i]
                                           : !match.found ? Number{}
                                           : i == 0       ? match.distance
                                                          : matcher.distance_ppm(probes, match));
                }
            }
        });
        found.finish();
        const MatchCounts counts = matcher.counts();
        const bool misspelled = counts.unknown_group > 0 && counts.matched == 0;
        if (!join.always_warns && !misspelled) return std::vector<std::string>{};
        return matcher.warnings(join.probe_zones, join.table_zones);
    });

    py::list columns;
    for (NumbersOut& column : numbers) columns.append(std::move(column).to_python());
    py::list texts;
    for (const std::string& warning : warnings) texts.append(text_of(warning));
    return py::make_tuple(std::move(found).to_python(), columns, texts);
}

void bind_options(py::module_& module) {
    py::class_<Join>(module, "Join")
        .def(py::init())
        .def_readwrite("within", &Join::within)
        .def_readwrite("within_y", &Join::within_y)
        .def_readwrite("direction", &Join::direction)
        .def_readwrite("exact", &Join::exact)
        .def_readwrite("k", &Join::k)
        .def_readwrite("ties", &Join::ties)
        .def_readwrite("one_to_one", &Join::one_to_one)
        .def_readwrite("keep", &Join::keep)
        .def_readwrite("distances", &Join::distances)
        .def_readwrite("half_open", &Join::half_open)
        .def_readwrite("boundaries", &Join::boundaries)
        .def_readwrite("threads", &Join::threads)
        .def_property("offset", nullptr, [](Join& self, Number offset) { self.offset = offset; })
        .def_readwrite("number_types", &Join::number_types)
        .def_readwrite("probe_zones", &Join::probe_zones)
        .def_readwrite("table_zones", &Join::table_zones)
        .def_readwrite("always_warns", &Join::always_warns)
        .def("add_also",
             [](Join& self, const Field& field, const Tolerance& within) {
                 self.also.push_back({field, within});
             })
        .def("add_aggregate",
             [](Join& self, Statistic statistic, const Field& field, const std::string& name) {
                 self.aggregates.push_back({statistic, field, name});
             });
}

void bind_choices(py::module_& module) {
    py::enum_<Direction>(module, "Direction")
        .value("backward", Direction::backward)
        .value("forward", Direction::forward)
        .value("nearest", Direction::nearest);
    py::enum_<Keep>(module, "Keep")
        .value("inner", Keep::matched)
        .value("left", Keep::all)
        .value("unmatched", Keep::unmatched);
    py::enum_<Statistic>(module, "Statistic")
        .value("count", Statistic::count)
        .value("sum", Statistic::sum)
        .value("mean", Statistic::mean)
        .value("min", Statistic::min)
        .value("max", Statistic::max);
    py::enum_<Boundaries>(module, "Boundaries")
        .value("binary", Boundaries::binary)
        .value("decimal", Boundaries::decimal);
    py::enum_<Zones>(module, "Zones")
        .value("unknown", Zones::unknown)
        .value("aware", Zones::with)
        .value("naive", Zones::without);
}

/// The field of a NumPy dtype at `offset`. If `flag` is set, the byte there is not zero when the
/// field is missing, as in pandas' nullable columns.
Field field_of(const std::string& dtype, std::size_t offset, std::optional<std::size_t> flag) {
    using enum NumberType;
    static const std::map<std::string, NumberType> types{
        {"u1", u8},  {"u2", u16}, {"u4", u32}, {"u8", u64}, {"i1", i8},   {"i2", i16}, {"i4", i32},
        {"i8", i64}, {"f4", f32}, {"f8", f64}, {"b1", u8},  {"M8", time}, {"m8", time}};
    Field field(types.at(dtype), offset);
    if (!flag) return field;
    return Field([field, missing = Field(u8, *flag)](std::string_view value) {
        return missing.read(value) == 0 ? field.read(value) : Number{};
    });
}

void bind_tolerance(py::module_& module) {
    const auto units = [](bool times, std::optional<int> power) { return Units{times, power}; };
    py::class_<Tolerance>(module, "Tolerance")
        .def(py::init(&Tolerance::absolute))
        .def(py::init([=](const std::string& text, bool times, std::optional<int> power) {
            return Tolerance::parse(text, units(times, power), Wording::python);
        }))
        .def_static("sides", &Tolerance::sides)
        .def("at_least", &Tolerance::at_least)
        .def("is_relative", &Tolerance::is_relative);
    module.def("parse_offset", [=](const std::string& text, bool times, std::optional<int> power) {
        std::string number;
        append_number(number, parse_offset(text, units(times, power), Wording::python));
        return number;
    });
}

}  // namespace

void bind_joins(py::module_& module) {
    bind_choices(module);
    bind_tolerance(module);
    py::class_<Field>(module, "Field").def(py::init()).def(py::init(&field_of));
    bind_options(module);
    module.def("join", run_join);
    module.def("parse_point_tolerance", [](const std::string& text, bool sphere) {
        const auto read = parse_point_tolerance(text, sphere ? Surface::sphere : Surface::plane);
        return std::tuple(read.x, read.y, read.unit);
    });
    module.attr("degrees_in_km") = arc::km;
    module.def("group_name", [](const std::vector<std::string_view>& parts) {
        return py::bytes(group_name(parts));
    });
    module.def("forgotten_groups_warning", [](const std::vector<std::string>& groups) {
        return text_of(forgotten_groups_warning(groups, Wording::python).value_or(""));
    });
}

}  // namespace pleat::python
