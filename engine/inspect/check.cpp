// check() and salvage(): two uses of a survey.
#include "engine/catalogue/copy.hpp"
#include "engine/inspect/survey.hpp"
#include "engine/kinds/geometry/inspect.hpp"

namespace pleat {
namespace {

/// Writes what a survey finds into a new store.
class Rescue {
public:
    using Place = engine::Survey::Place;

    Rescue(engine::Session& from, engine::Session& to) noexcept : from_(from), to_(to) {}

    CheckReport run() {
        CheckReport report =
            engine::Survey(from_, {.table = std::bind_front(&Rescue::open, this),
                                   .metadata = std::bind_front(&Rescue::keep_metadata, this),
                                   .attributes = std::bind_front(&Rescue::keep_attributes, this),
                                   .record = std::bind_front(&Rescue::add, this)})
                .run();
        if (loader_) loader_->finish();
        for (const auto& [name, set] : waiting_) {
            if (engine::OpenTable* table = to_.find_table(name)) set(*table);
        }
        engine::mend_geometry(to_, report);
        return report;
    }

private:
    using Setting = std::function<void(engine::OpenTable&)>;

    engine::OpenTable& open(const Place& place) {
        return to_.open_table(place.table, place.key_type, place.kind);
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
    std::optional<detail::LineLoader> loader_;
    std::vector<std::pair<std::string, Setting>> waiting_;
};

}  // namespace

CheckReport check(const Snapshot& snapshot) {
    return detail::reporting_no_memory([&] {
        engine::Session& session = engine::Access::session(snapshot);
        CheckReport report = engine::Survey(session, {}).run();
        if (report.ok()) engine::check_geometry(session, report);
        return report;
    });
}

CheckReport salvage(const std::filesystem::path& damaged, const std::filesystem::path& copy) {
    return detail::reporting_no_memory([&] {
        storage::FileSystem& files = storage::posix_file_system();
        const Options options{.read_only = true};
        engine::Session from(std::make_shared<engine::Database>(
            files, storage::Pager::open_file(files, damaged, options), damaged, options,
            storage::Pager::Strictness::salvage));
        CheckReport report;
        engine::make_store(from, copy,
                           [&](engine::Session& to) { report = Rescue(from, to).run(); });
        return report;
    });
}

}  // namespace pleat
