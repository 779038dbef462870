// check() and salvage(): two uses of a survey.
#include "engine/catalogue/copy.hpp"
#include "engine/geometry/inspect.hpp"
#include "engine/inspect/survey.hpp"

namespace pleat {

CheckReport check(const Snapshot& snapshot) {
    engine::Session& session = engine::Access::session(snapshot);
    CheckReport report = engine::Survey(session, {}).run();
    if (report.ok()) engine::check_geometry(session, report);
    return report;
}

CheckReport salvage(const std::filesystem::path& damaged, const std::filesystem::path& copy) {
    using Place = engine::Survey::Place;
    storage::FileSystem& files = storage::posix_file_system();
    Options options{.read_only = true};
    engine::Session from(std::make_shared<engine::Database>(
        files, storage::Pager::open_file(files, damaged, options), damaged, options,
        storage::Pager::Strictness::salvage));
    options.seed = from.record().seed;
    CheckReport report;
    engine::make_store(files, copy, options, [&](engine::Session& to) {
        std::optional<detail::LineLoader> loader;
        std::map<std::string, std::string_view> metadata;
        std::map<std::string, engine::Attributes> attributes;
        const auto add = [&](const Place& place, const detail::AnyKey& key,
                             std::string_view value) {
            const detail::Line line =
                to.group(to.open_table(place.table, place.key_type), place.group).handle();
            if (!loader) loader.emplace(line);
            loader->add(line, key, value);
        };
        report =
            engine::Survey(
                from, {.table =
                           [&](const Place& place) {
                               to.open_table(place.table, place.key_type, place.kind);
                           },
                       .metadata = [&](std::string_view table,
                                       std::string_view bytes) { metadata.emplace(table, bytes); },
                       .attributes =
                           [&](std::string_view table, const engine::Attributes& all) {
                               attributes.emplace(table, all);
                           },
                       .record = add})
                .run();
        if (loader) loader->finish();
        for (const auto& [name, bytes] : metadata) {
            if (engine::OpenTable* table = to.find_table(name)) to.set_metadata(*table, bytes);
        }
        for (const auto& [name, all] : attributes) {
            if (engine::OpenTable* table = to.find_table(name)) to.set_attributes(*table, all);
        }
        engine::mend_geometry(to, report);
    });
    return report;
}

}  // namespace pleat
