// Transaction.import_file(), over pleat::ingest.
#include <pleat/ingest.hpp>

#include "row_handle.hpp"

namespace pleat::python {
namespace {

/// Takes the options out of a dict one by one, so that those which are left are unknown.
class GivenOptions {
public:
    explicit GivenOptions(py::dict options) : left_(std::move(options)) {}

    template <class T>
    void take(const char* name, T& member) {
        const py::object value = left_.attr("pop")(name, py::none());
        try {
            if (!value.is_none()) member = value.cast<T>();
        } catch (const py::cast_error&) {
            throw py::type_error(std::string(name) + "= cannot be " + std::string(py::repr(value)));
        }
    }
    /// For an option that is one of some words.
    template <class T>
    void choose(const char* name, std::optional<T>& member,
                std::initializer_list<std::pair<std::string_view, T>> choices) {
        std::optional<std::string> word;
        take(name, word);
        std::string words;
        for (const auto& [own, value] : choices) {
            if (word == own) member = value;
            words.append(words.empty() ? "" : ", ").append(own);
        }
        if (word && !member)
            throw Error(ErrorCode::invalid_argument, std::string(name) + "= is one of " + words);
    }
    void expect_no_more() const {
        if (left_.empty()) return;
        throw py::type_error("import_file() has no option " +
                             std::string(py::repr(left_.begin()->first)));
    }

private:
    py::dict left_;
};

ImportOptions import_options_of(GivenOptions given) {
    ImportOptions options;
    given.take("key", options.key);
    given.take("by", options.by);
    given.take("end", options.end);
    given.take("x", options.x);
    given.take("y", options.y);
    given.take("typed", options.typed);
    given.take("append", options.append);
    given.take("new_columns", options.new_columns);
    given.take("replace", options.replace);
    given.take("zone", options.zone);
    given.take("type", options.type);
    given.take("unit", options.unit);
    given.take("time_format", options.time_format);
    given.choose("date_order", options.date_order,
                 {{"day-first", DateOrder::day_first},
                  {"month-first", DateOrder::month_first},
                  {"year-first", DateOrder::year_first}});
    given.choose("clock_change", options.clock_change,
                 {{"earlier", ClockChange::earlier}, {"later", ClockChange::later}});
    given.choose("decimal", options.decimal,
                 {{"point", DecimalMark::point}, {"comma", DecimalMark::comma}});
    given.take("group", options.group);
    given.take("half_open", options.half_open);
    given.take("sphere", options.sphere);
    given.take("hours", options.hours);
    given.take("degrees", options.degrees);
    given.take("genome", options.genome);
    given.take("separator", options.separator);
    given.take("encoding", options.encoding);
    given.take("header", options.header);
    given.take("skip_lines", options.skip_lines);
    given.take("row_names", options.row_names);
    given.take("quotes", options.quotes);
    given.take("comments", options.comments);
    given.take("skip_bad_rows", options.skip_bad_rows);
    given.take("threads", options.threads);
    std::vector<ColumnSpec> columns;
    given.take("columns", columns);
    for (const ColumnSpec& spec : columns) options.columns.push_back(column_of(spec));
    given.expect_no_more();
    return options;
}

/// (rows, what was inferred, notes, warnings). It empties `given`.
py::tuple run_import(Session& session, const std::string& table,
                     const std::vector<std::string>& files, const py::dict& given) {
    const ImportOptions options = import_options_of(GivenOptions(given));
    const std::vector<std::filesystem::path> paths(files.begin(), files.end());
    ImportResult result;
    try {
        result =
            session.run([&] { return import_files(session.transaction(), table, paths, options); });
    } catch (const Error&) {
        try {
            session.run([&] { return session.view().commit_id(); });
        } catch (const Error&) {
            session.end();  // The import has rolled the transaction back.
        }
        throw;
    }
    py::list notes;
    py::list warnings;
    for (const std::string& note : result.notes) notes.append(text_of(note));
    for (const std::string& warning : result.warnings) warnings.append(text_of(warning));
    return py::make_tuple(result.rows, text_of(result.description), notes, warnings);
}

}  // namespace

void bind_importing(py::module_& module) {
    module.def("import_files", run_import);
}

}  // namespace pleat::python
