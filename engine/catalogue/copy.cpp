#include "engine/catalogue/copy.hpp"

#include "engine/line/query/query.hpp"

namespace pleat::engine {
namespace {

using storage::Placement;
using storage::WriteLock;

/// How long a compaction waits for readers to move on from pages that it wants.
constexpr std::chrono::milliseconds patience{1000};

void copy_line(const LineState& from, detail::Line to) {
    if (from.root.records == 0) return;
    detail::LineLoader loader(to);
    for_each_record(from,
                    [&](const AnyKey& key, std::string_view value) { loader.add(to, key, value); });
    loader.finish();
}

/// Writes all records again. Commits, unless that would take the file past `page_limit`.
bool rewrite(const std::shared_ptr<Database>& database, const std::shared_ptr<WriteLock>& lock,
             Placement placement, std::uint64_t page_limit) {
    Session to(database, lock, placement);
    Session from(database);
    from.for_each_table([&](const OpenTable& table) { to.drop_table(table.name); });
    copy_tables(from, to);
    to.save_catalogue();
    if (to.writer().pages().page_count() > page_limit) return false;
    to.commit();
    return true;
}

}  // namespace

void copy_tables(Session& from, Session& to) {
    from.for_each_table([&](OpenTable& source) {
        OpenTable& opened = to.open_table(source.name, source.key_type, source.kind);
        const detail::Line target = opened.own.handle();
        to.inherit_features(opened, source.features);
        to.set_metadata(opened, from.metadata(source));
        to.set_attributes(opened, from.attributes(source));
        to.after_change();
        copy_line(source.own, target);
        from.for_each_group(source, [&](std::string_view name, const LineState& line) {
            copy_line(line, target.group(name));
        });
    });
}

void make_store(const Session& source, const std::filesystem::path& path,
                const std::function<void(Session&)>& fill) {
    const storage::Pager& original = source.database().pager;
    Options options = original.options();
    options.seed = source.record().seed;  // Byte keys then keep their order, and need no sort.
    options.sync = Sync::full;
    const auto database =
        Database::unpublished(source.database().files, path, options, &original.file());
    {
        Session session(database, std::make_shared<WriteLock>(database->pager));
        fill(session);
        session.commit();
    }
    database->publish();
}

// Other processes have the file open, so it is not replaced. The records are copied past its end,
// and from there to its start; each step is an ordinary commit, and so safe from a crash.
CompactResult compact(const std::shared_ptr<Database>& database) {
    const auto lock = std::make_shared<WriteLock>(database->pager);
    // Throws newer_format before anything is written, if a table cannot be moved.
    Session(database).for_each_table([](const OpenTable&) {});
    const storage::File& file = database->pager.file();
    CompactResult result{.bytes_before = file.size()};
    // Commits nothing but what the free pages at the end make unnecessary.
    const auto commit_and_wait = [&] {
        Session(database, lock, Placement::lowest).commit();
        return lock->wait_for_readers(patience);
    };

    // With a reader that stays, the first copy would only make the file larger.
    bool alone = commit_and_wait();
    if (alone) {
        // The second copy, and its free list, must fit in the room that the first leaves behind.
        const std::uint64_t pages = lock->settle().record.page_count;
        const std::uint64_t room = pages - number(storage::first_data_page) - 1;
        if (rewrite(database, lock, Placement::at_end, pages + std::min(room, pages))) {
            alone = lock->wait_for_readers(patience) &&
                    rewrite(database, lock, Placement::lowest, UINT64_MAX) &&
                    lock->wait_for_readers(patience);
        }
        commit_and_wait();
    }
    lock->trim_file();
    result.held_by_readers = !alone;
    result.bytes_after = file.size();
    return result;
}

}  // namespace pleat::engine
