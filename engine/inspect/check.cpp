// check() and salvage(): two uses of a survey.
#include "engine/catalogue/copy.hpp"
#include "engine/inspect/survey.hpp"
#include "engine/kinds/geometry/inspect.hpp"
#include "engine/rows/soundness.hpp"

namespace pleat {
namespace {

/// Writes what a survey finds into a new store.
class Rescue {
public:
    using Place = engine::Survey::Place;

    Rescue(engine::Session& from, engine::Session& to) noexcept
        : from_(from), to_(to), value_tests_(to.exchange_value_tests(nullptr)) {}
    Rescue(const Rescue&) = delete;
    Rescue& operator=(const Rescue&) = delete;
    ~Rescue() { to_.exchange_value_tests(value_tests_); }

    CheckReport run() {
        engine::Survey survey(from_, {.table = std::bind_front(&Rescue::open, this),
                                      .metadata = std::bind_front(&Rescue::keep_metadata, this),
                                      .attributes = std::bind_front(&Rescue::keep_attributes, this),
                                      .record = std::bind_front(&Rescue::add, this)});
        CheckReport report = survey.run();
        for (const std::string& message : survey.passed_over())
            report.problems.push_back({0, message + " to salvage it"});
        if (loader_) loader_->finish();
        for (const auto& [name, set] : waiting_) {
            if (engine::OpenTable* table = to_.find_table(name)) set(*table);
        }
        engine::mend_geometry(to_, report);
        return report;
    }

private:
    using Setting = std::function<void(engine::OpenTable&)>;

    void open(const Place& place) {
        to_.inherit_features(to_.open_table(place.table, place.key_type, place.kind),
                             place.features);
    }
    void add(const Place& place, const detail::AnyKey& key, std::string_view value) {
        const detail::Line line =
            to_.group(to_.open_table(place.table, place.key_type), place.group).handle();
        if (!loader_) loader_.emplace(line);
        loader_->add(line, key, value);
    }
    void keep_metadata(std::string_view name, std::string_view bytes) {
        keep(name, [this, bytes](engine::OpenTable& table) { to_.set_metadata(table, bytes); });
    }
    void keep_attributes(std::string_view name, const engine::Attributes& all) {
        keep(name, [this, all](engine::OpenTable& table) { to_.set_attributes(table, all); });
    }

    // The survey may come to a table's settings before the table. If the way to the table is
    // damaged they wait, since it may yet be found among the strays.
    void keep(std::string_view name, Setting set) {
        const engine::OpenTable* source = nullptr;
        try {
            source = from_.find_table(name);
        } catch (const Error& error) {
            if (error.code() == ErrorCode::newer_format) return;
            if (error.code() != ErrorCode::damaged) throw;
        }
        if (source == nullptr) {
            waiting_.emplace_back(name, std::move(set));
            return;
        }
        set(to_.open_table(name, source->key_type, source->kind));
        to_.after_change();
    }

    engine::Session& from_;
    engine::Session& to_;
    engine::Session::MakeValueTest value_tests_;
    std::optional<detail::LineLoader> loader_;
    std::vector<std::pair<std::string, Setting>> waiting_;
};

std::shared_ptr<engine::Database> open_damaged(const std::filesystem::path& path) {
    storage::FileSystem& files = storage::posix_file_system();
    const Options options{.read_only = true};
    return std::make_shared<engine::Database>(files,
                                              storage::Pager::open_file(files, path, options), path,
                                              options, storage::Pager::Strictness::salvage);
}

}  // namespace

CheckReport check(const Snapshot& snapshot) {
    return detail::reporting_no_memory([&] {
        engine::Session& session = engine::Access::session(snapshot);
        engine::Survey survey(session, {});
        CheckReport report = survey.run();
        if (report.ok()) engine::check_geometry(session, report);
        if (report.ok() && survey.passed_over().empty()) engine::check_rows(session, report);
        if (report.ok() && !survey.passed_over().empty()) {
            throw Error(ErrorCode::newer_format,
                        survey.passed_over().front() +
                            " to check it. The tables that this release can read are sound");
        }
        return report;
    });
}

CheckReport salvage(const std::filesystem::path& damaged, Transaction& into) {
    return detail::reporting_no_memory([&] {
        if (!into.tables().empty())
            detail::fail(ErrorCode::invalid_argument, "salvage needs a store with no tables");
        engine::Session from(open_damaged(damaged));
        return Rescue(from, engine::Access::session(into)).run();
    });
}

CheckReport salvage(const std::filesystem::path& damaged, const std::filesystem::path& copy) {
    return detail::reporting_no_memory([&] {
        engine::Session from(open_damaged(damaged));
        CheckReport report;
        engine::make_store(from, copy,
                           [&](engine::Session& to) { report = Rescue(from, to).run(); });
        return report;
    });
}

}  // namespace pleat
